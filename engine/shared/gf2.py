"""Linear algebra over GF(2). A vector is an `int`, and addition is XOR."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Elimination(NamedTuple):
    """What Gaussian elimination finds. A *recipe* has bit `i` set if it uses input vector `i`."""

    basis: list[int]
    """The reduced echelon basis of the span, in increasing order."""
    recipes: list[int]
    """A recipe for each basis vector."""
    kernel: list[int]
    """A basis of the recipes that give zero."""


def eliminate(vectors: Iterable[int]) -> Elimination:
    """Row-reduce `vectors`.

    >>> eliminate([0b11, 0b01, 0b10])
    Elimination(basis=[1, 2], recipes=[2, 3], kernel=[7])
    """
    rows: list[tuple[int, int]] = []
    kernel = []
    for position, given in enumerate(vectors):
        vector, recipe = given, 1 << position
        for row, row_recipe in rows:
            if vector ^ row < vector:
                vector, recipe = vector ^ row, recipe ^ row_recipe
        if vector:
            rows = [(v ^ vector, r ^ recipe) if v ^ vector < v else (v, r) for v, r in rows]
            rows.append((vector, recipe))
        else:
            kernel.append(recipe)
    rows.sort()
    return Elimination([row for row, _ in rows], [recipe for _, recipe in rows], kernel)


def remainder(vector: int, basis: Iterable[int]) -> int:
    """Reduce `vector` by a reduced echelon basis. Zero is left exactly if it lies in the span."""
    for row in basis:
        vector = min(vector, vector ^ row)
    return vector


def combine(vectors: Iterable[int], recipe: int) -> int:
    """Add the vectors that the bits of `recipe` pick."""
    total = 0
    for position, vector in enumerate(vectors):
        if recipe >> position & 1:
            total ^= vector
    return total


def span(vectors: Sequence[int]) -> NDArray[np.intp]:
    """Tabulate `combine(vectors, recipe)` for every recipe.

    >>> span([1, 6]).tolist()
    [0, 1, 6, 7]
    """
    table = np.zeros(1, dtype=np.intp)
    for vector in vectors:
        table = np.concatenate([table, table ^ vector])
    return table
