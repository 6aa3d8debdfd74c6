"""The trellis of the effects, one to a step, with each state in one word."""

import heapq
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from engine.arithmetic.jit import inlined
from engine.circuits.faults import Bits
from engine.circuits.planning.folding import Group
from engine.circuits.planning.trellis import Incidence, Trellis
from engine.shared.errors import InputError

Words = NDArray[np.int64]
WORD = 63
"""The bits that are used of a word."""


class Line(NamedTuple):
    """A parity has one bit of the word from the step that opens it to the one that closes it.

    Attributes:
        masks: The bits that each step's effect flips.
        opens: For each step and bit, the step that opened the parity which has that bit.
        closes: The step that closes it.
        target: The state in which a set must end.
    """

    masks: Words
    opens: NDArray[np.int32]
    closes: NDArray[np.int32]
    target: int


def make_line(flips: Sequence[Bits], wanted: int | None) -> Line | None:
    """Lay out the sets of effects that flip the bit `wanted` and no other, if there can be any."""
    steps = len(flips)
    incidence = Incidence.of([Group((x,), [], tabulated=True) for x in flips], lambda bit: True)
    trellis = Trellis(
        Incidence(**vars(incidence) | {"is_output": incidence.bits == wanted}), np.arange(steps)
    )
    if wanted is not None and steps not in trellis.closes:
        return None
    bits = assign_bits(trellis)
    opens, closes = np.zeros((2, steps + 1, max(bits, default=0) + 1), dtype=np.int32)
    for bit, first, last in zip(bits, trellis.opens, trellis.closes, strict=True):
        opens[first : last + 1, bit], closes[first : last + 1, bit] = first, last
    values = 1 << np.array(bits, dtype=np.int64)
    masks = (trellis.matrix.T @ values).astype(np.int64)
    return Line(masks, opens, closes, int(values[trellis.closes == steps].sum()))


def packed(flips: Iterable[Bits], bits: Sequence[int]) -> list[int]:
    """Write each of `flips` as a vector over `bits`, and ignore what else it has."""
    values = {bit: 1 << place for place, bit in enumerate(bits)}
    return [sum(values.get(bit, 0) for bit in some) for some in flips]


def assign_bits(trellis: Trellis) -> list[int]:
    """Give each parity, as it opens, the lowest bit that is free."""
    bits, free = [], list(range(WORD))
    taken: list[tuple[int, int]] = []
    for first, last in zip(trellis.opens.tolist(), trellis.closes.tolist(), strict=True):
        while taken and taken[0][0] < first:
            heapq.heappush(free, heapq.heappop(taken)[1])
        if not free:
            raise InputError(
                "The circuit is too wide to list its failing sets: with its branches in one line, "
                f"its width is {trellis.width} bits, and the limit is {WORD - 1}.",
                "faults",
            )
        bits.append(heapq.heappop(free))
        heapq.heappush(taken, (last, bits[-1]))
    return bits


@inlined
def last_opened(line: Line, step: int, state: int) -> int:
    """Find the earliest step after which a set can be in a state that it is in around `step`."""
    latest = -1
    while state:
        latest = max(latest, line.opens[step, trailing_zeros(state)])
        state &= state - 1
    return latest


@inlined
def first_closed(line: Line, step: int, state: int) -> int:
    """Find the step by which a set must leave a state that it is in around `step`."""
    earliest = len(line.masks)
    while state:
        earliest = min(earliest, line.closes[step, trailing_zeros(state)])
        state &= state - 1
    return earliest
