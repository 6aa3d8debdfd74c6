"""What can go wrong in a circuit, and what each fault flips."""

from typing import NamedTuple

from engine.circuits.program import Channel

Bits = tuple[int, ...]
"""Some observables and detectors. Observable `i` is bit `~i`, and detector `j` is bit `j`."""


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


class Faults(NamedTuple):
    """Every location of a circuit.

    Attributes:
        detectors: How many there are.
        marked: The detectors whose fourth coordinate is not 0.
        ones: The detectors and observables that are certain to be 1 without noise. Only a circuit
            with rotations needs to list them, since Stim knows them for any other.
        uncertain: Those that are not certain without noise, and so count from 0.
    """

    locations: tuple[Location, ...]
    detectors: int
    observables: int
    marked: frozenset[int]
    ones: Bits = ()
    uncertain: Bits = ()
