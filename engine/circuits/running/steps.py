"""Compiled: takes a block in the scratch memory through one step, or derivatives back through it.

The first `BINS` rows of the scratch memory collect what is discarded. Blocks come after them.
Unsigned indices spare Numba its test for negative ones.
"""

from typing import Any

from numba import uint64

from engine.arithmetic.jit import called, inlined
from engine.arithmetic.simd import lowest_bit
from engine.circuits.planning.plan import StepRow, Table
from engine.circuits.running.blocks import clear
from engine.circuits.running.lanes import Planes, get, plus, put, spread, times, zero

BINS = 16
"""With only one, each addition would wait for the one before."""

Step = StepRow[int]


@inlined
def step_at(steps: Table, index: int) -> Step:
    """Read a row of the table of steps."""
    x = steps[index]
    return StepRow(x[0], x[1], x[2], x[3], x[4], x[5], x[6])


@inlined
def _pair(pairs: Table, index: int) -> tuple[int, int]:
    return pairs[uint64(index), 0], pairs[uint64(index), 1]


@inlined
def _term(step: Step, k: int, pairs: Table, memory: Planes) -> tuple[int, Any]:
    """Look up where a step's term leads, and its weight."""
    shift, place = _pair(pairs, step.terms + k)
    return shift, spread(memory, step.weights + place)


@inlined
def _add(scratch: Planes, row: int, x: Any) -> None:
    put(scratch, row, plus(get(scratch, row), x))


@called
def _scatter(step: Step, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int) -> None:
    """Apply any step: add each row, times each weight, to where its fault takes it."""
    size, row, target = 1 << step.out_bits, 0, 0
    clear(scratch, out, size)
    for i in range(1 << step.bits):
        if i:
            turn = _pair(pairs, step.walk + lowest_bit(i))
            row, target = row ^ turn[0], target ^ turn[1]
        x = get(scratch, at + row)
        for k in range(step.count_):
            shift, weight = _term(step, k, pairs, memory)
            reached = target ^ shift
            _add(scratch, out + reached if reached < size else k & BINS - 1, times(weight, x))


@inlined
def _dot(start: Any, w0: Any, w1: Any, w2: Any, w3: Any, x: Any) -> Any:
    half = plus(plus(start, times(w0, x[0])), times(w1, x[1]))
    return plus(plus(half, times(w2, x[2])), times(w3, x[3]))


@inlined
def _settle(scratch: Planes, out: int, size: int, target: int, bin_: int, x: Any) -> None:
    """Write a row of the new block or, if a check has failed, add to one of the bins."""
    if target < size:
        put(scratch, out + target, x)
    else:
        _add(scratch, bin_, x)


@called
def _gather(step: Step, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int) -> None:
    """Apply a step that mixes four rows or more: sum up four new rows at a time, in registers."""
    a, b = _pair(pairs, step.walk)[0], _pair(pairs, step.walk + 1)[0]
    size, coset, target = 1 << step.out_bits, 0, 0
    for i in range(1 << step.bits - step.mixed):
        if i:
            turn = _pair(pairs, step.walk + step.mixed + lowest_bit(i))
            coset, target = coset ^ turn[0], target ^ turn[1]
        for first in range(0, step.count_, 4):
            y0 = y1 = y2 = y3 = zero(scratch)
            row, k = coset, first
            for j in range(1 << step.mixed - 2):
                if j:
                    bit = 2 + lowest_bit(j)
                    row, k = row ^ _pair(pairs, step.walk + bit)[0], k ^ 1 << bit
                x = (
                    get(scratch, at + row),
                    get(scratch, at + (row ^ a)),
                    get(scratch, at + (row ^ b)),
                    get(scratch, at + (row ^ a ^ b)),
                )
                w0, w1 = _term(step, k, pairs, memory)[1], _term(step, k + 1, pairs, memory)[1]
                w2, w3 = _term(step, k + 2, pairs, memory)[1], _term(step, k + 3, pairs, memory)[1]
                y0, y1 = _dot(y0, w0, w1, w2, w3, x), _dot(y1, w1, w0, w3, w2, x)
                y2, y3 = _dot(y2, w2, w3, w0, w1, x), _dot(y3, w3, w2, w1, w0, x)
            terms = step.terms + first
            _settle(scratch, out, size, target ^ _pair(pairs, terms)[0], 0, y0)
            _settle(scratch, out, size, target ^ _pair(pairs, terms + 1)[0], 1, y1)
            _settle(scratch, out, size, target ^ _pair(pairs, terms + 2)[0], 2, y2)
            _settle(scratch, out, size, target ^ _pair(pairs, terms + 3)[0], 3, y3)


@inlined
def apply(step: Step, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int) -> None:
    """Take the block at row `at` through a step, to row `out`."""
    if step.mixed >= 2:
        _gather(step, pairs, memory, scratch, at, out)
    else:
        _scatter(step, pairs, memory, scratch, at, out)


@called
def unapply(
    step: Step,
    pairs: Table,
    memory: Planes,
    scratch: Planes,
    at: int,
    later: int,
    earlier: int,
    sums: int,
) -> None:
    """Take derivatives from the rows at `later` back through a step, to those at `earlier`.

    The step's input is at `at`. The derivatives by its weights are added to the rows at `sums`.
    """
    size, row, target = 1 << step.out_bits, 0, 0
    for i in range(1 << step.bits):
        if i:
            turn = _pair(pairs, step.walk + lowest_bit(i))
            row, target = row ^ turn[0], target ^ turn[1]
        x, back = get(scratch, at + row), zero(scratch)
        for k in range(step.count_):
            shift, weight = _term(step, k, pairs, memory)
            reached = target ^ shift
            if reached < size:
                slope = get(scratch, later + reached)
                back = plus(back, times(weight, slope))
                _add(scratch, sums + _pair(pairs, step.terms + k)[1], times(x, slope))
        put(scratch, earlier + row, back)
