"""Orders a stage's sums so that the kernel loads fewer of their factors.

A sum is the same from whichever of its terms it starts. So starts can be chosen that give a *tile*
of four sums only two rows of `a` and two of `b` for each term, as in a product of matrices.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from engine.knill.arithmetic.plan import Stage
from engine.shared import gf2

TILE = 4

Start = tuple[int, int, int]
"""The rows of `a` and of `b` in a sum's first term, and the sum's own row."""


def tiled(stage: Stage) -> NDArray[np.intp]:
    """List a `Start` for each sum, tile by tile.

    A tile's second sum has the first one's `a`, and its third has the first one's `b`. Tiles that
    read the same rows of `a` follow each other. A stage with no such tiles repeats some sums.
    """
    reached: list[int] = []

    def further(starts: Iterable[Start]) -> Iterator[Start]:
        for start in starts:
            if gf2.rank([*reached, start[2]]) > len(reached):
                reached.append(start[2])
                yield start

    same_a, same_b = (further(_starts_at_zero(stage, operand)) for operand in (0, 1))
    a, b = stage.rows.tolist()
    others = further((a[row], b[row], row) for row in gf2.units(len(a) - 1))
    steps = [next(same_a, (0, 0, 0)), next(same_b, (0, 0, 0)), *same_a, *same_b, *others]
    return np.stack([gf2.span(column) for column in zip(*steps, strict=True)], axis=1)


def _starts_at_zero(stage: Stage, operand: int) -> Iterator[Start]:
    """Find a basis of the sums that have a term with row 0 of one operand."""
    rows = np.flatnonzero(np.isin(stage.rows[operand], stage.terms[operand]))
    for row in rows[gf2.units(len(rows) - 1)].tolist():  # In order, a span is a table of a basis.
        term = np.argmax(stage.terms[operand] == stage.rows[operand, row])
        a, b = (stage.rows[:, row] ^ stage.terms[:, term]).tolist()
        yield a, b, row
