"""Hands plans to the compiled kernel."""

import threading
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from engine.arithmetic.jit import announcing
from engine.arithmetic.simd import LANES, aligned
from engine.knill.arithmetic import kernels
from engine.knill.arithmetic.kernels import Doubles, Indices
from engine.knill.arithmetic.plan import Plan, make_plan
from engine.knill.arithmetic.tiles import tiled
from engine.shared.faults import Source


class _Packed(NamedTuple):
    stages: Indices
    table: Indices
    slots: int


def _first_gap(taken: Sequence[range], size: int, floor: int) -> range:
    for block in sorted(taken, key=lambda block: block.start):
        if block.start - floor >= size:
            break
        floor = block.stop
    return range(floor, floor + size)


@lru_cache(maxsize=64)
def _pack(plan: Plan) -> _Packed:
    """Lay a plan out in memory. A result is read once, so its slots are soon used again."""
    *starts, floor = accumulate(plan.input_sizes, initial=0)
    in_use: dict[int, range] = {}
    stages, tables, end, slots = [], [], 0, floor
    for stage in plan.stages:
        block = _first_gap(list(in_use.values()), stage.rows.shape[1], floor)
        in_use[len(starts)] = block
        starts.append(block.start)
        slots = max(slots, block.stop)
        sums, terms = tiled(stage), np.pad(stage.terms.T, [(0, 0), (0, 1)])
        bounds = list(accumulate([end, len(sums), len(terms)]))
        stages.append([*(starts[operand] for operand in stage.operands), block.start, *bounds])
        tables += [sums, terms]
        end = bounds[-1]
        for operand in stage.operands:
            in_use.pop(operand, None)
    table = np.ascontiguousarray(np.concatenate(tables), dtype=np.int32)
    return _Packed(np.array(stages, dtype=np.int32), table, slots)


class _Scratch(threading.local):
    """Each thread keeps its working memory, since fresh pages cost as much as one point's sums."""

    memory: Doubles = np.empty((0, LANES))

    def rows(self, count: int) -> Doubles:
        """Return at least `count` rows, aligned to the cache's lines."""
        if len(self.memory) < count:
            self.memory = aligned(count * LANES).reshape(count, LANES)
        return self.memory


_scratch = _Scratch()


def run(plan: Plan, inputs: Doubles) -> Doubles:
    """Run a plan on its inputs, given one after another with the shape (rows, parts, points)."""
    rows, parts, points = inputs.shape
    if rows != sum(plan.input_sizes):  # The kernel checks no bounds.
        raise ValueError(f"the plan takes {sum(plan.input_sizes)} rows, not {rows}")
    packed = _pack(plan)
    result = np.empty((plan.stages[-1].rows.shape[1], parts, points))
    scratch = _scratch.rows(packed.slots * parts)
    kernels.run(packed.stages, packed.table, np.ascontiguousarray(inputs), scratch, result)
    return result


def warm_up(on_compile: Callable[[], None]) -> None:
    """Load the kernel. If no earlier start has compiled it, call `on_compile` and do so."""
    with announcing(on_compile):
        run(make_plan([Source(0, [1]), Source(0, [1])], 1), np.ones((2, 1, 1)))
