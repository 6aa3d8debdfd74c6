"""A density-matrix simulator for a few qubits, good to some 240 digits. It does not use the engine.

It runs forwards, and keeps one density matrix for each value of the detectors and observables so
far. A matrix is held as its expectation of each Pauli string, which leaves most entries out.
"""

import re
from collections import Counter, defaultdict
from decimal import Context, Decimal, localcontext
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import mpmath
import stim

DIGITS = Context(prec=250)
NOTHING = Decimal("1e-220")
"""What is smaller than this was 0 before rounding."""
mp = mpmath.mp.clone()
mp.dps = DIGITS.prec

_LINE = re.compile(r"(\w+)(?:\[(.*?)\])?(?:\((.*?)\))?(.*)")
_MEASUREMENT = re.compile(r"(?=[MR])(M?)(R?)(X|Y|Z|XX|YY|ZZ|PP|PAD|)")
_CONTROLLED = re.compile(r"([XYZ]?)C([XYZ])")
_SIZES = {"CH": 2, "CCZ": 3, "CCX": 3, "R_XX": 2, "R_YY": 2, "R_ZZ": 2}
_SIZES |= {"DEPOLARIZE3": 3, "PAULI_CHANNEL_3": 3}
_ANGLES = {"T": "0.25", "TPP": "0.25", "SPP": "0.5"}
_SILENT = ("TICK", "QUBIT_COORDS", "SHIFT_COORDS", "DETECTOR", "OBSERVABLE_INCLUDE")


class Step(NamedTuple):
    """One instruction on one group of targets."""

    line: int
    name: str
    args: tuple
    targets: tuple


class Outcome(NamedTuple):
    """What a user is told. `tied` says that the decoder had to choose between equals."""

    acceptance: Decimal
    discard: Decimal
    logical_error: Decimal | None
    observables: tuple
    tied: bool


def _steps(lines):
    """Unroll the numbered lines, up to the end of their block."""
    for number, line in lines:
        if (line := line.split("#")[0].strip()) == "}":
            return
        if line.startswith("REPEAT"):
            yield from list(_steps(lines)) * int(line.split()[1])
        elif line:
            name, tag, args, targets = _LINE.fullmatch(line).groups()
            if tag and tag.split(":")[0] == "T":
                name = name.replace("S", "T", 1)
            elif tag and "(" in tag:
                sign = "-" if name == "SPP_DAG" else ""
                name = tag.split("(")[0]
                args = ",".join(sign + x for x in re.findall(r"=(.*?)\*pi", tag))
                args = args.replace("--", "")
            args, targets = tuple(map(Decimal, args.split(",") if args else ())), targets.split()
            if name in (*_SILENT, "E", "ELSE_CORRELATED_ERROR"):
                yield Step(number, name, args, tuple(targets))
                continue
            paired = name in stim.gate_data() and stim.gate_data(name).is_two_qubit_gate
            size = _SIZES.get(name, 1 + paired)
            for start in range(0, len(targets), size):
                yield Step(number, name, args, tuple(targets[start : start + size]))


def _string(letters, qubits, count):
    return "".join(
        dict(zip(map(int, qubits), letters, strict=True)).get(q, "I") for q in range(count)
    )


def _product(targets, count):
    """Read Pauli targets as one string, and whether it is negated."""
    factors = re.findall(r"([XYZ])(\d+)", " ".join(targets))
    return _string(*zip(*factors, strict=True), count), "".join(targets).count("!") % 2


def _plain(pauli):
    return "".join("IXYZ"[x] for x in pauli)


@cache
def _times(first, second):
    found = stim.PauliString(first) * stim.PauliString(second)
    return _plain(found), found.sign


@cache
def _sign(first, second):
    return 1 if stim.PauliString(first).commutes(stim.PauliString(second)) else -1


