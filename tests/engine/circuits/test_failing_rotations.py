"""Failing sets with rotations, against known answers and against a state vector for every set."""

import math
import random
from decimal import Decimal
from functools import reduce
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from engine import analyze_circuit
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_failing_sets import failures

CASES = Path(__file__).parents[2] / "cases"
QUBITS = 5
MATRICES = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
    "H": np.array([[1, 1], [1, -1]]) / 2**0.5,
}


def on(**letters):
    """Make an operator such as `on(X=0, Z=2)`. Qubit `q` is bit `q` of an index."""
    by_qubit = {qubit: MATRICES[letter] for letter, qubit in letters.items()}
    return reduce(np.kron, [by_qubit.get(q, MATRICES["I"]) for q in reversed(range(QUBITS))])


def rotation(axis, qubit, angle):
    half = angle * math.pi / 2
    matrix = math.cos(half) * on() - 1j * math.sin(half) * on(**{axis: qubit})
    return f"R_{axis}({angle}) {qubit}", matrix


def cnot(a, b):
    return f"CX {a} {b}", (on() + on(Z=a) + on(X=b) - on(Z=a, X=b)) / 2


def mirrored(rng):
    """List gates that undo themselves on qubits 0 to 3, and may leave qubit 4 uncertain."""
    there, back = [], []
    for _ in range(rng.randrange(6, 22)):
        (a, b), kind = rng.sample(range(4), 2), rng.random()
        if kind < 0.4:
            axis, angle = rng.choice("XYZ"), rng.choice([0.25, 0.25, -0.25, 0.1, 0.5])
            there.append(rotation(axis, a, angle))
            back.append(rotation(axis, a, -angle))
        else:
            there.append(cnot(a, b) if kind < 0.85 else (f"H {a}", on(H=a)))
            back.append(there[-1])
    last = rng.choice([rotation("X", 4, 0.3), ("H 4", on(H=4)), ("X 4", on(X=4))])
    return [*there, *back[::-1], rotation("Y", 3, 1), cnot(0, 4), last]


def by_state_vectors(seed, postselected):
    """Write a circuit, and give the weight of each of its failing sets."""
    rng = random.Random(seed)
    gates, lines, noise = mirrored(rng), [], []
    noisy = rng.sample(range(len(gates)), 6)
    states, probabilities = np.eye(1, 2**QUBITS, dtype=complex), np.ones(1)
    for index, (text, matrix) in enumerate(gates):
        lines.append(text)
        states = states @ matrix.T
        if index in noisy:
            qubit, rates = rng.randrange(4), [round(rng.uniform(0.001, 0.03), 6) for _ in "XYZ"]
            lines.append(f"PAULI_CHANNEL_1({', '.join(map(str, rates))}) {qubit}")
            noise.append({x: (len(lines), p) for x, p in zip("XYZ", rates, strict=True)})
            states = np.stack([states @ on(**{x: qubit}).T for x in "IXYZ"], axis=1)
            states = states.reshape(-1, 2**QUBITS)
            probabilities = np.outer(probabilities, [1 - sum(rates), *rates]).ravel()
    lines += ["M 0 1 2 3 4", *(f"DETECTOR rec[{q - 5}]" for q in (2, 3, 4))]
    lines += [f"OBSERVABLE_INCLUDE({q}) rec[{q - 5}]" for q in (0, 1)]

    outcomes, index = abs(states) ** 2, np.arange(2**QUBITS)
    ones = sum(1 << q for q in range(QUBITS) if outcomes[0, index >> q & 1 == 0].sum() < 1e-12)
    outcomes = outcomes[:, index ^ ones].reshape(-1, 8, 4)
    guesses = np.tensordot(probabilities, outcomes, 1).argmax(axis=1) * (len(postselected) < 3)
    accepted = np.arange(8) & sum(1 << d for d in postselected) == 0
    chances = (outcomes * (accepted[:, None] & (np.arange(4) != guesses[:, None]))).sum(axis=(1, 2))

    failing = {}
    sets = (
        frozenset((*own[x], x) for own, x in zip(noise, letters, strict=True) if x != "I")
        for letters in product("IXYZ", repeat=len(noise))
    )
    for faults, chance in sorted(zip(sets, chances, strict=True), key=lambda x: len(x[0])):
        if chance > 1e-12 and not any(part < faults for part in failing):
            failing[faults] = chance
    return "\n".join(lines), {
        tuple(sorted((line, x) for line, _, x in faults)): (math.prod(f[1] for f in faults), chance)
        for faults, chance in failing.items()
    }


