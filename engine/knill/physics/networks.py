"""Every network of the scheme. `a>b` is a CNOT from control `a` to target `b`.

Errors act after preparations and gates, and before measurements. The whole `{X, Z}` model acts on
a prepared or measured qubit, whatever the basis: the harmless Pauli adds to the no-error weight.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from engine.knill import pauli
from engine.knill.physics.circuit import Gate, Measure, Network, Noise, Prepare, Step
from engine.knill.physics.code import PARITIES, READOUT, Code

# spectator: (prepared in +, prepared in 0, CNOTs before the transversal ones)
_RAW_PAIR = {
    "0": ((0, 3, 4), (1, 2, 5, 6, 7), "0>1 3>2 4>5 4>7 5>6"),
    "+": ((0, 2, 3, 4, 5), (1, 6, 7), "0>1 3>0 2>1 4>6 5>7"),
}
# spectator: (CNOTs, measured in X, measured in Z)
_DECODER = {
    "0": ("0>1 2>3 0>2", (0,), (1, 3)),
    "+": ("0>2 1>3 2>3", (0, 1), (3,)),
}
_DECODED_QUBIT = 2

CYCLE = {"0": "XZ", "+": "ZX"}
"""For each spectator, the bases of the two purification steps that make a cycle."""

_A, _B, _C, _D = (range(start, start + 4) for start in (0, 4, 8, 12))
KEPT, SPENT = range(8), range(8, 16)


@cache
def raw_pair(code: Code) -> Network:
    """Prepare the encoded Bell pair, with no checks."""
    plus, zero, gates = _RAW_PAIR[code.spectator]
    steps = (*_prepare("X", plus), *_prepare("Z", zero), *_cnots(gates), *_transversal(_A, _B))
    return Network(steps, checks=(), outputs=code.pair_stabilizers)


@cache
def purification(code: Code, basis: str) -> Network:
    """Spend one Bell pair to check another. The Z step catches X errors; the X step, Z errors."""
    steps = (
        Noise("pair", tuple(KEPT), code.pair_generators),
        Noise("pair", tuple(SPENT), code.pair_generators),
        *(_transversal(KEPT, SPENT) if basis == "Z" else _transversal(SPENT, KEPT)),
        *_measure(basis, SPENT),
    )
    checks = _on(SPENT, _of_type(basis, code.pair_stabilizers))
    return Network(steps, checks, outputs=code.pair_stabilizers)


@cache
def measurement(code: Code, basis: str) -> Network:
    """Measure a block. Logical preparation is the same, done on a Bell pair's origin."""
    steps = (*_carry(code, _A), *_measure(basis, _A))
    return Network(steps, _of_type(basis, code.stabilizers), _of_type(basis, READOUT))


def _teleported_cnot(first_level: bool) -> tuple[tuple[Step, ...], list[dict[str, range]]]:
    """List the gates of a logical CNOT on blocks A and B, and where its two outputs are read.

    Above the first level, the CNOT error of the level below already includes the Bell measurement.
    Teleporting then only adds the origin block's error.
    """
    control, target, origin_1, origin_2 = _A, _B, _C, _D
    if not first_level:
        views = [{"X": control, "Z": control}, {"X": target, "Z": target}]
        return tuple(_transversal(control, target)), views
    steps = (
        *_transversal(control, origin_1),
        *_transversal(origin_2, target),
        *_transversal(control, target),
        *_measure("X", (*control, *origin_2)),
        *_measure("Z", (*origin_1, *target)),
    )
    return steps, [{"X": control, "Z": origin_1}, {"X": origin_2, "Z": target}]


@cache
def cnot(code: Code, *, first_level: bool) -> Network:
    """Apply a transversal CNOT, and teleport both blocks."""
    gates, views = _teleported_cnot(first_level)
    if first_level:
        steps = (*_carry(code, _A, _B, _C, _D), *gates)
    else:
        steps = (*_carry(code, _A, _B), *gates, *_carry(code, _A, _B))
    return Network(steps, _seen(views, code.stabilizers), _seen(views, READOUT))


