"""Compiled: runs a plan's passes, forwards and backwards, in any kind of number.

`planning/plan.py` describes the tables.
"""

from engine.arithmetic.jit import inlined, kernel
from engine.arithmetic.simd import LANES, count_bits
from engine.circuits.planning.plan import PassRow, Table
from engine.circuits.running.blocks import clear, move, next_subset, nth_subset
from engine.circuits.running.lanes import Planes, plus, put, spread, zero
from engine.circuits.running.steps import BINS, apply, step_at, unapply


@inlined
def _pass_at(passes: Table, index: int) -> PassRow[int]:
    x = passes[index]
    return PassRow(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7])


@inlined
def _extent(this: PassRow[int], steps: Table, share: int, shares: int) -> tuple[int, int, int]:
    """Find a pass's largest block, and the count and the first of a share of its blocks."""
    room = 1 << step_at(steps, this.first).bits
    for step in range(this.first, this.stop):
        room = max(room, 1 << step_at(steps, step).out_bits)
    count = (1 << count_bits(this.blocks)) // shares
    return room, count, nth_subset(share * count, this.blocks)


@kernel
def forward(
    passes: Table,
    steps: Table,
    pairs: Table,
    memory: Planes,
    scratch: Planes,
    share: int,
    shares: int,
) -> None:
    """Run some passes, each on one of so many equal shares of its blocks.

    `scratch` needs the bins, which are cleared first, and two of the largest block.
    """
    clear(scratch, 0, BINS)
    for index in range(len(passes)):
        this = _pass_at(passes, index)
        before = pairs[this.gather :][: step_at(steps, this.first).bits]
        after = pairs[this.scatter :][: step_at(steps, this.stop - 1).out_bits]
        room, count, base = _extent(this, steps, share, shares)
        for _ in range(count):
            at, out = BINS, BINS + room
            move(memory, this.source, base, this.lanes, before, scratch, at, 0)
            for step in range(this.first, this.stop):
                apply(step_at(steps, step), pairs, memory, scratch, at, out)
                at, out = out, at
            move(memory, this.target, base, this.lanes, after, scratch, at, 1)
            base = next_subset(base, this.blocks)


@kernel
def backward(
    passes: Table,
    saved: Table,
    steps: Table,
    pairs: Table,
    memory: Planes,
    slopes: Planes,
    scratch: Planes,
    gradient: Planes,
    share: int,
    shares: int,
) -> None:
    """Take the derivatives in `slopes` back through some passes, the last one first.

    `slopes` is laid out as the plan's memory is, and `saved` tells where in `memory` each pass's
    input has been kept. The derivatives by the passes' weights go to `gradient`, from its start.
    `scratch` needs the bins, a row for each term of a pass, and two more blocks than it has steps.
    """
    lowest = step_at(steps, _pass_at(passes, 0).first).weights
    for index in range(len(passes) - 1, -1, -1):
        this = _pass_at(passes, index)
        first, last = step_at(steps, this.first), step_at(steps, this.stop - 1)
        before, after = pairs[this.gather :][: first.bits], pairs[this.scatter :][: last.out_bits]
        room, count, base = _extent(this, steps, share, shares)
        terms = last.weights + last.count_ - first.weights
        inputs = BINS + terms + 2 * room
        clear(scratch, 0, BINS + terms)
        for _ in range(count):
            move(memory, saved[index], base, this.lanes, before, scratch, inputs, 0)
            for n in range(this.stop - this.first - 1):
                at = inputs + n * room
                apply(step_at(steps, this.first + n), pairs, memory, scratch, at, at + room)
            later, earlier = inputs - room, inputs - 2 * room
            move(slopes, this.target, base, this.lanes, after, scratch, later, 0)
            for n in range(this.stop - this.first - 1, -1, -1):
                step = step_at(steps, this.first + n)
                sums = BINS + step.weights - first.weights
                unapply(step, pairs, memory, scratch, inputs + n * room, later, earlier, sums)
                later, earlier = earlier, later
            move(slopes, this.source, base, this.lanes, before, scratch, later, 1)
            base = next_subset(base, this.blocks)
        for term in range(terms):
            _add_lanes(scratch, BINS + term, this.lanes, gradient, first.weights - lowest + term)


@inlined
def _add_lanes(scratch: Planes, row: int, lanes: int, gradient: Planes, entry: int) -> None:
    summed = zero(scratch)
    for lane in range(1 << count_bits(lanes)):
        summed = plus(summed, spread(scratch, row * LANES + lane))
    put(scratch, row, summed)
    for plane in range(len(scratch)):
        gradient[plane][entry] = scratch[plane][row * LANES]