def _matrix(name, args):
    """Write a gate's matrix as textbooks do, with its first qubit as the highest bit."""
    if name in ("U", "U3"):
        theta, phi, lam = (mp.mpf(str(x)) for x in args)
        c, s, p, q = mp.cospi(theta / 2), mp.sinpi(theta / 2), mp.expjpi(phi), mp.expjpi(lam)
        return mp.matrix([[c, -q * s], [p * s, p * q * c]])
    h, matrix = mp.sqrt(0.5), mp.eye(2 ** _SIZES[name])
    last = {"CH": [[h, h], [h, -h]], "CCX": [[0, 1], [1, 0]], "CCZ": [[1, 0], [0, -1]]}[name]
    matrix[matrix.rows - 2 :, matrix.rows - 2 :] = mp.matrix(last)
    return matrix


@lru_cache(1000)
def _expanded(name, args):
    """Write that matrix as a sum of Pauli strings."""
    matrix, terms = _matrix(name, args), {}
    for letters in map("".join, product("IXYZ", repeat=_SIZES.get(name, 1))):
        pauli = stim.PauliString(letters).to_unitary_matrix(endian="big")
        entries = zip(*pauli.nonzero(), strict=True)
        if trace := sum(complex(pauli[i, j]) * matrix[int(j), int(i)] for i, j in entries):
            terms[letters] = trace / matrix.rows
    return terms


@lru_cache(10_000)
def _rotation(axis, angle):
    half = mp.mpf(str(angle)) / 2
    return {"I" * len(axis): mp.cospi(half), axis: -1j * mp.sinpi(half)}


@lru_cache(100_000)
def _conjugated(name, args, pauli):
    """Find `U pauli U^-1` on a gate's own qubits. A rotation goes by its axis."""
    if name in stim.gate_data() and not args:
        image = stim.gate_data(name).tableau(stim.PauliString(pauli))
        return ((_plain(image), int(image.sign.real)),)
    terms = _rotation(name, *args) if set(name) <= set("XYZ") else _expanded(name, args)
    total = Counter()
    for (left, a), (right, b) in product(terms.items(), repeat=2):
        half, first = _times(left, pauli)
        whole, second = _times(half, right)
        total[whole] += (a * mp.conj(b) * (first * second)).real
    return tuple((x, y) for x, value in total.items() if abs(y := Decimal(str(value))) > NOTHING)


def _unitary(step, count):
    """Make the function that takes a Pauli string to the terms of its image."""
    _, name, args, qubits = step
    base = name.removesuffix("_DAG")
    if base in _ANGLES or name.startswith("R_"):
        (angle,) = args or [Decimal(_ANGLES[base])]
        if base in ("TPP", "SPP", "R_PAULI"):
            axis, negated = _product(qubits, count)
            name, qubits = axis.replace("I", ""), [q for q in range(count) if axis[q] != "I"]
        else:
            name, negated = "Z" if base == "T" else name[2:], False
        args = (-angle if negated != step.name.endswith("_DAG") else angle,)
    qubits = list(map(int, qubits))

    def image(pauli):
        for letters, factor in _conjugated(name, args, "".join(pauli[q] for q in qubits)):
            changed = dict(zip(qubits, letters, strict=True))
            yield "".join(changed.get(q, x) for q, x in enumerate(pauli)), factor, 0

    return image


def _mixture(outcomes):
    """Apply Pauli errors, each with its chance and the bits that it flips, or else nothing."""

    def image(pauli):
        total = Counter({0: 1 - sum(chance for chance, *_ in outcomes)})
        for chance, error, flips in outcomes:
            total[flips] += chance * _sign(pauli, error)
        return [(pauli, factor, flips) for flips, factor in total.items()]

    return image


def _measurement(axis, flips):
    """Project on each eigenspace in turn. The negative one flips some bits."""

    def image(pauli):
        if _sign(pauli, axis) == 1:
            other, phase = _times(pauli, axis)
            for value, bits in ((1, 0), (-1, flips)):
                yield pauli, Decimal("0.5"), bits
                yield other, Decimal("0.5") * value * int(phase.real), bits

    return image


