"""Compiled: runs a plan's passes, forwards and backwards, in any kind of number.

`planning/plan.py` describes the tables.
"""

from engine.arithmetic.jit import called, inlined, kernel
from engine.arithmetic.simd import LANES, count_bits
from engine.circuits.planning.plan import PassRow, Table
from engine.circuits.running import walsh
from engine.circuits.running.blocks import clear, move, next_subset, nth_subset
from engine.circuits.running.lanes import Planes, plus, put, spread, zero
from engine.circuits.running.steps import BINS, Step, apply, lay_out, step_at, unapply


@inlined
def _pass_at(passes: Table, index: int) -> PassRow[int]:
    x = passes[index]
    return PassRow(x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7])


@inlined
def _lanes(this: PassRow[int]) -> int:
    lanes: int = nth_subset(LANES - 1, this.untouched)
    return lanes


@inlined
def _blocks(this: PassRow[int]) -> int:
    lanes: int = _lanes(this)
    return this.untouched ^ lanes


@inlined
def _extent(this: PassRow[int], steps: Table, share: int, shares: int) -> tuple[int, int, int]:
    """Find a pass's largest block, and the count and the first of a share of its blocks."""
    room = 1 << step_at(steps, this.first).bits
    for step in range(this.first, this.stop):
        room = max(room, 1 << step_at(steps, step).out_bits)
    count = (1 << count_bits(_blocks(this))) // shares
    return room, count, nth_subset(share * count, _blocks(this))


@inlined
def _table(this: PassRow[int], steps: Table, step: Step) -> int:
    """Find the rows of the scratch memory that go with a step's weights."""
    first: Step = step_at(steps, this.first)
    return BINS + step.weights - first.weights


@called
def _lay_out(
    this: PassRow[int], steps: Table, pairs: Table, memory: Planes, scratch: Planes
) -> int:
    """Put the tables in the scratch memory, with a row for each weight. Count those."""
    for index in range(this.first, this.stop):
        step = step_at(steps, index)
        if this.walsh:
            walsh.lay_out(step, pairs, _lanes(this), memory, scratch, _table(this, steps, step))
        else:
            lay_out(step, pairs, memory, scratch, _table(this, steps, step))
    first: Step = step_at(steps, this.first)
    last: Step = step_at(steps, this.stop - 1)
    return last.weights + last.count_ - first.weights


@inlined
def _apply(
    this: PassRow[int],
    index: int,
    base: int,
    steps: Table,
    pairs: Table,
    memory: Planes,
    scratch: Planes,
    at: int,
    out: int,
) -> None:
    step = step_at(steps, index)
    if this.walsh:
        walsh.apply(step, pairs, base, scratch, _table(this, steps, step), at, out)
    else:
        apply(step, pairs, memory, scratch, _table(this, steps, step), at, out)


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

    `scratch` needs the bins, which are cleared first, a row for each weight of a pass, and two of
    the largest block.
    """
    clear(scratch, 0, BINS)
    for index in range(len(passes)):
        this = _pass_at(passes, index)
        before = pairs[this.gather :][: step_at(steps, this.first).bits]
        after = pairs[this.scatter :][: step_at(steps, this.stop - 1).out_bits]
        room, count, base = _extent(this, steps, share, shares)
        start = BINS + _lay_out(this, steps, pairs, memory, scratch)
        for _ in range(count):
            at, out = start, start + room
            move(memory, this.source, base, _lanes(this), before, scratch, at, 0)
            for step in range(this.first, this.stop):
                _apply(this, step, base, steps, pairs, memory, scratch, at, out)
                at, out = out, at
            move(memory, this.target, base, _lanes(this), after, scratch, at, 1)
            base = next_subset(base, _blocks(this))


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
    `scratch` needs the bins, two rows for each weight of a pass, and two more blocks than it has
    steps.
    """
    clear(scratch, 0, BINS)
    lowest = step_at(steps, _pass_at(passes, 0).first).weights
    for index in range(len(passes) - 1, -1, -1):
        this = _pass_at(passes, index)
        first, last = step_at(steps, this.first), step_at(steps, this.stop - 1)
        before, after = pairs[this.gather :][: first.bits], pairs[this.scatter :][: last.out_bits]
        room, count, base = _extent(this, steps, share, shares)
        terms = _lay_out(this, steps, pairs, memory, scratch)
        inputs = BINS + 2 * terms + 2 * room
        clear(scratch, BINS + terms, terms)
        for _ in range(count):
            move(memory, saved[index], base, _lanes(this), before, scratch, inputs, 0)
            for n in range(this.stop - this.first - 1):
                at = inputs + n * room
                _apply(this, this.first + n, base, steps, pairs, memory, scratch, at, at + room)
            later, earlier = inputs - room, inputs - 2 * room
            move(slopes, this.target, base, _lanes(this), after, scratch, later, 0)
            for n in range(this.stop - this.first - 1, -1, -1):
                step = step_at(steps, this.first + n)
                table, at = _table(this, steps, step), inputs + n * room
                if this.walsh:
                    walsh.unapply(
                        step, pairs, base, scratch, table, at, later, earlier, table + terms
                    )
                else:
                    unapply(step, pairs, memory, scratch, at, later, earlier, table + terms)
                later, earlier = earlier, later
            move(slopes, this.source, base, _lanes(this), before, scratch, later, 1)
            base = next_subset(base, _blocks(this))
        for n in range(this.first, this.stop if this.walsh else 0):
            step = step_at(steps, n)
            walsh.take_back(step, pairs, _lanes(this), scratch, _table(this, steps, step) + terms)
        for term in range(terms):
            row = BINS + terms + term
            _add_lanes(scratch, row, _lanes(this), gradient, first.weights - lowest + term)


@inlined
def _add_lanes(scratch: Planes, row: int, lanes: int, gradient: Planes, entry: int) -> None:
    summed = zero(scratch)
    for lane in range(1 << count_bits(lanes)):
        summed = plus(summed, spread(scratch, row * LANES + lane))
    put(scratch, row, summed)
    for plane in range(len(scratch)):
        gradient[plane][entry] = scratch[plane][row * LANES]
