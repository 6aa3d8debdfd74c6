"""Random circuits, and their analysis by brute force in fractions. None of it uses the engine.

What a fault flips is found by running the circuit in Stim with that fault alone, made certain.
"""

import math
import random
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import stim

QUBITS = (0, 2, 3, 70)
UNITARIES = sorted(
    name
    for name, gate in stim.gate_data().items()
    if gate.is_unitary and not gate.takes_pauli_targets
)


class Piece(NamedTuple):
    """Some lines: as they are written, without noise, and with each fault and its probability."""

    text: str
    quiet: str
    faults: tuple = ()


def ideal(text):
    return Piece(text, text)


class RandomCircuit:
    """Prepares, scrambles, checks, unscrambles and measures, twice, with noise of every kind."""

    def __init__(self, seed):
        self.random, self.pieces = random.Random(seed), []
        self.add("QUBIT_COORDS(1, 2) 70", "TICK", "SHIFT_COORDS(1)", "I_ERROR(0.5) 0")
        self.add("II_ERROR(0.5) 0 2", "CZ sweep[3] 2")
        for _ in range(2):
            self.episode()
        checks = list(stim.Circuit(self.quiet()).missing_detectors())
        self.random.shuffle(checks)
        for index, check in enumerate(checks):
            targets = str(check).removeprefix("DETECTOR")
            self.add(f"OBSERVABLE_INCLUDE({index + 1}){targets}" if index < 2 else str(check))
        self.detectors = len(checks) - 2

    def __str__(self):
        return "\n".join(piece.text for piece in self.pieces)

    def quiet(self):
        return "\n".join(piece.quiet for piece in self.pieces)

    def add(self, *lines):
        self.pieces += map(ideal, lines)

    def episode(self):
        basis, pick = self.random.choice("XYZ"), self.random.choice
        self.add(f"R{basis} {' '.join(map(str, QUBITS))}")
        self.result(f"M{basis}{basis}", " ".join(self.some(2)))
        gates = [self.gate() for _ in range(5)]
        for gate in gates:
            self.add(gate)
            self.noise()
        simulator = stim.TableauSimulator()
        simulator.do(stim.Circuit(self.quiet()))
        stabilizer = pick([x for x in simulator.canonical_stabilizers() if self.on(x)])
        self.result("MPP", "*".join(f"{'_XYZ'[stabilizer[q]]}{q}" for q in self.on(stabilizer)))
        self.add(pick(["CX rec[-1] 0", "CY rec[-1] 2", "CZ 3 rec[-1]", "XCZ 70 rec[-1]"]))
        self.add(str(stim.Circuit("\n".join(gates)).inverse()))
        self.result("MPAD", pick("01"))
        self.add(f"OBSERVABLE_INCLUDE(0) {basis}{QUBITS[0]}")
        for qubit in QUBITS[1:]:
            self.result(pick(["M", "MR"]) + basis, pick(["", "!"]) + str(qubit))

    def on(self, paulis):
        return [qubit for qubit in QUBITS if paulis[qubit]]

    def some(self, count):
        return [str(qubit) for qubit in self.random.sample(QUBITS, count)]

    def paulis(self):
        return [self.random.choice("XYZ") + q for q in self.some(self.random.randint(1, 3))]

    def gate(self):
        name = self.random.choice([*UNITARIES, "SPP", "SPP_DAG"])
        if name.startswith("SPP"):
            return f"{name} {'*'.join(self.paulis())}"
        return f"{name} {' '.join(self.some(1 + stim.gate_data(name).is_two_qubit_gate))}"

    def chances(self, count):
        return [Fraction(self.random.choice([0, 1, 2, 5, 17, 40]), 1000) for _ in range(count)]

    def result(self, name, targets):
        (p,) = self.chances(1)
        faults = ((p, f"{name}(1) {targets}"),)
        self.pieces.append(Piece(f"{name}({float(p)}) {targets}", f"{name} {targets}", faults))

    def noise(self):
        name = self.random.choice([*CHANNELS, "E"])
        tag = self.random.choice(["", "[a]"])
        if name == "E":
            lines, faults, left = [], [], 1
            for p in self.chances(self.random.randint(1, 6)):
                targets = " ".join(self.paulis())
                lines.append(f"{'ELSE_CORRELATED_ERROR' if lines else 'E'}({float(p)}) {targets}")
                faults.append((left * p, f"E(1) {targets}"))
                left *= 1 - p
            self.pieces.append(Piece("\n".join(lines), "", tuple(faults)))
            return
        errors, given = CHANNELS[name]
        qubits, args = self.some(len(errors[0])), self.chances(given)
        herald = name.startswith("HERALDED")
        faults = tuple(
            (
                args[index % given] * given / len(errors),
                "E(1) "
                + " ".join(p + q for p, q in zip(error, qubits, strict=True) if p != "I")
                + "\nMPAD(1) 0" * herald,
            )
            for index, error in enumerate(errors)
        )
        text = f"{name}{tag}({', '.join(str(float(p)) for p in args)}) {' '.join(qubits)}"
        self.pieces.append(Piece(text, "MPAD 0" * herald, faults))

    def flips(self, index, fault):
        """Run the circuit with one fault. Return the detectors and the observables, as numbers."""
        lines = [fault if i == index else piece.quiet for i, piece in enumerate(self.pieces)]
        sampler = stim.Circuit("\n".join(lines)).compile_detector_sampler()
        shot = sampler.sample(1, separate_observables=True, bit_packed=True)
        return tuple(int.from_bytes(part.tobytes(), "little") for part in shot)

    def locations(self):
        """List each location's faults, as their probability, detectors and observables."""
        return [
            [(p, *self.flips(index, fault)) for p, fault in piece.faults if p]
            for index, piece in enumerate(self.pieces)
            if any(p for p, _ in piece.faults)
        ]


