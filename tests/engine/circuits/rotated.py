"""Seeded random circuits with rotations, small enough for a density matrix."""

import random
from decimal import Decimal

import stim

from tests.engine.circuits.reference import CHANNELS, UNITARIES

ANGLES = ("0.25", "-0.25", "0.125", "0.3", "-0.7", "1.75", "0.5", "1", "0.01", "2.6", "0.4999")
FEEDBACK = {
    "X": ("CX {rec} {q}", "XCZ {q} {rec}"),
    "Y": ("CY {rec} {q}", "YCZ {q} {rec}"),
    "Z": ("CZ {rec} {q}", "CZ {q} {rec}"),
}
ARGUMENTS = {name: (len(errors[0]), given) for name, (errors, given) in CHANNELS.items()}
ARGUMENTS |= {"DEPOLARIZE3": (3, 1), "PAULI_CHANNEL_3": (3, 63)}


def rotated_circuit(seed):
    """Write a circuit of one of three shapes. One in five is a Clifford circuit."""
    writer = _Writer(random.Random(seed), clifford=seed % 5 == 4)
    (writer.anything, writer.computed_and_uncomputed, writer.encoded)[seed % 3]()
    return "\n".join(writer.lines)


def _negated(angle):
    return str(-Decimal(angle))


class _Writer:
    def __init__(self, source, *, clifford):
        self.random, self.pick, self.clifford = source, source.choice, clifford
        self.qubits = list(range(self.pick([3, 3, 4])))
        self.lines, self.results = [], 0

    def chance(self, p):
        return self.random.random() < p

    def some(self, count):
        return " ".join(map(str, self.random.sample(self.qubits, count)))

    def product(self, most=3):
        qubits = self.some(self.random.randint(1, most)).split()
        return "*".join(self.pick(["", "", "!"]) + self.pick("XYZ") + q for q in qubits)

    def angle(self):
        return self.pick([*ANGLES, *(f"{self.random.uniform(-2, 2):.5f}" for _ in range(5))])

    def about(self, axis, angle):
        """Spell a rotation about a Pauli product in any way that fits."""
        spellings = [f"R_PAULI({angle}) {axis}", f"SPP[R_PAULI(theta={angle}*pi)] {axis}"]
        letters = "".join(x for x in axis if x in "XYZ")
        if "!" not in axis and letters in ("X", "Y", "Z", "XX", "YY", "ZZ"):
            qubits = " ".join(x[1:] for x in axis.split("*"))
            spellings = [f"R_{letters}({angle}) {qubits}"]
            if len(letters) == 1:
                spellings.append(f"I[R_{letters}(theta={angle}*pi)] {qubits}")
        if angle in ("0.25", "-0.25"):
            dag = "_DAG" if angle == "-0.25" else ""
            spellings = [f"TPP{dag} {axis}", f"SPP{dag}[T] {axis}"]
            if letters == "Z" and "!" not in axis:
                spellings = [f"{x} {axis[1:]}" for x in (f"T{dag}", f"S{dag}[T]", f"S{dag}[T:a]")]
        return self.pick(spellings)

    def rotation(self):
        """Draw a gate that Stim lacks, and its inverse, which is often spelled otherwise."""
        kind = self.pick(["U3", "CH", "CCZ", "CCX", "T", "T", "one", "two", "many", "many"])
        if kind in ("CH", "CCZ", "CCX"):
            return (f"{kind} {self.some(len(kind))}",) * 2
        if kind == "U3":
            (t, p, m), q = (self.angle() for _ in range(3)), self.some(1)
            forms = [
                "U3({}, {}, {})",
                "U({}, {}, {})",
                "I[U3(theta={}*pi, phi={}*pi, lambda={}*pi)]",
            ]
            both = ((t, p, m), map(_negated, (t, m, p)))
            return tuple(f"{self.pick(forms).format(*angles)} {q}" for angles in both)
        letter, angle = self.pick("XYZ"), self.angle()
        if kind == "T":
            axis, angle = self.pick([f"Z{self.some(1)}", self.product()]), self.pick(ANGLES[:2])
        elif kind == "many":
            axis = self.product()
        else:
            axis = "*".join(letter + q for q in self.some(1 + (kind == "two")).split())
        return self.about(axis, angle), self.about(axis, _negated(angle))

    def clifford_gate(self):
        name = self.pick([*UNITARIES, "SPP", "SPP_DAG"])
        data = stim.gate_data(name)
        targets = self.product() if "SPP" in name else self.some(1 + data.is_two_qubit_gate)
        return f"{name} {targets}", f"{data.inverse.name} {targets}"

    def gate(self):
        return self.clifford_gate() if self.clifford or self.chance(0.5) else self.rotation()

    def probability(self, among=1):
        return str(Decimal(self.pick([0, 1, 2, 5, 17, 40])).scaleb(-3 if among < 15 else -4))

    def noise(self, names=(*ARGUMENTS, "E")):
        if (name := self.pick(names)) == "E":
            for link in range(self.random.randint(1, 4)):
                targets = self.product().replace("!", "").replace("*", " ")
                name = "ELSE_CORRELATED_ERROR" if link else "E"
                self.lines.append(f"{name}({self.probability()}) {targets}")
            return
        size, given = ARGUMENTS[name]
        args = ", ".join(self.probability(given) for _ in range(given))
        self.lines.append(f"{name}({args}) {self.some(size)}")
        if name.startswith("HERALDED"):
            self.results += 1
            if self.chance(0.4):
                self.lines.append("DETECTOR rec[-1]")
            elif self.chance(0.5):
                self.feed_back(self.pick("XYZ"), self.some(1))

    def measure(self, name, targets, noisy=0.5):
        flip = f"({self.probability()})" if self.chance(noisy) else ""
        self.lines.append(f"{name}{flip} {targets}")
        self.results += 1
        return self.results - 1

    def inverted(self, qubits):
        return " ".join(self.pick(["", "", "!"]) + q for q in str(qubits).split())

    def feed_back(self, letter, qubit, back=1):
        self.lines.append(self.pick(FEEDBACK[letter]).format(rec=f"rec[-{back}]", q=qubit))

    def declare(self, name, results):
        self.lines.append(" ".join([name, *(f"rec[{x - self.results}]" for x in results)]))

    def any_measurement(self):
        basis = self.pick("XYZ")
        choices = [
            (self.pick(["M", "MR"]) + basis.strip("Z"), self.inverted(self.some(1))),
            (f"M{basis}{basis}", self.inverted(self.some(2))),
            ("MPP", self.product()),
            ("MPAD", self.pick("01")),
        ]
        return self.measure(*self.random.choices(choices, [4, 2, 2, 1])[0])

    def anything(self):
        """Do anything in any order. Most parities are then uncertain."""
        for _ in range(self.random.randint(8, 18)):
            kind = self.random.choices("gnmrfl", [8, 4, 3, 1, 2, 1])[0]
            if kind == "g":
                self.lines.append(self.gate()[0])
            elif kind == "n":
                self.noise()
            elif kind == "m":
                self.any_measurement()
            elif kind == "r":
                self.lines.append(f"R{self.pick(['', 'X', 'Y'])} {self.some(1)}")
            elif kind == "f" and self.results:
                self.feed_back(self.pick("XYZ"), self.some(1), self.random.randint(1, self.results))
            elif kind == "l":
                self.lines += ["REPEAT 2 {", self.gate()[0]]
                self.noise(["DEPOLARIZE1", "E"])
                self.any_measurement()
                self.feed_back(self.pick("XYZ"), self.some(1))
                self.lines += ["OBSERVABLE_INCLUDE(0) rec[-1]", "}"]
                self.results += 1
        for qubit in self.qubits:
            self.measure(self.pick(["M", "M", "MX", "MY"]), qubit)
        names = ["DETECTOR"] * self.random.randint(1, 3)
        for name in names + [f"OBSERVABLE_INCLUDE({self.pick([0, 1])})" for _ in range(2)]:
            self.declare(name, self.random.sample(range(self.results), self.pick([1, 1, 2, 3])))

    def computed_and_uncomputed(self):
        """Scramble, check or teleport by way of one more qubit, and unscramble."""
        bases, helper = [self.pick(["X", "Y", "Z"]) for _ in self.qubits], len(self.qubits)
        self.lines += [f"R{basis.strip('Z')} {q}" for q, basis in enumerate(bases)]
        gates = [self.gate() for _ in range(self.random.randint(2, 6))]
        forwards, backwards = [x for x, _ in gates], [x for _, x in reversed(gates)]
        self.noisily(forwards)
        if self.chance(0.5):
            qubit = self.pick(self.qubits)
            self.lines += [f"RX {helper}", *backwards, f"C{bases[qubit]} {helper} {qubit}"]
            self.noisily(forwards)
            self.declare("DETECTOR", [self.measure("MX", self.inverted(helper))])
        else:
            qubit = self.pick(self.qubits)
            self.lines.append(f"RX {helper}")
            self.measure("MZZ", f"{qubit} {helper}")
            self.feed_back("X", helper)
            self.measure("MRX", qubit)
            self.feed_back("Z", helper)
            self.lines.append(f"SWAP {qubit} {helper}")
        self.noisily(backwards)
        if not self.clifford:
            self.flip_or_overshoot(bases)
        results = [self.measure(f"M{x.strip('Z')}", self.inverted(q)) for q, x in enumerate(bases)]
        self.random.shuffle(results)
        self.declare("OBSERVABLE_INCLUDE(0)", results[:1])
        self.declare(self.pick([f"OBSERVABLE_INCLUDE({k})" for k in (0, 1)]), results[1:2])
        for result in results[2:]:
            self.declare("DETECTOR", [result, *results[: self.pick([0, 0, 1])]])

    def flip_or_overshoot(self, bases):
        """Turn a qubit over in several steps, or a little, or leave it."""
        qubit = self.pick(self.qubits)
        axis = self.pick("XYZ".replace(bases[qubit], "")) + str(qubit)
        angles = self.pick([(), ("0.25",) * 4, ("0.3", "0.7"), ("0.03",), ("1e-4",), ("0.999",)])
        self.lines += [self.about(axis, angle) for angle in angles]

    def noisily(self, lines):
        for line in lines:
            self.lines.append(line)
            if self.chance(0.4):
                self.noise()

    def encoded(self):
        """Turn a code's logical qubit there and back, between checks. Distances are higher."""
        checks, x, z, names = self.pick(
            [
                (["ZZ_", "_ZZ"], "XXX", "Z__", ["X_ERROR", "Y_ERROR"]),
                (["XXXX", "ZZZZ", "ZZ__"], "XX__", "Z_Z_", ["DEPOLARIZE1", "HERALDED_ERASE"]),
                (["XZZX_", "_XZZX", "X_XZZ", "ZX_XZ"], "XXXXX", "ZZZZZ", ["DEPOLARIZE1"]),
            ]
        )
        x, z, self.qubits = stim.PauliString(x), stim.PauliString(z), list(range(len(x)))
        checks = [stim.PauliString(check) for check in checks]
        tableau = stim.Tableau.from_stabilizers([*checks, z])
        self.lines += str(tableau.to_circuit()).splitlines()

        def spelled(pauli):
            letters = "*".join(f"{'_XYZ'[pauli[q]]}{q}" for q in pauli.pauli_indices())
            return letters if pauli.sign == 1 else f"!{letters}"

        def logical():
            return spelled(self.pick([x, z, 1j * x * z]) * self.pick([*checks, x * x]))

        angles = ["0.5", "1"] if self.clifford else ANGLES
        turns = [(logical(), self.pick(angles)) for _ in range(self.random.randint(1, 3))]
        self.lines += [self.about(axis, angle) for axis, angle in turns]
        for _ in range(self.random.randint(2, 7)):
            self.noise(names)
        if self.chance(0.4):
            self.lines.append(self.about(self.product(1), "0.5" if self.clifford else "0.02"))
        for check in checks:
            self.declare("DETECTOR", [self.measure("MPP", spelled(check))])
        self.lines += [self.about(axis, _negated(angle)) for axis, angle in reversed(turns)]
        self.declare("OBSERVABLE_INCLUDE(0)", [self.measure("MPP", spelled(z), noisy=0)])
