"""Compiled: copies a block of the state into the scratch memory, and back.

A *walk* visits every sum of some basis vectors in Gray's order, one XOR at a time, so that no
index table is as large as the state.
"""

from typing import Any

from numba import uint64

from engine.arithmetic.jit import called, inlined
from engine.arithmetic.simd import LANES, count_bits, exchange, load, lowest_bit, prefetch, store
from engine.circuits.planning.passes import LANE_BITS
from engine.circuits.planning.plan import Table
from engine.circuits.running.lanes import Planes, put, zero

_AHEAD = 12
"""How many rows ahead of their use to ask memory for."""
_IN_LINE = LANES - 1
"""The address bits of lanes that lie side by side, so that one instruction moves them."""


@inlined
def next_subset(subset: int, bits: int) -> int:
    """Count up in some bits only."""
    return (subset - bits) & bits


@inlined
def nth_subset(n: int, bits: int) -> int:
    """Count to `n` in some bits only."""
    subset = 0
    while n:
        subset |= (n & 1) * (bits & -bits)
        n, bits = n >> 1, bits & bits - 1
    return subset


@called
def clear(scratch: Planes, start: int, count: int) -> None:
    """Set some rows to zero."""
    for row in range(start, start + count):
        put(scratch, row, zero(scratch))


@inlined
def _units(lanes: int) -> Any:
    second = lanes & lanes - 1
    third = second & second - 1
    fourth = third & third - 1
    return lanes ^ second, second ^ third, third ^ fourth, fourth


@inlined
def _offset(lane: int, units: Any) -> int:
    """Do as `nth_subset` does, in a form that the compiler takes out of the loop."""
    low: int = units[0] * (lane & 1) ^ units[1] * (lane >> 1 & 1)
    high: int = units[2] * (lane >> 2 & 1) ^ units[3] * (lane >> 3)
    return low ^ high


@called
def move(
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
        clear(scratch, at, count)
    units, lines = _units(lanes), lanes & ~_IN_LINE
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
                for _ in range((turn > _IN_LINE) << count_bits(lines)):
                    prefetch(far, origin + (ahead ^ line) >> LANE_BITS)
                    line = next_subset(line, lines)
            first = (at + row) * LANES
            if lanes == _IN_LINE:
                line, twist = origin + address >> LANE_BITS, address & _IN_LINE
                if out:
                    store(far, line, exchange(load(near, at + row), twist))
                else:
                    store(near, at + row, exchange(load(far, line), twist))
            elif out:
                for lane in range(LANES):
                    if lane < used:
                        there = uint64(origin + (address ^ _offset(lane, units)))
                        far[there] = near[uint64(first + lane)]
            else:
                for lane in range(LANES):
                    if lane < used:
                        there = uint64(origin + (address ^ _offset(lane, units)))
                        near[uint64(first + lane)] = far[there]
