"""Compiled: the steps on a state that is kept as its Walsh transform. See `planning/walsh.py`.

Each lane has a web of its own, and so a weight of its own. So a step's table is first laid out in
the scratch memory, with a row for each place.
"""

from numba import uint64

from engine.arithmetic.jit import called, inlined
from engine.arithmetic.simd import LANES, count_bits, lowest_bit
from engine.circuits.planning.plan import Table
from engine.circuits.running.blocks import clear, nth_subset
from engine.circuits.running.lanes import Planes, get, plus, put, scaled, spread, times
from engine.circuits.running.steps import Step, add, pair


@inlined
def _place(step: Step, pairs: Table, address: int) -> int:
    """Find where the address bits that are not in a block lead, in a step's table."""
    place, masks = 0, step.terms + (1 << step.mixed)
    for i in range(lowest_bit(step.count_)):
        mask, bit = pair(pairs, masks + i)
        place |= bit * (count_bits(mask & address) & 1)
    return place


@called
def _transform(step: Step, scratch: Planes, rows: int) -> None:
    """Take the Walsh transform of a table's rows, and halve it for each parity that closes."""
    for bit in range(lowest_bit(step.count_)):
        for low in range(step.count_):
            if not low >> bit & 1:
                a, b = get(scratch, rows + low), get(scratch, rows + low + (1 << bit))
                put(scratch, rows + low, plus(a, b))
                put(scratch, rows + low + (1 << bit), plus(a, scaled(b, -1.0)))
    for row in range(rows, rows + step.count_):
        put(scratch, row, scaled(get(scratch, row), 1 / (1 << step.mixed)))


@called
def _shift_lanes(step: Step, pairs: Table, lanes: int, scratch: Planes, rows: int) -> None:
    """Move each lane of a table by the place that it leads to. Doing it twice undoes it."""
    for lane in range(1, 1 << count_bits(lanes)):
        shift = _place(step, pairs, nth_subset(lane, lanes))
        for k in range(step.count_):
            if k < k ^ shift:
                a, b = (
                    uint64((rows + k) * LANES + lane),
                    uint64((rows + (k ^ shift)) * LANES + lane),
                )
                for plane in scratch:
                    plane[a], plane[b] = plane[b], plane[a]


@called
def lay_out(
    step: Step, pairs: Table, lanes: int, memory: Planes, scratch: Planes, rows: int
) -> None:
    """Make the rows that `apply` takes, from a group's table."""
    for k in range(step.count_):
        put(scratch, rows + k, spread(memory, step.weights + k))
    _transform(step, scratch, rows)
    _shift_lanes(step, pairs, lanes, scratch, rows)


@called
def take_back(step: Step, pairs: Table, lanes: int, scratch: Planes, rows: int) -> None:
    """Turn derivatives by those rows into derivatives by the group's table."""
    _shift_lanes(step, pairs, lanes, scratch, rows)
    _transform(step, scratch, rows)


@called
def apply(
    step: Step, pairs: Table, base: int, scratch: Planes, table: int, at: int, out: int
) -> None:
    """Take the block at row `at`, whose address is `base`, through a step to row `out`."""
    row, place = 0, _place(step, pairs, base)
    for i in range(1 << step.out_bits):
        if i:
            turn = pair(pairs, step.walk + lowest_bit(i))
            row, place = row ^ turn[0], place ^ turn[1]
        y = times(get(scratch, table + place), get(scratch, at + row))
        for k in range(1, 1 << step.mixed):
            term = pair(pairs, step.terms + k)
            weight = get(scratch, table + (place ^ term[1]))
            y = plus(y, times(weight, get(scratch, at + (row ^ term[0]))))
        put(scratch, out + i, y)


@called
def unapply(
    step: Step,
    pairs: Table,
    base: int,
    scratch: Planes,
    table: int,
    at: int,
    later: int,
    earlier: int,
    sums: int,
) -> None:
    """Do as `steps.unapply` does."""
    row, place = 0, _place(step, pairs, base)
    clear(scratch, earlier, 1 << step.bits)
    for i in range(1 << step.out_bits):
        if i:
            turn = pair(pairs, step.walk + lowest_bit(i))
            row, place = row ^ turn[0], place ^ turn[1]
        slope = get(scratch, later + i)
        for k in range(1 << step.mixed):
            term = pair(pairs, step.terms + k)
            old, entry = row ^ term[0], place ^ term[1]
            add(scratch, earlier + old, times(get(scratch, table + entry), slope))
            add(scratch, sums + entry, times(get(scratch, at + old), slope))
