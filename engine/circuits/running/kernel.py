"""The compiled loops that run a plan's passes, forwards and backwards, in either kind of number.

`planning/plan.py` describes the tables. A *walk* visits every sum of some basis vectors in Gray's
order, one XOR at a time, so that no index table is as large as the state.

The first `LANES` rows of the scratch memory collect what is discarded. Blocks come after them.
"""

from typing import Any

from numba import uint64

from engine.arithmetic.jit import called, inlined, kernel
from engine.arithmetic.lanes import Planes, get, plus, put, spread, times, zero
from engine.arithmetic.simd import LANES, count_bits, exchange, load, lowest_bit, prefetch, store
from engine.circuits.planning.plan import Table

BINS = LANES
_AHEAD = 12
"""How many rows ahead of their use to ask memory for."""
_IN_LINE = LANES - 1
_LANE_BITS = LANES.bit_length() - 1


@inlined
def _row(table: Table, index: int) -> Any:
    x = table[index]
    return x[0], x[1], x[2], x[3], x[4], x[5], x[6]


@inlined
def _next_subset(subset: int, bits: int) -> int:
    return (subset - bits) & bits


@inlined
def _nth_subset(n: int, bits: int) -> int:
    subset = 0
    while n:
        subset |= (n & 1) * (bits & -bits)
        n, bits = n >> 1, bits & bits - 1
    return subset


@called
def _clear(scratch: Planes, start: int, count: int) -> None:
    for row in range(start, start + count):
        put(scratch, row, zero(scratch))


@inlined
def _lane_offset(lane: int, units: Any) -> int:
    return (
        units[0] * (lane & 1)
        ^ units[1] * (lane >> 1 & 1)
        ^ units[2] * (lane >> 2 & 1)
        ^ units[3] * (lane >> 3)
    )


@called
def _move(
    memory: Planes,
    origin: int,
    base: int,
    lanes: int,
    walk: Table,
    scratch: Planes,
    at: int,
    out: int,
) -> None:
    """Copy a block into the rows from `at`, or `out` of them. Lanes that it lacks hold zeros."""
    count, used = 1 << len(walk), 1 << count_bits(lanes)
    if used < LANES and not out:
        _clear(scratch, at, count)
    second = lanes & lanes - 1
    third = second & second - 1
    fourth = third & third - 1
    units = lanes ^ second, second ^ third, third ^ fourth, fourth
    spans = lanes & ~_IN_LINE
    for plane in range(len(memory)):
        far, near = memory[plane], scratch[plane]
        row, address, ahead = 0, base, base
        for i in range(1, min(_AHEAD, count)):
            ahead ^= walk[lowest_bit(i), 1]
        for i in range(count):
            if i:
                row ^= walk[uint64(lowest_bit(i)), 0]
                address ^= walk[uint64(lowest_bit(i)), 1]
            if i + _AHEAD < count:
                turn = walk[uint64(lowest_bit(i + _AHEAD)), 1]
                ahead, line = ahead ^ turn, 0
                for _ in range((turn > _IN_LINE) << count_bits(spans)):
                    prefetch(far, origin + (ahead ^ line) >> _LANE_BITS)
                    line = _next_subset(line, spans)
            if lanes == _IN_LINE:
                line, twist = origin + address >> _LANE_BITS, address & _IN_LINE
                if out:
                    store(far, line, exchange(load(near, at + row), twist))
                else:
                    store(near, at + row, exchange(load(far, line), twist))
                continue
            first = (at + row) * LANES
            if out:
                for lane in range(LANES):
                    if lane < used:
                        there = uint64(origin + (address ^ _lane_offset(lane, units)))
                        far[there] = near[uint64(first + lane)]
            else:
                for lane in range(LANES):
                    if lane < used:
                        there = uint64(origin + (address ^ _lane_offset(lane, units)))
                        near[uint64(first + lane)] = far[there]


