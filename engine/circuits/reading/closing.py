"""Finds a basis of the closed webs, in one walk from a circuit's end to its start.

Each web is named by a bit. One that starts at a detector or an observable has its bit, and includes
no other parity that has a web. One that starts at a rotation is hidden, and includes none at all.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from engine.circuits.reading.paulis import Pauli, Step, Walk
from engine.shared.errors import InputError

Mark = tuple[str, int]
"""What a web can do: include a `parity`, `anticommute` with a rotation's axis, or `pick` it up."""

_LEAST_BETWEEN_TIDYING = 8
_ROOM, _WEBS_A_ROTATION = 500_000, 300
"""How often webs may meet rotations: in all, and for each. Time goes with that number."""


class ClosedWebs(Walk):
    """Starts a web wherever one can start, and combines them so that all stay closed.

    Attributes:
        marks: What each web does.
        holders: The webs that have each mark.
    """

    def __init__(self, steps: Sequence[Step], first_hidden: int) -> None:
        """Find the webs. The one that starts at rotation `n` is bit `first_hidden + n`."""
        super().__init__()
        self.marks: dict[int, set[Mark]] = {}
        self.holders = defaultdict[Mark, set[int]](set)
        self._first_hidden, self._born = first_hidden, dict[int, int]()
        self._until_tidying, self._room = _LEAST_BETWEEN_TIDYING, _ROOM
        self.run(steps)
        self._drop_idle_axes()
        self._drop_odd()

    def including(self, parity: int) -> set[int]:
        """Start a parity's web, unless an earlier part of the same observable has."""
        if parity not in self._born:
            self._start(parity, ("parity", parity))
        return set(self.holders["parity", parity])

    def picking_up(self, number: int, anticommuting: set[int]) -> set[int]:
        """Start a hidden web, which picks up this axis alone, if any web anticommutes with it."""
        if not anticommuting:
            return set()
        self.holders["anticommute", number] = anticommuting
        for web in anticommuting:
            self.marks[web].add(("anticommute", number))
        self._room += _WEBS_A_ROTATION - len(anticommuting)
        if self._room < 0:
            raise InputError(
                f"The circuit is too wide to read: {len(anticommuting):,} checks and products of "
                "rotations reach back through one rotation, and hundreds through each of many "
                "others. Compare each result with a recent one, or use fewer rotations."
            )
        self._until_tidying -= 1
        if not self._until_tidying:
            self._until_tidying = max(_LEAST_BETWEEN_TIDYING, self._tidy())
        self._start(self._first_hidden + number, ("pick", number))
        return {self._first_hidden + number}

    def exclude(self, operators: set[int]) -> None:
        """Give up one of some webs, after adding it to the others. A young one keeps them short."""
        if operators:
            web = self._youngest(operators)
            self._add(web, set(operators))
            del self.marks[web]

    def _probe(self, number: int, pauli: Pauli, result: int | None) -> None:
        pass

    def _start(self, web: int, mark: Mark) -> None:
        self._born[web], self.marks[web], self.holders[mark] = len(self._born), {mark}, {web}

    def _youngest(self, webs: set[int]) -> int:
        """Pick a hidden web if there is one. To give up any other makes its parity random."""
        return max(webs, key=lambda web: (web >= self._first_hidden, self._born[web]))

    def _rows(self) -> Iterator[set[int]]:
        return chain(self.xs.values(), self.zs.values(), self.pending.values())

    def _add(self, web: int, others: set[int]) -> None:
        for row in chain(self._rows(), [self.odd]):
            if web in row:
                row ^= others
        self._add_marks(web, others)

    def _add_marks(self, web: int, others: set[int]) -> None:
        marks = set(self.marks[web])
        for mark in marks:
            self.holders[mark] ^= others
        for other in others:
            self.marks[other] ^= marks

    def _tidy(self) -> int:
        """End each web that younger hidden ones can cancel, and count those that go on.

        Without this, every web of a long circuit would reach back to its start.
        """
        operators = defaultdict[int, int](int)
        for position, row in enumerate(self._rows()):
            for web in row:
                operators[web] |= 1 << position
        pivots, ended = dict[int, tuple[int, set[int]]](), set[int]()
        for web in sorted(operators, key=lambda web: -self._born[web]):
            operator, used = operators[web], set[int]()
            while pivot := pivots.get(operator.bit_length()):
                operator, used = operator ^ pivot[0], used ^ pivot[1]
            if not operator:
                ended.add(web)
                for other in used:
                    self._add_marks(other, {web})
                if len(used & self.odd) % 2:
                    self.odd ^= {web}
            elif web >= self._first_hidden:
                pivots[operator.bit_length()] = operator, used | {web}
        for row in self._rows():
            row.difference_update(row & ended)
        return len(operators) - len(ended)

    def _drop_idle_axes(self) -> None:
        """Let no web pick up an axis with which all commute. Those that do weigh nothing."""
        waiting = [number for kind, number in self.holders if kind == "pick"]
        while waiting:
            number = waiting.pop()
            if not self.holders["anticommute", number] and (webs := self.holders["pick", number]):
                changed = self.marks[self._youngest(webs)]
                waiting += sorted(number for kind, number in changed if kind == "anticommute")
                self.exclude(webs)

    def _drop_odd(self) -> None:
        """Keep the webs whose phase is real. Each odd one is paired with a neighbour in time."""
        hidden = sorted(
            (w for w in self.odd if w >= self._first_hidden), key=self._born.__getitem__
        )
        if hidden:
            for web in sorted(self.odd.difference(hidden)):
                nearest = bisect(hidden, self._born[web], key=self._born.__getitem__)
                self._add(hidden[min(nearest, len(hidden) - 1)], {web})
            for older, younger in pairwise(hidden):
                self._add(younger, {older})
        self.exclude(self.odd)
