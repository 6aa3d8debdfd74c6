"""Reads the last state: which entries are logical errors, after the best possible decoding."""

import copy
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits.faults import Bits
from engine.circuits.running import lanes
from engine.circuits.running.lanes import Planes
from engine.shared import gf2

Addresses = NDArray[np.intp]

BYTES_PER_CLASS = 80
"""The working memory that reading takes, for each value of the observables."""
_CHUNK_BITS = 16
_TIE = 1 - 1e-12


class Readout:
    """Splits an address into a syndrome of the decoded detectors, and a *class* of the observables.

    Attributes:
        detectors: The detectors that are the bits of a syndrome. The other decoded ones follow.
        observables: The observables that are the bits of a class.
        flipped: For each observable that can be wrong, the bits of a class that flip it.
        dropped: For each syndrome, whether the decoder discards it. `None` if it discards none.
    """

    def __init__(self, outputs: Sequence[tuple[int, Bits]], *, decodes: bool) -> None:
        self._decodes = decodes
        self.dropped: NDArray[np.bool_] | None = None
        bits = sorted(
            {bit for _, flips in outputs for bit in flips}, key=lambda b: (b >= 0, abs(b))
        )
        images = (sum(1 << bits.index(bit) for bit in flips) for _, flips in outputs)
        basis, recipes, _ = gf2.eliminate(images)
        addresses = [gf2.combine((address for address, _ in outputs), x) for x in recipes]
        pivots = [bits[row.bit_length() - 1] for row in basis]
        self.observables = [~bit for bit in pivots if bit < 0]
        self.detectors = [bit for bit in pivots if bit >= 0]
        count = len(self.observables)
        self._logical, self._syndrome = addresses[:count], addresses[count:]
        self.flipped = {
            ~bit: recipe
            for i, bit in enumerate(bits)
            if (recipe := sum((row >> i & 1) << j for j, row in enumerate(basis[:count])))
        }

    def dropping(self, syndromes: NDArray[np.bool_]) -> "Readout":
        """Copy, with those syndromes `dropped`."""
        readout = copy.copy(self)
        readout.dropped = syndromes
        return readout

    def chunks(self, state: Planes) -> Iterator[tuple[Addresses, Addresses]]:
        """Yield the decoder's choices for some syndromes, and their addresses by what is left.

        In the addresses, column `s` is a syndrome and row `c` the class that decoding leaves.
        """
        classes, low = gf2.span(self._logical), max(0, _CHUNK_BITS - len(self._logical))
        near = classes[:, None] ^ gf2.span(self._syndrome[:low])
        for far in gf2.span(self._syndrome[low:]):
            addresses, best = near ^ far, np.zeros(near.shape[1], dtype=np.intp)
            if self._decodes:
                weights = lanes.read(state, addresses)
                shares = np.ldexp(weights.mantissa, _below_top(weights))
                # A tie goes to the lowest class, whichever way the rounding fell.
                best = (shares >= shares.max(axis=0) * _TIE).argmax(axis=0)
            yield best, addresses ^ classes[best]

    def parted(self, state: Planes) -> Iterator[tuple[Addresses, Addresses]]:
        """Yield the addresses of `chunks`: those of the syndromes that are kept, and the rest."""
        for index, (best, addresses) in enumerate(self.chunks(state)):
            if self.dropped is None:
                yield addresses, addresses[:, :0]
            else:
                dropped = self.dropped[index * len(best) :][: len(best)]
                yield addresses[:, ~dropped], addresses[:, dropped]

    def classes(self, state: Planes, of: Planes | None = None) -> Wide:
        """Add up each class that decoding leaves, in the state or in values that go with it.

        Class 0 is no error.
        """
        summed = Wide.of(0.0)
        for addresses, _ in self.parted(state):
            summed = summed + lanes.read(of or state, addresses).sum(axis=1)
        return summed

    def errors(self, classes: Wide, observables: int) -> Wide:
        """Add up the weight in which each observable is wrong."""
        index, none = np.arange(len(classes)), Wide.of([0.0])
        sums = {
            recipe: classes[np.bitwise_count(index & recipe) % 2 == 1].sum(keepdims=True)
            for recipe in set(self.flipped.values())
        }
        each = (sums.get(self.flipped.get(i, 0), none) for i in range(observables))
        return Wide.joined([none[:0], *each])


def _below_top(weights: Wide) -> NDArray[np.int32]:
    return np.asarray(np.maximum(weights.exponent - weights.exponent.max(axis=0), -900), np.int32)
