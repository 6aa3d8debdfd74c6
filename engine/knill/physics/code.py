"""The four-qubit error-detecting code, and the Bell pair encoded in two of its blocks."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.knill import pauli
from engine.shared import gf2

LOGICAL_X = pauli.parse("XXII")
LOGICAL_Z = pauli.parse("ZIZI")
READOUT = (LOGICAL_Z, LOGICAL_X)
"""An error flips the first if it holds a logical X, and the second if it holds a logical Z."""
LOGICAL_COSETS = (0b01000, 0b10000, 0b11000)
"""The cosets of the logical errors, which flip no stabilizer."""

PARITIES = (pauli.parse("XXXX"), pauli.parse("ZZZZ"))
ORIGIN, DESTINATION = range(4), range(4, 8)


@dataclass(frozen=True)
class Code:
    """The code with its spectator qubit in one state.

    A coset's number, and a pair's syndrome, has one bit for each operator that the error flips.
    """

    spectator: str
    spectator_stabilizer: int

    @property
    def stabilizers(self) -> tuple[int, ...]:
        """A block's three stabilizers."""
        return (*PARITIES, self.spectator_stabilizer)

    @cached_property
    def pair_stabilizers(self) -> tuple[int, ...]:
        """The Bell pair's eight: the origin's, the destination's, then the two logical ones."""
        return (
            *self.stabilizers,
            *(pauli.place(stabilizer, DESTINATION) for stabilizer in self.stabilizers),
            *(logical | pauli.place(logical, DESTINATION) for logical in (LOGICAL_X, LOGICAL_Z)),
        )

    @cached_property
    def coset_generators(self) -> tuple[int, ...]:
        """An error on a block for each of a coset's five bits."""
        return pauli.flippers((*self.stabilizers, *READOUT), 4)

    @cached_property
    def pair_generators(self) -> tuple[int, ...]:
        """An error on the pair for each of a syndrome's eight bits."""
        return pauli.flippers(self.pair_stabilizers, 8)

    @cached_property
    def coset_members(self) -> NDArray[np.intp]:
        """Column `c` lists the eight Paulis in coset `c`."""
        return gf2.span(self.stabilizers)[:, None] ^ gf2.span(self.coset_generators)

    @cached_property
    def pair_syndrome(self) -> NDArray[np.intp]:
        """Entry `[c1, c2]` is the syndrome of coset `c1` on the origin and `c2` on the other."""
        origin = self.syndromes(self.coset_generators, ORIGIN)
        return origin[:, None] ^ self.syndromes(self.coset_generators, DESTINATION)

    @cached_property
    def coset_pairs(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """`c1` and `c2`, where column `s` lists the four pairs of cosets with syndrome `s`."""
        by_syndrome = np.argsort(self.pair_syndrome, axis=None, kind="stable")
        return np.divmod(by_syndrome.reshape(256, 4).T, 32)

    @cached_property
    def exchanged(self) -> NDArray[np.intp]:
        """Entry `s` is what syndrome `s` becomes when the two blocks change places."""
        return self.syndromes(self.pair_generators, (*DESTINATION, *ORIGIN))

    def syndromes(
        self, generators: tuple[int, ...], qubits: range | tuple[int, ...]
    ) -> NDArray[np.intp]:
        """Tabulate the pair's syndrome for every product of `generators`, placed on `qubits`."""
        errors = (pauli.place(generator, qubits) for generator in generators)
        return gf2.span([pauli.syndrome(error, self.pair_stabilizers) for error in errors])


CODES = {"+": Code("+", pauli.parse("IXIX")), "0": Code("0", pauli.parse("IIZZ"))}
