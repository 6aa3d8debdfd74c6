"""What the state has to remember, when the groups are taken in a given order.

Write the faults as the columns of a matrix, in order, with a row for each detector and observable.
Any basis of its rows states the same conditions. In the shortest one, each *parity* matters only
from the first group that flips it, which *opens* it, to the last, which *closes* it: a postselected
one must then be 0. Those that are outputs never close. The state has one bit for each open parity,
and no exact method that takes the groups in this order can do with fewer.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from engine.circuits.faults import Bits
from engine.circuits.planning.folding import Group
from engine.shared import gf2

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Incidence:
    """Which bits each group's masks flip.

    Attributes:
        matrix: A row for each of `bits`, and a column for each mask of each group in turn.
        bits: The observables and detectors that any fault flips.
        is_output: For each row, whether it is to be read at the end, and not postselected.
        ranks: Each group's number of masks.
        terms: Each group's multiplications for each entry of the state.
    """

    matrix: Any
    bits: Indices
    is_output: NDArray[np.bool_]
    ranks: Indices
    terms: NDArray[np.float64]

    @staticmethod
    def of(groups: Sequence[Group], postselected: Callable[[int], bool]) -> "Incidence":
        """Tabulate some groups."""
        columns = [flips for group in groups for flips in group.flips]
        bits, rows = np.unique(np.fromiter(chain(*columns), np.intp), return_inverse=True)
        starts = np.cumsum([0, *map(len, columns)])
        shape = len(bits), len(columns)
        return Incidence(
            scipy.sparse.csc_array((np.ones(len(rows), bool), rows, starts), shape),
            bits,
            np.array([bit < 0 or not postselected(bit) for bit in bits.tolist()], dtype=bool),
            np.array([len(group.flips) for group in groups], dtype=np.intp),
            np.array([group.terms for group in groups], dtype=float),
        )

    def output_width(self) -> int:
        """Count the bits of the last state, which no order can change."""
        rows = rows_of(self.matrix)
        checks = (row for row, output in zip(rows, self.is_output, strict=True) if not output)
        return len(gf2.echelon(map(gf2.Band.of, rows))) - len(gf2.echelon(map(gf2.Band.of, checks)))


def rows_of(matrix: Any) -> list[Indices]:
    """List the entries of each row of a sparse matrix."""
    matrix = matrix.tocsr()
    return [matrix.indices[start:end] for start, end in pairwise(matrix.indptr.tolist())]


def by_group(matrix: Any, ranks: Indices) -> Any:
    """Merge the columns of each group, to tell which rows it can flip."""
    owners = np.repeat(np.arange(len(ranks)), ranks)
    columns = np.ones(len(owners), bool), owners, np.arange(len(owners) + 1)
    return matrix @ scipy.sparse.csr_array(columns, shape=(len(owners), len(ranks)))


class Trellis:
    """The parities of one order. Step `i` applies group `order[i]`.

    Attributes:
        columns: Where each step's masks start among the columns, and where the last ones end.
        opens: The step that opens each parity.
        closes: The step that closes it; for an output, the number of steps.
        widths: The bits of the state before each step, and after the last.
    """

    def __init__(self, incidence: Incidence, order: Indices) -> None:
        self.incidence, self.order = incidence, order
        ranks = incidence.ranks[order]
        self.columns = np.concatenate([[0], np.cumsum(ranks)])
        self._length = int(self.columns[-1])

        # An output gets a column of its own after the last step, which keeps it open till then.
        rows = self.rows()
        for extra, row in enumerate(np.flatnonzero(incidence.is_output)):
            rows[row] = np.append(rows[row], self._length + extra)
        self._basis = gf2.shortest_basis(map(gf2.Band.of, rows))
        self._parities = [row for row in self._basis if row.start < self._length]

        extents = np.array([(row.start, row.end) for row in self._parities]).reshape(-1, 2)
        self.opens, self.closes = np.searchsorted(self.columns, extents.T, side="right") - 1
        opened, closed = (
            np.bincount(x, minlength=len(order) + 1) for x in (self.opens, self.closes)
        )
        self.widths = np.concatenate([[0], np.cumsum(opened - closed)[:-1]])

    def rows(self) -> list[Indices]:
        """List the columns that flip each of the incidence's bits."""
        ranks = self.incidence.ranks
        shifts = (np.cumsum(ranks) - ranks)[self.order] - self.columns[:-1]
        shuffle = np.repeat(shifts, ranks[self.order]) + np.arange(self._length)
        return rows_of(self.incidence.matrix[:, shuffle])

    @property
    def width(self) -> int:
        """The bits of the largest state."""
        return int(self.widths.max())

    @cached_property
    def costs(self) -> NDArray[np.float64]:
        """The multiplications of each step. Absurd widths are capped, to stay within doubles."""
        return np.asarray(self.incidence.terms[self.order] * 2.0 ** self.widths[:-1].clip(max=900))

    @property
    def cost(self) -> float:
        """The multiplications of all steps."""
        return float(self.costs.sum())

    @cached_property
    def matrix(self) -> Any:
        """Which parities (rows) each mask (column) flips."""
        rows = [row.positions() for row in self._parities]
        entries, starts = np.concatenate([*rows, np.arange(0)]), np.cumsum([0, *map(len, rows)])
        shape = len(rows), self._length + int(self.incidence.is_output.sum())
        whole = scipy.sparse.csr_array((np.ones(len(entries), bool), entries, starts), shape)
        return whole.tocsc()[:, : self._length]

    def outputs(self) -> dict[int, Bits]:
        """For each parity of the last state, list what is flipped if that parity alone is 1."""
        bits = self.incidence.bits[self.incidence.is_output].tolist()
        # Each of these rows equates a sum of outputs with a parity, or with 0 if no fault flips it.
        sums = {
            index: row.bits << row.start >> self._length
            for index, row in enumerate(self._basis)
            if row.end >= self._length
        }
        columns = (
            sum((total >> j & 1) << i for i, total in enumerate(sums.values()))
            for j in range(len(bits))
        )
        return {
            index: tuple(bit for j, bit in enumerate(bits) if recipe >> j & 1)
            for index, recipe in zip(sums, gf2.eliminate(columns).recipes, strict=True)
            if index < len(self._parities)
        }
