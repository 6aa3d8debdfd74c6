"""`result.rounding` is honest: the true error stays within it, and it is not far too large."""

import random
from functools import cache
from statistics import median

import pytest

from engine.circuits.planning.plan import make_plan
from engine.circuits.questions import detectors
from engine.circuits.sums import problem, rounding, totals
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.density import Simulator
from tests.engine.circuits.honesty import check_result, check_value
from tests.engine.circuits.test_density_matrices import SEEDS, drawn, exact


def repeated(times, *lines):
    return "\n".join([f"REPEAT {times} {{", *lines, "}"])


def echo(count):
    """Turn two qubits at random, and all the way back."""
    source, axes = random.Random(0), ["X0", "Y0", "Z0", "X0*Z1", "Y1", "Z0*X1"]
    turns = [(source.choice(axes), source.randint(1, 9999) / 10_000) for _ in range(count // 2)]
    there = [f"R_PAULI({angle}) {axis}" for axis, angle in turns]
    back = [f"R_PAULI({-angle}) {axis}" for axis, angle in reversed(turns)]
    return "\n".join([*there, "DEPOLARIZE2(1e-6) 0 1", *back, "M 1", CHECK])


def turned(body):
    return f"R_X(0.3) 0\n{body}\nR_X(-0.3) 0"


CHECK = "DETECTOR rec[-1]"
LONG = {
    "echo": echo(400),
    "a full turn in equal steps": repeated(1000, "R_X(0.002) 0", "Z_ERROR(1e-9) 0"),
    "T and its inverse": repeated(500, "TPP X0", "DEPOLARIZE1(1e-9) 0", "TPP_DAG X0"),
    "much faint noise": turned(repeated(5000, "DEPOLARIZE1(1e-14) 0")),
    "much strong noise": turned(repeated(3000, "Z_ERROR(0.001) 0")) + "\nR 0\nR_X(1e-5) 0 0",
    "faint pairs of faults": turned(repeated(1000, "E(2e-8) Y0 X1", "MR(2e-8) 1", CHECK)),
    "faults that are accepted alone": turned(
        repeated(600, "E(2e-4) Y0 X1", "DEPOLARIZE2(2e-4) 0 1", "MR(2e-4) 1", CHECK)
    ),
    "nearly always accepted": repeated(
        150, "R_X(0.3) 0", "DEPOLARIZE1(1e-4) 0", "R_X(-0.299) 0", "M(1e-3) 0", CHECK
    ),
    "rarely accepted": repeated(
        220,
        "RX 1",
        "R_Z(0.4) 1",
        "R_Y(0.3) 0",
        "DEPOLARIZE2(1e-3) 0 1",
        "R_Y(-0.3) 0",
        "MX 1",
        CHECK,
    ),
    "rarely accepted, and entangled": repeated(
        58, "R_XX(0.7) 0 1", "R_Y(0.1) 0", "DEPOLARIZE2(1e-3) 0 1", "MR 1", CHECK
    ),
    "acceptance cancels once": repeated(500, "R_X(0.24999998) 1", "E(1e-14) X0 Z1")
    + f"\nM 1\n{CHECK}",
    "acceptance cancels again and again": repeated(
        10, "R_X(0.4) 1", "E(1e-6) X0 Z1", "R_X(0.59) 1", "MR 1", CHECK
    ),
}


def long_text(name):
    return LONG[name] + "\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"


@cache
def long_truth(name):
    simulator = Simulator(long_text(name), merged=True)
    return simulator.outcome(simulator.distribution())


@pytest.fixture(params=["double-double", "double"])
def arithmetic(request, monkeypatch):
    """Allow one arithmetic only, however few digits it leaves."""
    if request.param == "double":
        monkeypatch.setattr(totals, "_has_digits", lambda run: True)
        monkeypatch.setattr(totals, "CHEAP", 0)
    return request.param


@pytest.fixture(params=["Walsh transform", "plain state"])
def _either_state(request, monkeypatch):
    """The plain state is what a signed problem has if one of its chains is too long to tabulate."""
    if request.param == "plain state":
        monkeypatch.setattr(problem, "make_plan", lambda *given, cancels: make_plan(*given))


def ratios(result, truth):
    """Yield each true error over its estimate, for a result that was not cut to its digits."""
    for name in ("acceptance", "discard", "logical_error"):
        if (estimate := getattr(result.rounding, name)) and getattr(truth, name) is not None:
            yield float(abs(getattr(result, name) - getattr(truth, name)) / estimate)


@pytest.mark.slow
@pytest.mark.parametrize("name", LONG)
def test_long_circuits(monkeypatch, arithmetic, name):
    result = analyze(long_text(name))
    assert result.rounding.arithmetic == arithmetic
    check_result(result, long_truth(name))
    monkeypatch.setattr(rounding, "kept_digits", lambda value, error: value)
    assert max(ratios(analyze(long_text(name)), long_truth(name))) <= 1


@pytest.mark.slow
@pytest.mark.usefixtures("_either_state")
def test_the_true_errors_over_their_estimates(monkeypatch, arithmetic):
    monkeypatch.setattr(rounding, "kept_digits", lambda value, error: value)
    found = []
    for seed, (text, simulator) in enumerate(map(drawn, SEEDS)):
        for scale in (1, "1e-5"):
            result = analyze(text, gauge=True, scale=scale)
            if result.rounding.cancels:
                found += ratios(result, simulator.outcome(exact(seed, scale)))
    assert len(found) > 200
    assert max(found) <= 1
    assert median(found) > 1e-3


@pytest.mark.parametrize("scale", ["0.7", "2.1"])
def test_positive_sums_whose_roundings_are_all_alike(scale):
    text = (
        repeated(100, "DEPOLARIZE2(0.002) 0 1", "MR 1", CHECK)
        + "\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    )
    simulator, result = Simulator(text, merged=True), analyze(text, scale=scale)
    assert not result.rounding.cancels
    check_result(result, simulator.outcome(simulator.distribution(scale)))


def test_a_sum_of_dozens_of_equal_faults():
    text, simulator = drawn(64)
    assert "DEPOLARIZE3" in text
    check_result(analyze(text, gauge=True), simulator.outcome(simulator.distribution()))


@pytest.mark.parametrize("name", ["much faint noise", "T and its inverse"])
def test_a_deleted_detectors_result_is_within_its_estimate(name, arithmetic, monkeypatch):
    monkeypatch.setattr(detectors, "_one_by_one", None)
    monkeypatch.setattr(detectors, "_seconds_one_by_one", lambda problem: 100)
    (found,) = analyze(f"{long_text(name)}\nM(0.1) 1\n{CHECK}", detectors=True).by_detector
    truth = long_truth(name)
    check_value(*found.rounded()["acceptance_without"], truth.acceptance)
    check_value(*found.rounded()["logical_error_without"], truth.logical_error)
