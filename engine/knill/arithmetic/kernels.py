"""The compiled loops that run a plan, `LANES` points at a time, without the GIL."""

from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from engine.arithmetic.jit import kernel
from engine.arithmetic.simd import LANES, load, power_of_two, splat, store
from engine.arithmetic.wide import NEGLIGIBLE
from engine.knill.arithmetic.tiles import TILE

Doubles = NDArray[np.float64]
Indices = NDArray[np.int32]


@njit(inline="always")
def _double_stage(memory: Doubles, a: int, b: int, out: int, rows: Any, terms: Any) -> None:
    for i in range(0, len(rows), TILE):
        a0, b0, b1, a1 = rows[i, 0], rows[i, 1], rows[i + 1, 1], rows[i + 2, 0]
        s00 = s01 = s10 = s11 = splat(0.0)
        for k in range(len(terms)):
            x, y = terms[k, 0], terms[k, 1]
            x0, x1 = load(memory, a + (a0 ^ x)), load(memory, a + (a1 ^ x))
            y0, y1 = load(memory, b + (b0 ^ y)), load(memory, b + (b1 ^ y))
            s00, s01, s10, s11 = s00 + x0 * y0, s01 + x0 * y1, s10 + x1 * y0, s11 + x1 * y1
        store(memory, out + rows[i, 2], s00)
        store(memory, out + rows[i + 1, 2], s01)
        store(memory, out + rows[i + 2, 2], s10)
        store(memory, out + rows[i + 3, 2], s11)


@njit(inline="always")
def _wide_stage(memory: Doubles, a: int, b: int, out: int, rows: Any, terms: Any) -> None:
    # Mantissas are in the even slots, and exponents in the odd ones. A plan is too short for
    # a mantissa to drift far from 1, so nothing is renormalized on the way.
    for i in range(len(rows)):
        row_a, row_b, row = rows[i, 0], rows[i, 1], rows[i, 2]
        top = splat(-np.inf)
        for k in range(len(terms)):
            x, y = 2 * (a + (row_a ^ terms[k, 0])), 2 * (b + (row_b ^ terms[k, 1]))
            top = max(top, load(memory, x + 1) + load(memory, y + 1))
        total = splat(0.0)
        for k in range(len(terms)):
            x, y = 2 * (a + (row_a ^ terms[k, 0])), 2 * (b + (row_b ^ terms[k, 1]))
            shift = max(load(memory, x + 1) + load(memory, y + 1) - top, splat(NEGLIGIBLE))
            total = total + load(memory, x) * load(memory, y) * power_of_two(shift)
        store(memory, 2 * (out + row), total)
        store(memory, 2 * (out + row) + 1, top)


@kernel
def run(stages: Indices, table: Indices, inputs: Doubles, memory: Doubles, result: Doubles) -> None:
    """Fill `result` from `inputs`; both have the shape (rows, parts, points).

    A number has one part if it is a double, and two (mantissa, exponent) if it is wide. A stage is
    the slots where its operands and its result start, then the bounds of its `tiled` sums and of
    its terms in `table`. `memory` is scratch space, one row per slot and part.
    """
    _, parts, points = inputs.shape
    for first in range(0, points, LANES):
        for row in range(len(inputs)):
            for part in range(parts):
                for lane in range(LANES):  # Spare lanes repeat the last point.
                    point = min(first + lane, points - 1)
                    memory[row * parts + part, lane] = inputs[row, part, point]
        for stage in range(len(stages)):
            a, b, out, start, middle, end = stages[stage]
            if parts == 1:
                _double_stage(memory, a, b, out, table[start:middle], table[middle:end])
            else:
                _wide_stage(memory, a, b, out, table[start:middle], table[middle:end])
        out = stages[-1, 2]
        for row in range(len(result)):
            for part in range(parts):
                for lane in range(min(LANES, points - first)):
                    result[row, part, first + lane] = memory[(out + row) * parts + part, lane]
