"""Seeded random circuits with rotations or random detectors, against density matrices."""

import re
from collections import Counter
from decimal import Decimal
from functools import cache

import pytest
import stim

from engine.circuits.reading.extensions import EXTENSIONS
from engine.circuits.sums import totals
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.density import DIGITS, Simulator
from tests.engine.circuits.honesty import check_result, check_value
from tests.engine.circuits.rotated import rotated_circuit

SEEDS = range(90)
TINY = Decimal("1e-30")


@cache
def drawn(seed):
    return (text := rotated_circuit(seed)), Simulator(text)


@cache
def exact(seed, scale=1, raised=None):
    """Simulate a circuit, in which one line's noise may be raised by a tiny fraction."""
    return drawn(seed)[1].distribution(scale, {raised: DIGITS.add(1, TINY)})


@pytest.fixture(params=["double-double", "double"])
def _either_arithmetic(request, monkeypatch):
    if request.param == "double":
        monkeypatch.setattr(totals, "CHEAP", 0)


def rules(simulator):
    """List some rules, with the parities that each postselects."""
    count = simulator.detectors
    some = [("all", range(count)), ("none", ()), ("0", [0])]
    last = [("all,L1", [*range(count), count + 1])] if simulator.observables == 2 else []
    first = any(x.name == "OBSERVABLE_INCLUDE" and not x.args[0] for x in simulator.steps)
    return some + ([*last, ("L0", [count])] if last and first else [])


def leading_term(seed, postselected):
    errors = [
        drawn(seed)[1].outcome(exact(seed, scale), postselected).logical_error
        for scale in (TINY, TINY / 10)
    ]
    if not errors[0]:
        return None, None
    distance = round((errors[0] / errors[1]).log10())
    return distance, errors[0] / TINY**distance


@pytest.mark.slow
def test_the_circuits_use_every_instruction_and_are_not_trivial():
    used = {x for seed in SEEDS for x in re.findall(r"^\w+", drawn(seed)[0], re.MULTILINE)}
    idle = {"I_ERROR", "II_ERROR", "QUBIT_COORDS", "SHIFT_COORDS", "TICK"}
    assert {*stim.gate_data(), *EXTENSIONS} - used == idle
    simulators = [drawn(seed)[1] for seed in SEEDS]
    errors = [x.outcome(exact(seed)).logical_error for seed, x in enumerate(simulators)]
    assert sum(0 < (error or 0) < 0.2 for error in errors) > len(SEEDS) / 2
    assert sum(bool(x.ones) for x in simulators) > len(SEEDS) / 5
    assert len(SEEDS) / 4 < sum(bool(x.uncertain) for x in simulators) < len(SEEDS) * 3 / 4
    assert {leading_term(seed, None)[0] for seed in SEEDS[:45]} >= {None, 0, 1, 2, 3}


@pytest.mark.parametrize("seed", SEEDS)
def test_which_parities_are_uncertain(seed):
    text, simulator = drawn(seed)
    notes = [note for note in analyze(text, gauge=True).notes if "not certain" in note]
    count = simulator.detectors
    names = [f"D{bit}" if bit < count else f"L{bit - count}" for bit in simulator.uncertain]
    assert re.findall(r"[DL]\d+", "".join(notes)) == names


@pytest.mark.usefixtures("_either_arithmetic")
@pytest.mark.parametrize("seed", SEEDS)
def test_the_chances(seed):
    text, simulator = drawn(seed)
    for scale in (1, "1e-5", 0):
        for rule, postselected in rules(simulator):
            result = analyze(text, gauge=True, postselect=rule, scale=scale)
            check_result(result, simulator.outcome(exact(seed, scale), postselected))
            assert result.rounding.acceptance < 1e-12


@pytest.mark.usefixtures("_either_arithmetic")
@pytest.mark.parametrize("seed", SEEDS[:45])
def test_the_leading_term(seed):
    text, simulator = drawn(seed)
    for rule, postselected in rules(simulator)[:2]:
        result = analyze(text, gauge=True, postselect=rule, orders=True)
        distance, coefficient = leading_term(seed, postselected)
        assert result.fault_distance == distance
        if distance is not None:
            estimate = result.rounding.leading_coefficient
            assert (estimate or 0) < coefficient / 1000
            claimed = estimate or coefficient * Decimal("1e-13")
            check_value(result.leading_coefficient, claimed, coefficient, cancels=bool(estimate))


@pytest.mark.usefixtures("_either_arithmetic")
@pytest.mark.parametrize("seed", SEEDS[:30])
def test_sensitivities_against_differences(seed):
    text, simulator = drawn(seed)
    noisy = {x.line for x in simulator.steps if x.args and re.match("[DEHMP]|._E", x.name)}
    raised = {line: exact(seed, 1, line) for line in sorted(noisy)[::2]}
    for rule, postselected in rules(simulator)[:2]:
        whole = simulator.outcome(exact(seed), postselected)
        budget = analyze(text, gauge=True, postselect=rule, budget=True).budget
        assert (budget is None) == (not whole.logical_error)
        if budget is None or whole.tied:  # At a tie the error has a corner.
            continue
        ours = Counter()
        for location in budget.locations:
            ours[location.line] += location.sensitivity
        for line, distribution in raised.items():
            change = (
                simulator.outcome(distribution, postselected).logical_error - whole.logical_error
            )
            expected = float(change / whole.logical_error / TINY)
            allowed = 1e-12 + (0 if totals.CHEAP else 1e-13 / float(whole.logical_error))
            assert ours[line] == pytest.approx(expected, abs=allowed)
