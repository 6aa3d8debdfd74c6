"""What the search for failing sets returns."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from engine.shared.display import Row, Tabular

MOST_GROUPS = 100
"""Each lists all its faults, so more would make a result very large."""


@dataclass(frozen=True, kw_only=True)
class Fault(Tabular):
    """One outcome of one location.

    Attributes:
        line: Its line in the file. A link of a chain has its own, and added noise has its gate's.
        targets: The location's targets, or the link's.
        pauli: A letter for each target, as in `XI`; or `flipped result`, `heralded X`,
            `herald alone`, or `error` in a detector error model.
        name: Its source: the instruction's name and tag.
        location: The location's number, in the order that they run.
        repetition: If the line runs several times on these targets, which time, from 1.
    """

    line: int
    targets: str
    pauli: str
    name: str
    location: int
    repetition: int | None
    probability: Decimal

    def __str__(self) -> str:
        repetition = f" (repetition {self.repetition})" if self.repetition else ""
        return f"line {self.line}{repetition}: {self.pauli} on {self.targets}"


@dataclass(frozen=True, kw_only=True)
class FailingSet(Tabular):
    """Faults that together are accepted and wrong, and of which no part is.

    Attributes:
        probability: The product of the faults' own.
        chance: That of being accepted and wrong, given just these faults. Rotations and random
            parities lower it.
        weight: The product of those two, by which sets are ranked.
        faults: In the order that they run. There are none if the circuit fails without noise.
    """

    probability: Decimal
    chance: Decimal
    weight: Decimal
    faults: tuple[Fault, ...]

    @property
    def text(self) -> str:
        """The faults, in one line."""
        return "; ".join(map(str, self.faults))

    def _flat(self) -> Iterator[Row]:
        yield vars(self) | {"faults": self.text}


@dataclass(frozen=True, kw_only=True)
class EquivalentFaults:
    """All the faults that flip the same detectors and observables.

    Attributes:
        detectors: Those that they flip.
        reverses_rotations: Whether they also turn some rotations the other way, and all the same
            ones in effect. That can change the flips.
        probability: The sum of the faults' own.
        faults: The likeliest first.
    """

    detectors: tuple[int, ...]
    observables: tuple[int, ...]
    reverses_rotations: bool
    probability: Decimal
    faults: tuple[Fault, ...]


@dataclass(frozen=True, kw_only=True)
class FailingGroup(Tabular):
    """The failing sets that take one fault from each member, and no two from one location.

    Attributes:
        probability: The sum of the sets' own.
        chance: That of being accepted and wrong, which they share.
        weight: The product of those two, by which groups are ranked.
        sets: How many there are.
    """

    probability: Decimal
    chance: Decimal
    weight: Decimal
    sets: int
    members: tuple[EquivalentFaults, ...]

    def _flat(self) -> Iterator[Row]:
        yield vars(self) | {"members": len(self.members)}


@dataclass(frozen=True, repr=False)
class Failures(Tabular):
    """The likeliest ways to fail, the likeliest first. None that is left out is likelier.

    It can be indexed as its `sets` can, like the list that the JSON has in its place.

    Attributes:
        groups: As many as the sets that were asked for, up to `MOST_GROUPS`.
        notes: Say so if a list is short because its search was given up, or could mislead. Without
            a note, a list that is short has all that there are.
    """

    sets: tuple[FailingSet, ...] = ()
    groups: tuple[FailingGroup, ...] = ()
    notes: tuple[str, ...] = ()

    def __getitem__(self, index: int) -> FailingSet:
        return self.sets[index]

    def __len__(self) -> int:
        return len(self.sets)

    def __bool__(self) -> bool:
        return True  # That nothing fails is an answer too.

    def _headline(self) -> Row:
        return {"sets": len(self.sets), "groups": len(self.groups)}

    def _flat(self) -> Iterator[Row]:
        return (row for found in self.sets for row in found._flat())

    def _remarks(self) -> tuple[str, ...]:
        return self.notes
