"""The four operations, against state vectors and against the fast path."""

import random
from fractions import Fraction
from functools import reduce
from itertools import product

import numpy as np
import pytest

from engine import InputError, NoisyState, Settings
from engine.knill import pauli, sweep
from engine.knill.noise import PAULIS
from engine.knill.physics import networks
from engine.knill.physics.circuit import Gate, Measure, Noise, Prepare
from engine.knill.physics.code import CODES

MATRICES = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
    "H": np.array([[1, 1], [1, -1]]) / 2**0.5,
}
KETS = {"0": np.array([1, 0]), "+": np.array([1, 1]) / 2**0.5}


def apply(vector, name, qubits):
    for letter, qubit in zip(name, qubits, strict=True):
        vector = np.moveaxis(np.tensordot(MATRICES[letter], vector, (1, qubit)), 0, qubit)
    return vector


def cnot(vector, control, target):
    flipped = apply(vector, "Z", [control])
    return (vector + flipped + apply(vector - flipped, "X", [target])) / 2


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_agree_with_enumerating_every_fault(seed):
    rng = random.Random(seed)
    starts = "".join(rng.choices("0+", k=4))
    state = NoisyState().add_qubits(starts)
    runs = [reduce(np.multiply.outer, [KETS[s] for s in starts])]  # One per set of faults.
    for _ in range(3):
        for _ in range(8):
            a, b = rng.sample(range(len(state.qubits)), 2)
            if rng.random() < 0.6:
                state = state.cnot(state.qubits[a], state.qubits[b])
                runs = [cnot(run, a, b) for run in runs]
            else:
                state = state.hadamard(state.qubits[a])
                runs = [apply(run, "H", [a]) for run in runs]
        model = {name: rng.random() / 4 for name in rng.sample(PAULIS["cnot"], 3)}
        state = state.apply_errors(model, state.qubits[a], state.qubits[b])
        total = 1 + sum(model.values())
        faults = {"II": 1, **model}.items()
        runs = [apply(run, name, [a, b]) * (x / total) ** 0.5 for name, x in faults for run in runs]
        if len(state.qubits) > 2:
            outcome = rng.choice("0+")
            projected = [np.tensordot(KETS[outcome], run, (0, b)) for run in runs]
            if np.allclose(projected[0], 0):
                with pytest.raises(InputError, match="never found"):
                    state.postselect(state.qubits[b], outcome)
            else:
                state, runs = state.postselect(state.qubits[b], outcome), projected

    expected = np.zeros(len(state.likelihoods))
    for run in runs:
        if weight := round(np.vdot(run, run).real, 20):
            signs = [
                int(s[0] + "1") * np.vdot(run, apply(run, s[1:], range(run.ndim))).real / weight
                for s in state.stabilizers
            ]
            np.testing.assert_allclose(np.abs(signs), 1)
            expected[sum((sign < 0) << bit for bit, sign in enumerate(signs))] += weight
    np.testing.assert_allclose(state.likelihoods, expected / expected[0], atol=1e-14)
    assert state.acceptance == pytest.approx(expected.sum())
    assert state.discard == pytest.approx(1 - expected.sum(), abs=1e-14)


@pytest.mark.parametrize(("spectator", "basis"), list(product("+0", "XZ")))
def test_a_sixteen_qubit_purification_step_matches_the_fast_path(spectator, basis):
    code = CODES[spectator]
    physical = sweep.start([0.03], [0.01], Settings(bias=4, meas_ratio=2))
    models = {
        gate: {
            pauli.name(row, 2 if gate == "cnot" else 1): x
            for row, x in enumerate(m.to_doubles()[:, 0])
            if row
        }
        for gate, m in physical._asdict().items()
    }

    def follow(state, steps, offset=0):
        for step in steps:
            if isinstance(step, Gate):
                state = state.cnot(*(q + offset for q in step.qubits))
            elif isinstance(step, Noise) and step.model != "pair":
                state = state.apply_errors(models[step.model], *(q + offset for q in step.qubits))
            elif isinstance(step, Measure):
                state = state.postselect(step.qubit, {"X": "+", "Z": "0"}[step.basis])
        return state

    raw, step = networks.raw_pair(code), networks.purification(code, basis)
    starts = sorted(
        (s.qubit, "+" if s.basis == "X" else "0") for s in raw.steps if isinstance(s, Prepare)
    )
    state = NoisyState().add_qubits("".join(start for _, start in starts) * 2)
    state = follow(follow(follow(state, raw.steps), raw.steps, offset=8), step.steps)
    state = state.with_stabilizers([pauli.name(s, 8) for s in code.pair_stabilizers])

    pair = raw.run(prep=physical.prep, cnot=physical.cnot).likelihoods
    fast = step.run(pair=pair, cnot=physical.cnot, meas=physical.meas)
    np.testing.assert_allclose(state.likelihoods, fast.likelihoods.to_doubles()[:, 0], rtol=1e-12)
    # The fast path accepts every outcome that passes the checks, not only the all-zero one.
    outcomes = 2 ** (8 - len(step.checks))
    assert state.acceptance * outcomes == pytest.approx(fast.acceptance.to_doubles()[0])


@pytest.mark.parametrize("likelihood", [0.25, 1e-9, 1e-140])
def test_the_discard_is_accurate_however_small(likelihood):
    state = NoisyState().add_qubits("+00")
    for qubit in (1, 2):
        state = state.apply_errors({"X": likelihood}, qubit)
    flip = Fraction(likelihood) / (1 + Fraction(likelihood))
    expected = pytest.approx(float(1 - (1 - flip) ** 2), rel=1e-14, abs=0)
    assert state.postselect(1, "0").postselect(2, "0").discard == expected
    halved = state.postselect(1, "0").postselect(0, "0").add_qubits("0").postselect(2, "0")
    assert (halved.random_outcomes, halved.detected) == (1, expected)


def test_an_outcome_that_cannot_happen_is_refused():
    state = NoisyState().add_qubits("++")
    for _ in range(2):  # CNOT and CZ, twice, make a Z on the control.
        state = state.cnot(0, 1).hadamard(1).cnot(0, 1).hadamard(1)
    with pytest.raises(InputError, match="never found"):
        state.postselect(0, "+")


@pytest.mark.parametrize(
    ("operation", "cause"),
    [
        (lambda s: s.add_qubits("0" * 40), "too much memory"),
        (lambda s: s.add_qubits("1"), "0 or \\+"),
        (lambda s: s.cnot(0, 0), "must differ"),
        (lambda s: s.postselect(1, "0").hadamard(1), "no qubit 1"),
        (lambda s: s.apply_errors({"XX": 0.1}, 0), "not a Pauli product"),
        (lambda s: s.apply_errors({"X": -1}, 0), "not negative"),
        (lambda s: s.apply_errors({"I": 0.1}, 0), "no error"),
        (lambda s: s.apply_errors({"Z": 1e-200}, 0).apply_errors({"X": 1e-200}, 1), "underflow"),
        (lambda s: s.with_stabilizers(["XI", "XI"]), "not independent"),
        (lambda s: s.with_stabilizers(["XI", "IX"]), "not independent"),
    ],
)
def test_misuse_is_named(operation, cause):
    with pytest.raises(InputError, match=cause):
        operation(NoisyState().add_qubits("+0"))
