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


def rank(vectors: Iterable[int]) -> int:
    """Count the dimensions of a span.

    >>> rank([0b11, 0b01, 0b10])
    2
    """
    return len(eliminate(vectors).basis)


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


def coordinates(vector: int, basis: Iterable[int]) -> int:
    """Find the recipe for a vector in the span of a reduced echelon basis.

    >>> coordinates(0b110, [0b011, 0b101])
    3
    """
    return sum((vector >> row.bit_length() - 1 & 1) << i for i, row in enumerate(basis))


class Band(NamedTuple):
    """The vector `bits << start`, with `bits` odd. It takes no room outside its extent."""

    start: int
    bits: int

    @staticmethod
    def of(positions: NDArray[np.integer]) -> "Band":
        """Make the vector that has the given bits set."""
        start = int(positions.min())
        flags = np.zeros(int(positions.max()) - start + 1, dtype=np.uint8)
        flags[positions - start] = 1
        return Band(start, int.from_bytes(np.packbits(flags, bitorder="little"), "little"))

    @property
    def end(self) -> int:
        """The position of the highest bit."""
        return self.start + self.bits.bit_length() - 1

    def plus(self, other: "Band") -> "Band":
        """Add a vector that has the same start. If they are equal, the sum has no `bits`."""
        bits = self.bits ^ other.bits
        zeros = (bits & -bits or 1).bit_length() - 1
        return Band(self.start + zeros, bits >> zeros)

    def positions(self) -> NDArray[np.intp]:
        """List the bits that are set."""
        packed = np.frombuffer(self.bits.to_bytes(self.bits.bit_length() // 8 + 1, "little"), "u1")
        return self.start + np.flatnonzero(np.unpackbits(packed, bitorder="little"))


def echelon(vectors: Iterable[Band]) -> list[Band]:
    """Find a basis whose vectors all start apart, in time that is linear for short vectors."""
    by_start: dict[int, int] = {}
    for start, bits in vectors:
        while bits and (other := by_start.get(start)):
            by_start[start], bits = min(bits, other), bits ^ other
            zeros = (bits & -bits or 1).bit_length() - 1
            start, bits = start + zeros, bits >> zeros
        if bits:
            by_start[start] = bits
    return [Band(*entry) for entry in sorted(by_start.items())]


def shortest_basis(vectors: Iterable[Band]) -> list[Band]:
    """Find a basis whose vectors all start apart and all end apart, in the order of their starts.

    No other basis has fewer vectors that reach across any one position.

    >>> shortest_basis([Band(0, 0b1111), Band(2, 0b11)])
    [Band(start=0, bits=3), Band(start=2, bits=3)]
    """
    by_end: dict[int, Band] = {}
    for start, bits in reversed(echelon(vectors)):
        while other := by_end.get(end := start + bits.bit_length() - 1):
            bits ^= other.bits << other.start - start
        by_end[end] = Band(start, bits)
    return sorted(by_end.values())


def units(vector: int) -> list[int]:
    """Split a vector into its bits.

    >>> units(0b1010)
    [2, 8]
    """
    found = []
    while vector:
        found.append(vector & -vector)
        vector &= vector - 1
    return found