@pytest.mark.parametrize("postselected", [(0, 1, 2), (0, 2), ()])
@pytest.mark.parametrize("seed", range(12))
def test_random_circuits(seed, postselected):
    text, expected = by_state_vectors(seed, postselected)
    found = analyze(text, faults=5000, postselect=postselected, gauge=True).faults
    sets = {tuple((f.line, f.pauli) for f in x.faults): x for x in found.sets}
    assert sets.keys() == expected.keys()
    for faults, (probability, chance) in expected.items():
        assert float(sets[faults].probability) == pytest.approx(probability, rel=1e-13, abs=0)
        assert float(sets[faults].chance) == pytest.approx(chance, rel=0, abs=1e-12)
    weights = [x.weight for x in found.sets]
    assert weights == sorted(weights, reverse=True)
    assert not found.notes
    few = analyze(text, faults=3, postselect=postselected, gauge=True).faults
    assert (few.sets, few.groups) == (found.sets[:3], found.groups[:3])


def leading(found, size):
    return float(sum(x.weight for x in found.groups if len(x.members) == size))


def test_single_faults_of_the_hadamard_check_add_up_to_its_leading_coefficient():
    found = analyze_circuit(CASES / "hadamard-check.stim", faults=50).faults
    assert leading(found, 1) == pytest.approx(1.2e-3, rel=1e-12)
    assert {x.chance for x in found.sets if len(x.faults) == 1} == {1, Decimal("0.5")}


def test_fifteen_to_one_has_35_triples():
    sets = analyze_circuit(CASES / "distill-15.stim", faults=36).faults.sets
    assert [(len(x.faults), x.weight) for x in sets[:35]] == [(3, Decimal("1e-6"))] * 35
    assert len(sets[35].faults) == 5


def test_an_over_rotation_fails_without_faults():
    noiseless = analyze_circuit(CASES / "over-rotation.stim", scale=0)
    (only,) = analyze_circuit(CASES / "over-rotation.stim", faults=5).faults.sets
    assert only.faults == ()
    assert abs(only.chance - noiseless.acceptance * noiseless.logical_error) < 1e-12


def test_a_circuit_that_only_faults_get_accepted_is_refused():
    text = """H 0
        CX 0 1
        X 1
        X_ERROR(0.1) 1 2
        M 0 1 2
        DETECTOR rec[-3]
        DETECTOR rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    result = analyze(text, gauge=True, faults=3)
    assert result.faults is None
    assert "only faults can get accepted" in result.notes[-1]


@pytest.mark.parametrize(
    ("name", "distance", "coefficient", "given_up"),
    [
        ("soft-d3.stim", 2, 4.26667e-7, False),
        pytest.param("soft-d5.stim", 3, 1.530667e-9, True, marks=pytest.mark.slow),
    ],
)
def test_the_smallest_sets_in_cultivation_add_up_to_its_leading_coefficient(
    published, name, distance, coefficient, given_up
):
    found = failures(published(name).read_text(), 20, scale="0.01")
    assert min(len(x.members) for x in found.groups) == distance
    if given_up:
        assert "failing groups would take too long" in found.notes[0]
    else:
        assert len(found.groups[-1].members) > distance
    assert leading(found, distance) * 100**distance == pytest.approx(coefficient, rel=1e-6, abs=0)


def test_a_weight_has_no_more_digits_than_its_chance():
    text = "R_X({0}) 0\nZ_ERROR(0.123456789) 0\nR_X(-{0}) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    (found,) = failures(text.format("1e-5"), 1).sets
    assert (found.chance, found.weight) == (Decimal("9.87e-10"), Decimal("1.22e-10"))
    faint = failures(text.format("1e-8"), 1)
    assert not faint.sets
    assert faint.notes == ("A set that fails with a chance below 1e-12 counts as harmless.",)
