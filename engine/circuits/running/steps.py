"""Compiled: takes a block in the scratch memory through one step, or derivatives back through it.

The first `BINS` rows of the scratch memory collect what is discarded. Blocks come after them.
Unsigned indices spare Numba its test for negative ones.
"""

from typing import Any

from numba import uint64

from engine.arithmetic.jit import called, inlined
from engine.arithmetic.simd import LANES, lowest_bit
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
def pair(pairs: Table, index: int) -> tuple[int, int]:
    """Read a row of the table of pairs."""
    return pairs[uint64(index), 0], pairs[uint64(index), 1]


@inlined
def _term(step: Step, k: int, pairs: Table, memory: Planes) -> tuple[int, Any]:
    """Look up where a step's term leads, and its weight."""
    shift, place = pair(pairs, step.terms + k)
    return shift, spread(memory, step.weights + place)


@inlined
def add(scratch: Planes, row: int, x: Any) -> None:
    """Add to a row."""
    put(scratch, row, plus(get(scratch, row), x))


@called
def _scatter(step: Step, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int) -> None:
    """Apply any step: add each row, times each weight, to where its fault takes it."""
    size, row, target = 1 << step.out_bits, 0, 0
    clear(scratch, out, size)
    for i in range(1 << step.bits):
        if i:
            turn = pair(pairs, step.walk + lowest_bit(i))
            row, target = row ^ turn[0], target ^ turn[1]
        x = get(scratch, at + row)
        for k in range(step.count_):
            shift, weight = _term(step, k, pairs, memory)
            reached = target ^ shift
            add(scratch, out + reached if reached < size else k & BINS - 1, times(weight, x))


@inlined
def _add_to_four(y: Any, x: Any, w0: Any, w1: Any, w2: Any, w3: Any) -> Any:
    """Take one old row at a time, so that four new ones and their weights stay in 16 registers."""
    y0, y1 = plus(y[0], times(w0, x)), plus(y[1], times(w1, x))
    return y0, y1, plus(y[2], times(w2, x)), plus(y[3], times(w3, x))


@inlined
def _settle(scratch: Planes, out: int, size: int, target: int, bin_: int, x: Any) -> None:
    """Write a row of the new block or, if a check has failed, add to one of the bins."""
    if target < size:
        put(scratch, out + target, x)
    else:
        add(scratch, bin_, x)


@inlined
def _gather(
    step: Step, count: int, mixed: int, pairs: Table, scratch: Planes, table: int, at: int, out: int
) -> None:
    """Apply a step that mixes four rows or more: sum up four new rows at a time, in registers."""
    a, b = pair(pairs, step.walk)[0], pair(pairs, step.walk + 1)[0]
    size, coset, target = 1 << step.out_bits, 0, 0
    for i in range(1 << step.bits - mixed):
        if i:
            turn = pair(pairs, step.walk + mixed + lowest_bit(i))
            coset, target = coset ^ turn[0], target ^ turn[1]
        for first in range(0, count, 4):
            y = zero(scratch), zero(scratch), zero(scratch), zero(scratch)
            row, k = coset, first
            for j in range(1 << mixed - 2):
                if j:
                    bit = 2 + lowest_bit(j)
                    row, k = row ^ pair(pairs, step.walk + bit)[0], k ^ 1 << bit
                w = table * LANES + k
                w0, w1 = spread(scratch, w), spread(scratch, w + 1)
                w2, w3 = spread(scratch, w + 2), spread(scratch, w + 3)
                y = _add_to_four(y, get(scratch, at + row), w0, w1, w2, w3)
                y = _add_to_four(y, get(scratch, at + (row ^ a)), w1, w0, w3, w2)
                y = _add_to_four(y, get(scratch, at + (row ^ b)), w2, w3, w0, w1)
                y = _add_to_four(y, get(scratch, at + (row ^ a ^ b)), w3, w2, w1, w0)
            terms = step.terms + first
            _settle(scratch, out, size, target ^ pair(pairs, terms)[0], 0, y[0])
            _settle(scratch, out, size, target ^ pair(pairs, terms + 1)[0], 1, y[1])
            _settle(scratch, out, size, target ^ pair(pairs, terms + 2)[0], 2, y[2])
            _settle(scratch, out, size, target ^ pair(pairs, terms + 3)[0], 3, y[3])


@called
def lay_out(step: Step, pairs: Table, memory: Planes, scratch: Planes, table: int) -> None:
    """Copy a step's weights side by side, in the order of its terms, if it will gather."""
    for k in range(step.count_ if step.mixed >= 2 else 0):
        place = step.weights + pair(pairs, step.terms + k)[1]
        for plane in range(len(memory)):
            scratch[plane][uint64(table * LANES + k)] = memory[plane][uint64(place)]


@called
def apply(
    step: Step, pairs: Table, memory: Planes, scratch: Planes, table: int, at: int, out: int
) -> None:
    """Take the block at row `at` through a step, to row `out`."""
    if step.count_ == 16 and step.mixed == 4:  # Two-qubit noise. With constants, it is unrolled.
        _gather(step, 16, 4, pairs, scratch, table, at, out)
    elif step.mixed >= 2:
        _gather(step, step.count_, step.mixed, pairs, scratch, table, at, out)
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
            turn = pair(pairs, step.walk + lowest_bit(i))
            row, target = row ^ turn[0], target ^ turn[1]
        x, back = get(scratch, at + row), zero(scratch)
        for k in range(step.count_):
            shift, weight = _term(step, k, pairs, memory)
            reached = target ^ shift
            if reached < size:
                slope = get(scratch, later + reached)
                back = plus(back, times(weight, slope))
                add(scratch, sums + pair(pairs, step.terms + k)[1], times(x, slope))
        put(scratch, earlier + row, back)
