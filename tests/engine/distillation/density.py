"""A round as it would be run, on density matrices: with real magic states, and real feedback."""

from functools import reduce
from itertools import product

import numpy as np

QUBITS, PARITY, MAGIC = 7, 5, 6
PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}
CNOT = np.eye(4)[[0, 1, 3, 2]]
ZERO, ONE = np.eye(2)
PLUS, MINUS = (ZERO + ONE) / 2**0.5, (ZERO - ONE) / 2**0.5


def phase(eighths):
    return np.diag([1, np.exp(1j * np.pi * eighths / 4)])


def apply(rho, operator, *qubits):
    return mixture(rho, [(1, operator)], qubits)


def mixture(rho, operators, qubits):
    channel = sum(p * np.kron(operator, np.conj(operator)) for p, operator in operators)
    axes = [*qubits, *(QUBITS + qubit for qubit in qubits)]
    flat = np.moveaxis(rho, axes, range(len(axes))).reshape(len(channel), -1)
    mapped = np.einsum("ij,jk->ik", channel, flat).reshape(rho.shape)
    return np.moveaxis(mapped, range(len(axes)), axes)


def noisy(rho, model, *qubits):
    errors = {name: float(p) for name, p in model.items() if name not in ("total", "max")}
    errors["I" * len(qubits)] = 1 - sum(errors.values())
    paulis = [(p, reduce(np.kron, map(PAULIS.get, name))) for name, p in errors.items()]
    return mixture(rho, paulis, qubits)


def one_round(probabilities, input_error):
    """Return the acceptance and the error. A qubit that is not in use is left in |0>."""

    def prepare(rho, state, qubit, model):
        return noisy(apply(rho, np.outer(state, ZERO), qubit), model, qubit)

    def cnot(rho, *qubits):
        return noisy(apply(rho, CNOT, *qubits), probabilities["cnot"], *qubits)

    def measure(rho, basis, qubit):
        rho = noisy(rho, probabilities["meas"], qubit)
        return [apply(rho, np.outer(ZERO, state), qubit) for state in basis]

    def teleport(rho, eighths, qubit, model):
        rho = prepare(rho, phase(eighths) @ PLUS, MAGIC, model)
        return measure(cnot(rho, qubit, MAGIC), (ZERO, ONE), MAGIC)

    def rotate_and_measure(rho, qubit):
        right, inverse = teleport(rho, 1, qubit, {"Z": input_error})
        # The S is charged either way, so where it is not needed a perfect gate cancels it.
        both = apply(right, phase(-2), qubit) + inverse
        right, inverse = teleport(both, 2, qubit, probabilities["prep"])
        return measure(right + apply(inverse, PAULIS["Z"], qubit), (PLUS, MINUS), qubit)

    rho = np.zeros((2,) * 2 * QUBITS, complex)
    rho[(0,) * 2 * QUBITS] = 1
    for qubit in range(5):
        rho = prepare(rho, PLUS, qubit, probabilities["prep"])
    odd = ([q for q in range(5) if not bits[q]] for bits in product((0, 1), repeat=5))
    for qubits in sorted((x for x in odd if len(x) in (3, 5)), key=len):
        rho = prepare(rho, ZERO, PARITY, probabilities["prep"])
        for qubit in qubits:
            rho = cnot(rho, qubit, PARITY)
        plus, minus = rotate_and_measure(rho, PARITY)
        for qubit in qubits:
            minus = apply(minus, PAULIS["Z"], qubit)
        rho = plus + minus
    for check in range(1, 5):
        rho, _ = rotate_and_measure(rho, check)

    def trace(rho):
        return np.trace(rho.reshape(2**QUBITS, -1)).real

    wrong = apply(rho, np.outer(ZERO, MINUS) @ phase(1), 0)
    return trace(rho), trace(wrong) / trace(rho)
