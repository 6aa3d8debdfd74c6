"""Pauli products without their phases.

A product is an `int` with two bits per qubit, X in the lower and Z in the upper, so multiplying
is XOR. The same number is the product's row in an error model: I, X, Z, Y are rows 0 to 3.
"""

from collections.abc import Iterable, Sequence

from engine.shared import gf2

LETTERS = "IXZY"
X, Z, Y = 1, 2, 3


def parse(name: str) -> int:
    """Read a product such as `"XXII"`. The first letter is on qubit 0."""
    return sum(LETTERS.index(letter) << 2 * qubit for qubit, letter in enumerate(name))


def name(product: int, qubits: int) -> str:
    """Write a product out.

    >>> name(parse("XXII") ^ parse("ZIZI"), 4)
    'YXZI'
    """
    return "".join(LETTERS[factor(product, qubit)] for qubit in range(qubits))


def factor(product: int, qubit: int) -> int:
    """Return the Pauli on one qubit."""
    return product >> 2 * qubit & 3


def support(product: int) -> list[int]:
    """List the qubits that a product acts on."""
    return [qubit for qubit in range((product.bit_length() + 1) // 2) if factor(product, qubit)]


def place(product: int, qubits: Iterable[int]) -> int:
    """Move a product from qubits 0, 1, ... to `qubits`."""
    return sum(factor(product, source) << 2 * qubit for source, qubit in enumerate(qubits))


def generators(qubits: int) -> tuple[int, ...]:
    """List X and Z on each qubit in turn."""
    return tuple(1 << bit for bit in range(2 * qubits))


def _x_bits(product: int) -> int:
    return product & (1 << 2 * product.bit_length()) // 3


def basis_of(product: int) -> str:
    """Tell whether a CSS operator is of type `"X"` or `"Z"`."""
    return "X" if _x_bits(product) else "Z"


def anticommutes(first: int, second: int) -> bool:
    """Tell whether two products anticommute."""
    return bool(_x_bits((first & second >> 1) ^ (first >> 1 & second)).bit_count() & 1)


def syndrome(error: int, observables: Iterable[int]) -> int:
    """Return the bits of the observables that `error` flips; the first observable is bit 0."""
    return sum(anticommutes(error, seen) << bit for bit, seen in enumerate(observables))


def flippers(observables: Sequence[int], qubits: int) -> tuple[int, ...]:
    """Find, for each of some independent observables, an error that flips it alone."""
    return tuple(gf2.eliminate(syndrome(g, observables) for g in generators(qubits)).recipes)


def through_cnot(product: int, control: int, target: int) -> int:
    """Conjugate by a CNOT: X spreads to the target, and Z to the control."""
    x, z = factor(product, control) & X, factor(product, target) & Z
    return product ^ x << 2 * target ^ z << 2 * control


def through_hadamard(product: int, qubit: int) -> int:
    """Conjugate by a Hadamard: X and Z change places."""
    return product ^ Y << 2 * qubit if factor(product, qubit) in (X, Z) else product


def through_swap(product: int, first: int, second: int) -> int:
    """Conjugate by an exchange of two qubits."""
    difference = factor(product, first) ^ factor(product, second)
    return product ^ difference << 2 * first ^ difference << 2 * second
