"""Describes a step for a state that is kept as its Walsh transform, with an entry for each web.

There a group does not move weight from entry to entry. It multiplies each by one number, a parity
opens by copying, and closes by averaging. That is about a tenth of the work. But small chances are
then differences of large means, so it is only for sums that cancel in any case.
"""

from engine.circuits.planning.passes import Step
from engine.shared import gf2

Pairs = list[tuple[int, int]]

EFFORT = 3
"""A multiplication here takes as long as so many elsewhere, since each has to be fetched."""


def describe(
    step: Step, before: tuple[int, ...], after: tuple[int, ...], untouched: int
) -> tuple[Pairs, Pairs, int]:
    """Find a step's walk and terms, and how many parities it closes.

    Counting up the new rows flips some low bits. Each such turn, and each term, changes the old row
    and the place in the group's table. After the terms come the masks of the other address bits,
    which change the place too.
    """

    def leads(web: int) -> tuple[int, int]:
        place = sum((web & mask).bit_count() % 2 << i for i, mask in enumerate(step.masks))
        return gf2.coordinates(web, before), place

    closing = gf2.units(step.closes)
    terms = [leads(gf2.combine(closing, recipe)) for recipe in range(2 ** len(closing))]
    masks = [(mask & untouched, 1 << i) for i, mask in enumerate(step.masks)]
    return [leads(sum(after[: k + 1])) for k in range(len(after))], terms + masks, len(closing)