@inlined
def _add(scratch: Planes, row: int, x: Any) -> None:
    put(scratch, row, plus(get(scratch, row), x))


@inlined
def _settle(scratch: Planes, out: int, size: int, target: int, bin_: int, x: Any) -> None:
    """Write a row of the new block or, if a check has failed, add to one of the bins."""
    if target < size:
        put(scratch, out + target, x)
    else:
        _add(scratch, bin_, x)


@inlined
def _dot(start: Any, w0: Any, w1: Any, w2: Any, w3: Any, x: Any) -> Any:
    half = plus(plus(start, times(w0, x[0])), times(w1, x[1]))
    return plus(plus(half, times(w2, x[2])), times(w3, x[3]))


@called
def _scatter(
    steps: Table, step: int, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int
) -> None:
    """Apply any step: add each row, times each weight, to where its fault takes it."""
    walk, bits, terms, count, weights, out_bits, _ = _row(steps, step)
    size, row, target = 1 << out_bits, 0, 0
    _clear(scratch, out, size)
    for i in range(1 << bits):
        if i:
            turn = uint64(walk + lowest_bit(i))
            row, target = row ^ pairs[turn, 0], target ^ pairs[turn, 1]
        x = get(scratch, at + row)
        for k in range(terms, terms + count):
            reached = target ^ pairs[uint64(k), 0]
            weight = spread(memory, weights + pairs[uint64(k), 1])
            _add(scratch, out + reached if reached < size else k & BINS - 1, times(weight, x))


@called
def _gather(
    steps: Table, step: int, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int
) -> None:
    """Apply a step that mixes four rows or more: sum up four new rows at a time, in registers."""
    walk, bits, terms, count, weights, out_bits, mixed = _row(steps, step)
    a, b = pairs[uint64(walk), 0], pairs[uint64(walk + 1), 0]
    size, coset, target = 1 << out_bits, 0, 0
    for i in range(1 << bits - mixed):
        if i:
            turn = uint64(walk + mixed + lowest_bit(i))
            coset, target = coset ^ pairs[turn, 0], target ^ pairs[turn, 1]
        for fault in range(0, count, 4):
            y0 = y1 = y2 = y3 = zero(scratch)
            row, term = coset, fault
            for j in range(1 << mixed - 2):
                if j:
                    bit = 2 + lowest_bit(j)
                    row, term = row ^ pairs[uint64(walk + bit), 0], term ^ 1 << bit
                x = (
                    get(scratch, at + row),
                    get(scratch, at + (row ^ a)),
                    get(scratch, at + (row ^ b)),
                    get(scratch, at + (row ^ a ^ b)),
                )
                k = terms + term
                w0 = spread(memory, weights + pairs[uint64(k), 1])
                w1 = spread(memory, weights + pairs[uint64(k + 1), 1])
                w2 = spread(memory, weights + pairs[uint64(k + 2), 1])
                w3 = spread(memory, weights + pairs[uint64(k + 3), 1])
                y0, y1 = _dot(y0, w0, w1, w2, w3, x), _dot(y1, w1, w0, w3, w2, x)
                y2, y3 = _dot(y2, w2, w3, w0, w1, x), _dot(y3, w3, w2, w1, w0, x)
            k = terms + fault
            _settle(scratch, out, size, target ^ pairs[uint64(k), 0], 0, y0)
            _settle(scratch, out, size, target ^ pairs[uint64(k + 1), 0], 1, y1)
            _settle(scratch, out, size, target ^ pairs[uint64(k + 2), 0], 2, y2)
            _settle(scratch, out, size, target ^ pairs[uint64(k + 3), 0], 3, y3)


@inlined
def _apply(
    steps: Table, step: int, pairs: Table, memory: Planes, scratch: Planes, at: int, out: int
) -> None:
    """Take the block at row `at` through a step, to row `out`."""
    if steps[step, 6] >= 2:
        _gather(steps, step, pairs, memory, scratch, at, out)
    else:
        _scatter(steps, step, pairs, memory, scratch, at, out)


