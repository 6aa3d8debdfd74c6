"""What can go wrong in a circuit, and what each fault flips."""

from decimal import Decimal
from typing import NamedTuple

from engine.circuits.program import Channel

Bits = tuple[int, ...]
"""Some observables and detectors. Observable `i` is bit `~i`, and detector `j` is bit `j`.

The bits above the detectors' are *hidden*: the method adds them, and always postselects them.
"""


class Location(NamedTuple):
    """One noise channel on one group of targets. Locations err independently.

    Attributes:
        name: Its instruction's name and tag, which it shares with the rest of its source.
        flips: What each of the channel's generators flips.
    """

    line: int
    name: str
    targets: str
    channel: Channel
    flips: tuple[Bits, ...]


class Fixed(NamedTuple):
    """What is added up as a location is, but is not noise: a rotation, a coin or a sign.

    Attributes:
        time: Where it belongs among the locations.
        weights: That of each product of its generators, by the binary number that picks them.
        flips: What each generator flips.
    """

    time: float
    weights: tuple[Decimal, ...]
    flips: tuple[Bits, ...]


class Webs(NamedTuple):
    """What rotations and random results add to the noise. See `reading/webs.py`.

    Attributes:
        rotations: The first generator flips the webs that anticommute with the axis. The second,
            if there is one, flips those that pick it up.
        coins: For each parity that is random given the others, what it flips, itself first.
        minus: The webs whose sign is minus.
    """

    rotations: tuple[Fixed, ...] = ()
    coins: tuple[Fixed, ...] = ()
    minus: frozenset[int] = frozenset()

    @property
    def signed(self) -> bool:
        """Whether terms can cancel."""
        return any(len(rotation.flips) > 1 for rotation in self.rotations)


class Faults(NamedTuple):
    """Every location of a circuit.

    Attributes:
        detectors: How many there are.
        marked: The detectors whose fourth coordinate is not 0.
        ones: The detectors and observables that are certainly 1 without noise, and count from it.
        uncertain: Those that have no certain value without noise, and count from 0.
        webs: `None` if the gates are Clifford and no detector or observable is random.
    """

    locations: tuple[Location, ...]
    detectors: int
    observables: int
    marked: frozenset[int]
    ones: Bits = ()
    uncertain: Bits = ()
    webs: Webs | None = None