_PAIRS = ["".join(pair) for pair in product("IXYZ", repeat=2)][1:]
# name: (its errors, its number of arguments)
CHANNELS = {
    "X_ERROR": ("X", 1),
    "Y_ERROR": ("Y", 1),
    "Z_ERROR": ("Z", 1),
    "DEPOLARIZE1": ("XYZ", 1),
    "DEPOLARIZE2": (_PAIRS, 1),
    "PAULI_CHANNEL_1": ("XYZ", 3),
    "PAULI_CHANNEL_2": (_PAIRS, 15),
    "HERALDED_ERASE": ("IXYZ", 1),
    "HERALDED_PAULI_CHANNEL_1": ("IXYZ", 4),
}


def distribution(locations, scale=1):
    """Find the probability of each value of the detectors and observables, over one denominator."""
    state, denominator = {(0, 0): 1}, 1
    for faults in locations:
        unit = math.lcm(*((p * scale).denominator for p, *_ in faults))
        weights = Counter({(0, 0): unit})
        for p, *flips in faults:
            weights[tuple(flips)] += int(p * scale * unit)
            weights[0, 0] -= int(p * scale * unit)
        new = defaultdict(int)
        for (d, o), weight in weights.items():
            for (detectors, observables), before in state.items():
                new[detectors ^ d, observables ^ o] += before * weight
        state, denominator = new, denominator * unit
    return state, denominator


def outcome(distribution, postselected, detectors):
    """Find the acceptance, the logical error, and the error of each of three observables."""
    (state, denominator), checks = distribution, sum(1 << d for d in postselected)
    by_syndrome = defaultdict(dict)
    for (syndrome, observables), weight in state.items():
        if not syndrome & checks:
            by_syndrome[syndrome][observables] = weight
    left = Counter()
    for weights in by_syndrome.values():
        guess = max(weights, key=weights.get) if len(postselected) < detectors else 0
        left.update({observables ^ guess: weight for observables, weight in weights.items()})
    accepted = left.total()
    each = [Fraction(sum(w for o, w in left.items() if o >> i & 1), accepted) for i in range(3)]
    return Fraction(accepted, denominator), Fraction(accepted - left[0], accepted), each