@inlined
def _extent(passes: Table, index: int, steps: Table, share: int, shares: int) -> Any:
    """Look up a pass's largest block, and the count and the first of a share of its blocks."""
    _, _, first, stop, _, _, _ = _row(passes, index)
    room = 1 << steps[first, 1]
    for step in range(first, stop):
        room = max(room, 1 << steps[step, 5])
    count = (1 << count_bits(passes[index, 7])) // shares
    return room, count, _nth_subset(share * count, passes[index, 7])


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
    _clear(scratch, 0, BINS)
    for index in range(len(passes)):
        source, target, first, stop, gather, scatter, lanes = _row(passes, index)
        before, after = pairs[gather:][: steps[first, 1]], pairs[scatter:][: steps[stop - 1, 5]]
        room, count, base = _extent(passes, index, steps, share, shares)
        for _ in range(count):
            at, out = BINS, BINS + room
            _move(memory, source, base, lanes, before, scratch, at, 0)
            for step in range(first, stop):
                _apply(steps, step, pairs, memory, scratch, at, out)
                at, out = out, at
            _move(memory, target, base, lanes, after, scratch, at, 1)
            base = _next_subset(base, passes[index, 7])


@called
def _unapply(
    steps: Table,
    step: int,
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
    walk, bits, terms, count, weights, out_bits, _ = _row(steps, step)
    size, row, target = 1 << out_bits, 0, 0
    for i in range(1 << bits):
        if i:
            turn = uint64(walk + lowest_bit(i))
            row, target = row ^ pairs[turn, 0], target ^ pairs[turn, 1]
        x, back = get(scratch, at + row), zero(scratch)
        for k in range(uint64(terms), uint64(terms + count)):
            reached = target ^ pairs[k, 0]
            if reached < size:
                slope, place = get(scratch, later + reached), pairs[k, 1]
                back = plus(back, times(spread(memory, weights + place), slope))
                _add(scratch, sums + place, times(x, slope))
        put(scratch, earlier + row, back)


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
    lowest = steps[passes[0, 2], 4]
    for index in range(len(passes) - 1, -1, -1):
        source, target, first, stop, gather, scatter, lanes = _row(passes, index)
        before, after = pairs[gather:][: steps[first, 1]], pairs[scatter:][: steps[stop - 1, 5]]
        room, count, base = _extent(passes, index, steps, share, shares)
        terms = steps[stop - 1, 4] + steps[stop - 1, 3] - steps[first, 4]
        inputs = BINS + terms + 2 * room
        _clear(scratch, 0, BINS + terms)
        for _ in range(count):
            _move(memory, saved[index], base, lanes, before, scratch, inputs, 0)
            for step in range(first, stop - 1):
                at = inputs + (step - first) * room
                _apply(steps, step, pairs, memory, scratch, at, at + room)
            later, earlier = inputs - room, inputs - 2 * room
            _move(slopes, target, base, lanes, after, scratch, later, 0)
            for step in range(stop - 1, first - 1, -1):
                at, sums = inputs + (step - first) * room, BINS + steps[step, 4] - steps[first, 4]
                _unapply(steps, step, pairs, memory, scratch, at, later, earlier, sums)
                later, earlier = earlier, later
            _move(slopes, source, base, lanes, before, scratch, later, 1)
            base = _next_subset(base, passes[index, 7])
        for term in range(terms):
            summed = zero(scratch)
            for lane in range(1 << count_bits(lanes)):
                summed = plus(summed, spread(scratch, (BINS + term) * LANES + lane))
            put(scratch, BINS + term, summed)
            for plane in range(len(scratch)):
                entry = scratch[plane][(BINS + term) * LANES]
                gradient[plane][steps[first, 4] - lowest + term] = entry
