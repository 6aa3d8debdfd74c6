"""The first level's networks as Stim circuits. Only text is written, so Stim is not needed.

Each `DETECTOR` is a check: postselect on all of them. Observable `i` is bit `i` of the result.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, groupby

import numpy as np

from engine.knill import pauli, sweep
from engine.knill.physics import bell, networks
from engine.knill.physics.circuit import Gate, Measure, Network, Noise, Prepare, Step
from engine.knill.physics.code import DESTINATION, ORIGIN, Code
from engine.knill.physics.models import probabilities
from engine.knill.schedules import resolve
from engine.knill.settings import Settings
from engine.shared import gf2
from engine.shared.errors import InputError, quote

CIRCUITS = {
    "raw-pair": "The encoded Bell pair, before its orientation is randomized.",
    "purification": "All purification steps. Each raw pair has its computed, symmetrized errors.",
    "purified-pair": "All purification steps, with each raw pair built gate by gate. Stim cannot "
    "toss a coin for a pair's orientation, so this is one draw of those that are averaged.",
    "measure-z": "Logical Z measurement, of a block that carries the Bell error.",
    "measure-x": "Logical X measurement, of a block that carries the Bell error.",
    "cnot": "The teleported logical CNOT, on four blocks that carry the Bell error.",
    "hadamard": "The teleported logical Hadamard, on two blocks that carry the Bell error.",
    "decoder": "Decoding with measurement errors, of a block that carries the Bell error.",
}

_BALANCED = sum((pair.bit_count() & 1) << pair for pair in range(256))
_STIM_ROWS = {
    1: [pauli.parse(a) for a in "XYZ"],
    2: [pauli.parse(a + b) for a in "IXYZ" for b in "IXYZ"][1:],
}


def stim_circuit(settings: Settings, name: str, *, orientations: int = _BALANCED) -> str:
    """Write one of `CIRCUITS`, for the first level of `settings`.

    In `purified-pair`, bit `k` of `orientations` exchanges the blocks of raw pair `k`.
    """
    if name not in CIRCUITS:
        raise InputError(f"There is no circuit {quote(name)}. Use {', '.join(CIRCUITS)}.")
    choice = resolve(settings).schedule[0]
    physical = sweep.selected(settings)
    level = sweep.advance(physical, choice, settings, first_level=True)
    code = level.code
    models = physical._asdict() | {"block": level.fit.block}
    if name == "purification":
        models["pair"] = bell.raw_pair(code, physical)
    writer = _Writer(
        {key: probabilities(m).to_doubles()[:, 0].tolist() for key, m in models.items()}
    )

    if name == "raw-pair":
        writer.purified_pair(code, "", orientations=0)
    elif name in ("purification", "purified-pair"):
        writer.purified_pair(code, networks.CYCLE[code.spectator] * settings.cycles, orientations)
    else:
        writer.gadget(networks.first_level_gates(code)[name])
    header = [f"# {CIRCUITS[name]}", f"# Spectator {code.spectator}. Postselect on every detector."]
    return "\n".join([*header, *writer.lines, ""])


class _Writer:
    """Collects lines, and keeps count of measurements. Noise without a model here is left out."""

    def __init__(self, models: Mapping[str, list[float]]) -> None:
        self.models = models
        self.lines: list[str] = []
        self.records = 0
        self.measured: dict[int, int] = {}

    def purified_pair(self, code: Code, bases: str, orientations: int) -> None:
        """Write raw pairs, and a binary tree of purification steps that ends on qubits 0 to 7."""
        pairs = [range(8 * k, 8 * k + 8) for k in range(2 ** len(bases))]
        raw = networks.raw_pair(code).steps
        for k, qubits in enumerate(pairs):
            if "pair" in self.models:
                ideal = [step for step in raw if not isinstance(step, Noise)]
                self.steps([*ideal, Noise("pair", tuple(range(8)), code.pair_generators)], qubits)
            else:
                places = (*DESTINATION, *ORIGIN) if orientations >> k & 1 else range(8)
                self.steps(raw, [qubits[q] for q in places])
        for basis in bases:
            network = networks.purification(code, basis)
            gates = [s for s in network.steps if not (isinstance(s, Noise) and s.model == "pair")]
            for kept, spent in zip(pairs[::2], pairs[1::2], strict=True):
                self.steps(gates, [*kept, *spent])
                for check in network.checks:
                    self.declare("DETECTOR", self.read(pauli.place(check, [*kept, *spent])))
            pairs = pairs[::2]
        for index, stabilizer in enumerate(code.pair_stabilizers):
            self.declare(f"OBSERVABLE_INCLUDE({index})", self.read(stabilizer))

    def gadget(self, network: Network) -> None:
        """Write a network that acts on given blocks, on an input that fixes its every outcome.

        That input is made by measuring the outcomes and running the gates backwards, free of
        error. A reference qubit lets a logical X and a logical Z be read in the same run.
        """
        observables = [*network.outputs, *network.checks]
        qubits = network.width
        for i, j in combinations(range(len(observables)), 2):
            if pauli.anticommutes(observables[i], observables[j]):
                observables[i] |= pauli.place(pauli.Z, [qubits])
                observables[j] |= pauli.place(pauli.X, [qubits])
                qubits += 1
        before = [self.read(observable) for observable in observables]
        self.steps([s for s in reversed(network.steps) if isinstance(s, Gate)], range(qubits))
        self.lines.append("TICK")
        self.steps(network.steps, range(qubits))
        for index, (observable, earlier) in enumerate(zip(observables, before, strict=True)):
            kind = f"OBSERVABLE_INCLUDE({index})" if index < len(network.outputs) else "DETECTOR"
            self.declare(kind, earlier + self.read(observable))

    def steps(self, steps: Iterable[Step], qubits: Sequence[int]) -> None:
        """Write steps, with their qubit `i` on `qubits[i]`."""
        lines = []
        for step in steps:
            match step:
                case Prepare(basis, qubit):
                    lines.append((f"R{basis}", [qubits[qubit]]))
                case Gate(name, targets):
                    lines.append((name, [qubits[q] for q in targets]))
                case Measure(basis, qubit):
                    lines.append((f"M{basis}", [qubits[qubit]]))
                    self.measured[qubits[qubit]] = self.records
                    self.records += 1
                case Noise(model, targets, generators) if model in self.models:
                    lines += _channel(self.models[model], [qubits[q] for q in targets], generators)
        for instruction, group in groupby(lines, key=lambda line: line[0]):
            self.lines.append(" ".join([instruction, *(str(q) for _, on in group for q in on)]))

    def read(self, observable: int) -> list[int]:
        """Return the records whose parity is an observable, measuring it ideally if need be."""
        qubits = pauli.support(observable)
        if all(qubit in self.measured for qubit in qubits):
            return [self.measured[qubit] for qubit in qubits]
        self.lines.append("MPP " + "*".join(_targets(observable)))
        self.records += 1
        return [self.records - 1]

    def declare(self, kind: str, records: Iterable[int]) -> None:
        """Declare a detector or an observable."""
        self.lines.append(
            " ".join([kind, *(f"rec[{record - self.records}]" for record in records)])
        )


def _targets(product: int) -> list[str]:
    return [f"{pauli.LETTERS[pauli.factor(product, q)]}{q}" for q in pauli.support(product)]


def _channel(
    chances: list[float], qubits: list[int], generators: Sequence[int]
) -> list[tuple[str, list[int]]]:
    if rows := _STIM_ROWS.get(len(qubits)):
        arguments = ", ".join(repr(chances[row]) for row in rows)
        return [(f"PAULI_CHANNEL_{len(qubits)}({arguments})", qubits)]
    # A chain of exclusive errors, each with its chance given that none before it has happened.
    left = chances[0] + np.cumsum(chances[:0:-1])[::-1]
    lines = []
    for row, error in enumerate(gf2.span(generators)[1:].tolist(), start=1):
        kind = "CORRELATED_ERROR" if row == 1 else "ELSE_CORRELATED_ERROR"
        targets = " ".join(_targets(pauli.place(error, qubits)))
        lines.append(f"{kind}({float(chances[row] / left[row - 1])!r}) {targets}")
    return [(line, []) for line in lines]
