"""What both analyses add up: independent sources of faults, each of which flips some bits."""

from collections.abc import Sequence
from typing import NamedTuple


class Source(NamedTuple):
    """An array of weights, one for each of some faults that exclude each other.

    The fault in row `r` flips the XOR of the masks that the bits of `r` pick.
    """

    value: int
    """Where the weights are among the values of the computation."""
    masks: Sequence[int]
