"""Runs a plan's passes: small ones many to a call, and large ones in shares, on threads."""

import operator
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial, reduce
from typing import Any, NamedTuple

from engine.arithmetic.simd import LANES
from engine.arithmetic.wide import Wide
from engine.circuits.planning.passes import LANE_BITS
from engine.circuits.planning.plan import PassRow, Plan, StepRow, Table
from engine.circuits.running import kernel, lanes
from engine.circuits.running.lanes import Kind, Longs, Planes
from engine.circuits.running.steps import BINS

_TASK = 5e7
"""The multiplications of one call of the kernel: enough to hide its cost, and few enough to stop
promptly. The shares never depend on the number of threads, and so neither does any result."""


class _Batch(NamedTuple):
    """Passes for one call, or one pass for `shares` calls."""

    passes: slice
    shares: int


class Runner:
    """One run's memory and threads.

    Attributes:
        memory: The weights and the state, and after them `spare` entries for the caller.
    """

    def __init__(
        self,
        plan: Plan,
        pool: ThreadPoolExecutor,
        advance: Callable[[float], None],
        kind: Kind,
        spare: int = 0,
    ) -> None:
        self.plan, self.kind = plan, kind
        self.memory = lanes.allocate(plan.size + spare, kind)
        self._pool, self._advance, self._own = pool, advance, threading.local()

    def state(self, memory: Planes | None = None) -> Planes:
        """View the state's part of this memory, or of one that is laid out alike."""
        part = slice(self.plan.state, self.plan.size)
        return self.kind._make(plane[part] for plane in memory or self.memory)

    def forward(self, passes: range, table: Table | None = None) -> Wide:
        """Run some passes, from the plan's table or a changed one. Return what they discard."""
        plan = self.plan
        rows = plan.passes if table is None else table

        def work(batch: _Batch, share: int) -> Wide:
            scratch = self._scratch(plan.laid_out + 2 * plan.block)
            tables = rows[batch.passes], plan.steps, plan.pairs
            kernel.forward(*tables, self.memory, scratch, share, batch.shares)
            return lanes.read(scratch, slice(BINS * LANES))

        discarded = [self._shared(x, partial(work, x)) for x in self._batches(passes)]
        return Wide.joined(discarded or [Wide.of([0.0])]).sum(keepdims=True)

    def backward(self, passes: range, saved: Table, slopes: Planes, effort: float) -> None:
        """Take derivatives back through some passes, whose inputs are at `saved` in the memory.

        Their progress counts `effort` times.
        """
        plan = self.plan
        rows, steps = PassRow(*plan.passes.T), StepRow(*plan.steps.T)
        starts = steps.weights[rows.first]
        stops = (steps.weights + steps.count_)[rows.stop - 1]

        def work(batch: _Batch, weights: slice, share: int) -> Any:
            some = batch.passes
            blocks = 2 + (rows.stop[some] - rows.first[some]).max()
            scratch = self._scratch(2 * (stops[some] - starts[some]).max() + blocks * plan.block)
            gradient = lanes.allocate(weights.stop - weights.start, self.kind)
            tables = plan.passes[some], saved[some], plan.steps, plan.pairs
            kernel.backward(*tables, self.memory, slopes, scratch, gradient, share, batch.shares)
            return (lanes.read_long if self.kind is Longs else lanes.read)(gradient, slice(None))

        for batch in reversed(list(self._batches(passes))):
            weights = slice(starts[batch.passes][0], stops[batch.passes][-1])
            lanes.write(slopes, weights, self._shared(batch, partial(work, batch, weights), effort))

    def _batches(self, passes: range) -> Iterator[_Batch]:
        costs = self.plan.costs[: passes.stop]
        done, start = costs.cumsum(), passes.start
        while start < passes.stop:
            stop = max(start + 1, int(done.searchsorted(done[start] - costs[start] + _TASK)))
            untouched = PassRow(*self.plan.passes[start].tolist()).untouched.bit_count()
            bits = min(max(0, untouched - LANE_BITS), int(costs[start] / _TASK).bit_length())
            yield _Batch(slice(start, stop), 2**bits)
            start = stop

    def _shared(self, batch: _Batch, work: Callable[[int], Any], effort: float = 1) -> Any:
        """Call `work` for each share of a batch, and add up what it returns."""
        cost, results = self.plan.costs[batch.passes].sum() / batch.shares, []
        for result in (map if batch.shares == 1 else self._pool.map)(work, range(batch.shares)):
            results.append(result)
            self._advance(effort * cost)
        return reduce(operator.add, results)

    def _scratch(self, rows: int) -> Planes:
        """Lend the calling thread the bins, and at least so many rows more."""
        if getattr(self._own, "rows", 0) < rows:
            self._own.rows = rows
            self._own.planes = lanes.allocate((BINS + rows) * LANES, self.kind)
        planes: Planes = self._own.planes
        return planes
