"""Cuts a trellis into *passes*, each of which goes over the state in memory only once.

Each open parity is one bit of an entry's address. A few neighbouring steps flip only some
directions of the address, so the state falls apart into *blocks* that they treat alike and never
mix. A pass brings a block into the cache, applies all its steps, and puts it back in place. A few
address bits that it leaves alone are the vector lanes, and the others number the blocks.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from engine.arithmetic.simd import LANES
from engine.circuits.planning.trellis import Trellis
from engine.shared import gf2

LANE_BITS = LANES.bit_length() - 1
BLOCK_BITS = 16 - LANE_BITS
"""Two blocks of so many rows take 1 MB. Smaller ones mean more passes, and larger ones miss the
second-level cache."""
WALSH_BLOCK_BITS = 14 - LANE_BITS
"""Those steps do so little with each row that they wait for any cache but the nearest."""
MOST_STEPS = 48
"""The backward run keeps the block before each step of a pass."""
_SMALL_BLOCK = 7


class Step(NamedTuple):
    """A group's masks, and the parities that it opens and closes.

    Within a pass, the parities that are open at its start are bits by their addresses, and each
    that it opens takes the next bit.
    """

    masks: tuple[int, ...]
    opens: int
    closes: int


class Pass(NamedTuple):
    """Steps that are applied block by block.

    Attributes:
        layouts: The direction that each bit of a block's rows stands for, before each step and
            after the last. Each is a reduced echelon basis.
        addresses: Where the directions of the last layout are to be stored.
        untouched: The address bits that the pass leaves alone.
        slots: The parity at each bit of the address, afterwards.
    """

    steps: list[Step]
    layouts: list[tuple[int, ...]]
    addresses: tuple[int, ...]
    untouched: int
    slots: list[int]


def cut(trellis: Trellis, *, in_walsh: bool) -> Iterator[Pass]:
    """Cover a trellis with passes, each as long as the cache allows.

    In a Walsh transform, masks mix nothing. Only the parities that open or close make the block.
    """
    block_bits = WALSH_BLOCK_BITS if in_walsh else BLOCK_BITS
    starts, parities = trellis.matrix.indptr.tolist(), trellis.matrix.indices.tolist()
    flips = [parities[start:end] for start, end in pairwise(starts)]
    columns, closes, widths = (
        x.tolist() for x in (trellis.columns, trellis.closes, trellis.widths)
    )
    slots: list[int] = []
    first = 0
    while first < len(trellis.order):
        width, bits = len(slots), {parity: 1 << slot for slot, parity in enumerate(slots)}
        steps: list[Step] = []
        span: list[int] = []
        for index in range(first, min(first + MOST_STEPS, len(trellis.order))):
            own, known = flips[columns[index] : columns[index + 1]], len(bits)
            masks = tuple(sum(bits.setdefault(p, 1 << len(bits)) for p in mask) for mask in own)
            closing = sum({bits[p] for mask in own for p in mask if closes[p] == index})
            mixing = (*(() if in_walsh else masks), *gf2.units(closing))
            span = _extended(span, [x % 2**width for x in mixing])
            moving = gf2.units(2**width - 2 ** min(width, widths[index + 1]))
            untouched = width - len(_extended(span, moving))
            widest = max(widths[first : index + 2])
            if steps and untouched < max(
                widest - block_bits, min(LANE_BITS, widest - _SMALL_BLOCK)
            ):
                break
            steps.append(Step(masks, 2 ** len(bits) - 2**known, closing))
        first += len(steps)
        mixing = () if in_walsh else tuple(mask for step in steps for mask in step.masks)
        laid_out = _lay_out(steps, mixing, width, widths[first], list(bits), closes)
        slots = laid_out.slots
        yield laid_out


def _extended(basis: list[int], vectors: Sequence[int]) -> list[int]:
    new = [vector for vector in vectors if gf2.remainder(vector, basis)]
    return gf2.eliminate([*basis, *new]).basis if new else basis


def _lay_out(
    steps: list[Step],
    mixing: Sequence[int],
    before: int,
    after: int,
    parities: list[int],
    closes: Sequence[int],
) -> Pass:
    # A parity is *local* if it opens, closes, or has to move down so that the state can shrink.
    addressed, staying = 2**before - 1, 2 ** min(before, after) - 1
    local = addressed & (sum(step.closes for step in steps) | ~staying)
    through = gf2.eliminate(mask & addressed & ~local for mask in mixing).basis
    untouched = addressed & ~local & ~sum(1 << row.bit_length() - 1 for row in through)
    vacant = gf2.units(2**after - 1 & (local | ~addressed))

    layouts = [tuple(sorted([*through, *gf2.units(local)]))]
    for step in steps:
        local = (local | step.opens) & ~step.closes
        layouts.append(tuple(sorted([*through, *gf2.units(local)])))

    # The parities that will stay open longest take the lowest addresses, and so seldom move again.
    arriving = sorted(gf2.units(local), key=lambda unit: -closes[parities[unit.bit_length() - 1]])
    address = dict(zip(arriving, vacant, strict=True))
    slots = (parities + [0] * after)[:after]
    for unit, place in address.items():
        slots[place.bit_length() - 1] = parities[unit.bit_length() - 1]
    return Pass(steps, layouts, tuple(address.get(v, v) for v in layouts[-1]), untouched, slots)