def _reset(letter, qubit):
    def image(pauli):
        if pauli[qubit] == "I":
            yield from ((pauli[:qubit] + x + pauli[qubit + 1 :], 1, 0) for x in ("I", letter))

    return image


def _errors(step):
    """List a channel's Pauli errors, and their chances."""
    letters = list(map("".join, product("IXYZ", repeat=len(step.targets))))
    if step.name.endswith("_ERROR"):
        letters = [step.name[0] * len(step.targets)]
    elif not step.name.startswith("HERALDED"):
        letters = letters[1:]
    shared = [step.args[0] / len(letters)] * len(letters)
    return zip(step.args if len(step.args) > 1 else shared, letters, strict=True)


def _as_first(state, bit):
    new = defaultdict(int)
    for (bits, pauli), value in state.items():
        new[bits ^ bit | 1 if bits & bit else bits, pauli] += value
    return new


def _is_measurement(name):
    return name[0] == "M" and _MEASUREMENT.fullmatch(name)


class Simulator:
    """Runs a circuit's text. Bits are the detectors, the observables, then pending feedback.

    With `merged`, any detector that fires counts as the first. That allows for many detectors, if
    all of them count from 0 and are postselected.
    """

    def __init__(self, text, *, merged=False):
        self._merged = merged
        self.steps = list(_steps(enumerate(text.splitlines(), 1)))
        acted_on = (x for step in self.steps if step.name != "MPAD" for x in step.targets)
        self.count = 1 + max(
            int(q) for x in acted_on if "[" not in x for q in re.findall(r"\d+", x)
        )
        self.detectors = sum(step.name == "DETECTOR" for step in self.steps)
        included = [int(x.args[0]) for x in self.steps if x.name == "OBSERVABLE_INCLUDE"]
        self.observables = max(included, default=-1) + 1
        self.parities = self.detectors + self.observables
        self._flips, results, detectors = {}, [], iter(range(self.detectors))
        for index, (_, name, args, targets) in enumerate(self.steps):
            bit = self.parities + index
            if name == "DETECTOR":
                bit = next(detectors)
            elif name == "OBSERVABLE_INCLUDE":
                bit = self.detectors + int(args[0])
            for back in re.findall(r"rec\[(.*?)\]", " ".join(targets)):
                self._flips[results[int(back)]] ^= 1 << bit
            if _is_measurement(name) or name.startswith("HERALDED"):
                results.append(index)
                self._flips[index] = 0
        quiet = [bits for bits, chance in self._run(lambda line: 0).items() if chance > NOTHING]
        values = [{bits >> bit & 1 for bits in quiet} for bit in range(self.parities)]
        self.ones = [bit for bit, seen in enumerate(values) if seen == {1}]
        self.uncertain = [bit for bit, seen in enumerate(values) if len(seen) == 2]

    def distribution(self, scale=1, lines=None):
        """Find the chance of each value of the parities. Some lines have a factor of their own."""
        ones = sum(1 << bit for bit in self.ones)
        found = self._run(lambda line: Decimal(scale) * (lines or {}).get(line, 1))
        return {bits ^ ones: chance for bits, chance in found.items()}

    def outcome(self, distribution, postselected=None):
        """Postselect some parities, by default the detectors, and decode the other detectors."""
        postselected = range(self.detectors) if postselected is None else postselected
        checks, syndromes = sum(1 << bit for bit in postselected), defaultdict(dict)
        for bits, chance in distribution.items():
            if not bits & checks:
                syndromes[bits % 2**self.detectors][bits >> self.detectors] = chance
        decoded, left, tied = bool(~checks % 2**self.detectors), Counter(), False
        with localcontext(DIGITS):
            for chances in syndromes.values():
                guess = max(chances, key=chances.get) if decoded else 0
                if decoded:
                    tied |= (
                        sum(x > chances[guess] * Decimal("0.999999") for x in chances.values()) > 1
                    )
                left.update({value ^ guess: chance for value, chance in chances.items()})
            kept = Decimal(left.total())
            discard = Decimal(sum(x for bits, x in distribution.items() if bits & checks))
            if not kept:
                return Outcome(kept, discard, None, (None,) * self.observables, tied)
            masks = [-1, *(1 << k for k in range(self.observables))]
            error, *each = (sum(x for v, x in left.items() if v & mask) / kept for mask in masks)
        return Outcome(kept, discard, error, tuple(each), tied)

    def _run(self, factor):
        with localcontext(DIGITS):
            state = {(0, "".join(x)): Decimal(1) for x in product("IZ", repeat=self.count)}
            detectors = iter(range(self.detectors))
            for index, step in enumerate(self.steps):
                if step.name == "DETECTOR" and self._merged:
                    state = _as_first(state, 1 << next(detectors))
                if step.name not in _SILENT and "[" in "".join(step.targets):
                    state = self._fed_back(state, step, 1 << self.parities + index)
                    continue
                for image in self._maps(index, step, factor(step.line)):
                    images = {pauli: list(image(pauli)) for pauli in {x for _, x in state}}
                    new = defaultdict(int)
                    for (bits, pauli), value in state.items():
                        for other, weight, flips in images[pauli]:
                            new[bits ^ flips, other] += value * weight
                    state = {key: value for key, value in new.items() if value}
        traces = {bits: value for (bits, pauli), value in state.items() if not pauli.strip("I")}
        return {bits: value for bits, value in traces.items() if value > NOTHING}

    def _fed_back(self, state, step, bit):
        """Apply a Pauli where a result was 1, and forget the result. Sweep bits are 0."""
        letters = _CONTROLLED.fullmatch(step.name).groups()
        acted = [(x or "Z", q) for x, q in zip(letters, step.targets, strict=True) if "[" not in q]
        error, new = _string(*zip(*acted, strict=True), self.count), defaultdict(int)
        for (bits, pauli), value in state.items():
            new[bits & ~bit, pauli] += value * _sign(pauli, error) if bits & bit else value
        return new

    def _maps(self, index, step, factor):
        name, flips, count = step.name, self._flips.get(index, 0), self.count
        if name in (*_SILENT, "ELSE_CORRELATED_ERROR"):
            return
        if name == "E":
            outcomes, left = [], 1
            for link in self.steps[index:]:
                if outcomes and link.name != "ELSE_CORRELATED_ERROR":
                    break
                outcomes.append((factor * left * link.args[0], _product(link.targets, count)[0], 0))
                left *= 1 - link.args[0]
            yield _mixture(outcomes)
        elif re.search("ERROR|DEPOLARIZE|CHANNEL|ERASE", name):
            errors = _errors(step)
            yield _mixture(
                [(factor * p, _string(x, step.targets, count), flips) for p, x in errors]
            )
        elif found := _MEASUREMENT.fullmatch(name):
            yield from self._measured_or_reset(step, *found.groups(), flips, factor)
        else:
            yield _unitary(step, count)

    def _measured_or_reset(self, step, measures, resets, letters, flips, factor):
        qubits, identity = [x.lstrip("!") for x in step.targets], "I" * self.count
        if letters == "PAD":
            axis, negated = identity, int(qubits[0])
        elif letters == "PP":
            axis, negated = _product(step.targets, self.count)
        else:
            axis = _string(letters or "Z", qubits, self.count)
            negated = "".join(step.targets).count("!") % 2
        if measures:
            yield _measurement(axis, flips)
            chance = factor * sum(step.args)
            yield _mixture([(1 - chance if negated else chance, identity, flips)])
        if resets:
            yield _reset(letters or "Z", int(qubits[0]))