@cache
def cnot_before_checks(code: Code, *, first_level: bool) -> Network:
    """Take the joint errors of two `blocks` through the CNOT's gates, with no Bell pair's errors.

    A row, of the input and of the result, is the control's coset plus 32 times the target's.
    """
    gates, views = _teleported_cnot(first_level)
    generators = (*_on(_A, code.coset_generators), *_on(_B, code.coset_generators))
    steps = (Noise("blocks", (*_A, *_B), generators), *gates)
    return Network(steps, checks=(), outputs=_seen(views, (*code.stabilizers, *READOUT)))


@cache
def hadamard(code: Code, *, first_level: bool) -> Network:
    """Apply a transversal Hadamard, and teleport. The spectator's stabilizer cannot be checked."""
    data, origin = _A, _B
    steps: tuple[Step, ...] = (
        *_carry(code, data),
        *(Gate("H", (qubit,)) for qubit in data),
        Gate("SWAP", (1, 2)),
        *_each_qubit("hadamard", data),
    )
    if first_level:
        steps += (*_carry(code, origin), *_transversal(data, origin))
        steps += (*_measure("X", data), *_measure("Z", origin))
    else:
        steps += tuple(_carry(code, data))
    views = [{"X": data, "Z": origin if first_level else data}]
    return Network(steps, _seen(views, PARITIES), _seen(views, READOUT))


@cache
def decoder(code: Code) -> Network:
    """Decode a block to one qubit. `below` is the error that decoding the level below leaves."""
    gates, in_x, in_z = _DECODER[code.spectator]
    steps = (
        *_carry(code, _A),
        *_each_qubit("below", _A),
        *_cnots(gates),
        *_measure("X", in_x),
        *_measure("Z", in_z),
    )
    checks = (
        *(pauli.place(pauli.X, [q]) for q in in_x),
        *(pauli.place(pauli.Z, [q]) for q in in_z),
    )
    return Network(steps, checks, outputs=_on([_DECODED_QUBIT], (pauli.Z, pauli.X)))


def first_level_gates(code: Code) -> dict[str, Network]:
    """Name the networks that act on blocks, as they are at the first level."""
    return {
        "measure-z": measurement(code, "Z"),
        "measure-x": measurement(code, "X"),
        "cnot": cnot(code, first_level=True),
        "hadamard": hadamard(code, first_level=True),
        "decoder": decoder(code),
    }


def _each_qubit(model: str, qubits: Iterable[int]) -> Iterator[Step]:
    return (Noise(model, (qubit,), pauli.generators(1)) for qubit in qubits)


def _prepare(basis: str, qubits: Sequence[int]) -> Iterator[Step]:
    yield from (Prepare(basis, qubit) for qubit in qubits)
    yield from _each_qubit("prep", qubits)


def _measure(basis: str, qubits: Sequence[int]) -> Iterator[Step]:
    yield from _each_qubit("meas", qubits)
    yield from (Measure(basis, qubit) for qubit in qubits)


def _transversal(controls: Iterable[int], targets: Iterable[int]) -> Iterator[Step]:
    for qubits in zip(controls, targets, strict=True):
        yield Gate("CX", qubits)
        yield Noise("cnot", qubits, pauli.generators(2))


def _cnots(gates: str) -> Iterator[Step]:
    controls, targets = zip(*(map(int, gate.split(">")) for gate in gates.split()), strict=True)
    return _transversal(controls, targets)


def _carry(code: Code, *blocks: range) -> Iterator[Step]:
    """Give each block an error from the independent Bell-error model."""
    return (Noise("block", tuple(block), code.coset_generators) for block in blocks)


def _of_type(basis: str, operators: Iterable[int]) -> tuple[int, ...]:
    return tuple(operator for operator in operators if pauli.basis_of(operator) == basis)


def _on(qubits: Sequence[int], operators: Iterable[int]) -> tuple[int, ...]:
    return tuple(pauli.place(operator, qubits) for operator in operators)


def _seen(views: Iterable[dict[str, range]], operators: Sequence[int]) -> tuple[int, ...]:
    """Place operators for each output block, whose view says where X and Z types are read."""
    return tuple(pauli.place(op, view[pauli.basis_of(op)]) for view in views for op in operators)
