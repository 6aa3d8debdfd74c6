"""Circuits with rotations or random detectors whose values are known, from elsewhere or by hand."""

from decimal import Decimal, localcontext

import pytest

from engine import InputError, analyze_circuit
from engine.circuits.questions import series
from engine.circuits.sums.rounding import upper_bound
from tests.engine.circuits.density import DIGITS, Outcome, Simulator
from tests.engine.circuits.honesty import check_result
from tests.engine.circuits.test_right_answers import CASES
from tests.numbers import relative_error

TABLE = [
    ("t-flip.stim", {}, "1", "0.0500000000000"),
    ("t-flip-tagged.stim", {}, "1", "0.0500000000000"),
    ("over-rotation.stim", {}, "0.8885522728607", "6.49399759383e-5"),
    ("over-rotation.stim", {"postselect": "none"}, "1", "4.364319569931e-3"),
    ("over-rotation.stim", {"scale": 0}, "0.9283813728906", "1.57859e-5"),
    ("hadamard-check.stim", {}, "0.9492385089422", "1.654141124414e-3"),
    ("hadamard-check.stim", {"postselect": "none"}, "1", "1.169727288889e-2"),
    ("toffoli.stim", {}, "0.9769670073023", "1.519013753497e-2"),
    ("toffoli.stim", {"postselect": "none"}, "1", "2.532668997531e-2"),
    ("distill-15.stim", {}, "0.8600903336704", "3.608768396532e-5"),
    ("distill-15.stim", {"postselect": "none"}, "1", "9.256294988564e-3"),
    ("distill-15.stim", {"scale": "1e-4"}, "0.999985000105", "3.500010500038e-17"),
    ("gauge.stim", {"gauge": True}, "0.4192000000000", "2.480916030534e-2"),
    ("gauge.stim", {"gauge": True, "postselect": "none"}, "1", "0.0488000000000"),
]


def rounds_to(ours, expected):
    return Decimal(expected) == (ours if expected == "1" else ours.quantize(Decimal(expected)))


@pytest.mark.parametrize(("file", "options", "acceptance", "error"), TABLE)
def test_the_table(file, options, acceptance, error):
    result = analyze_circuit(CASES / file, **options)
    assert rounds_to(result.acceptance, acceptance)
    assert rounds_to(result.logical_error, error)


@pytest.mark.parametrize(("file", "options", "acceptance", "error"), TABLE)
def test_the_simulator_of_these_tests_gives_the_table_too(file, options, acceptance, error):
    simulator = Simulator((CASES / file).read_text())
    distribution = simulator.distribution(options.get("scale", 1))
    truth = simulator.outcome(distribution, () if "postselect" in options else None)
    assert rounds_to(+truth.acceptance, acceptance)
    assert rounds_to(truth.logical_error, error)
    check_result(analyze_circuit(CASES / file, **options), truth)


@pytest.mark.parametrize(
    ("file", "distance", "coefficient"),
    [("hadamard-check.stim", 1, "1.2e-3"), ("distill-15.stim", 3, "35e-6")],
)
def test_fault_distances(file, distance, coefficient):
    result = analyze_circuit(CASES / file, orders=True)
    assert result.fault_distance == distance
    assert relative_error(result.leading_coefficient, coefficient) < 1e-13


def test_an_over_rotation_errs_without_any_fault():
    result = analyze_circuit(CASES / "over-rotation.stim", orders=True)
    assert result.fault_distance == 0
    assert rounds_to(result.leading_coefficient, "1.57859e-5")
    assert "D0, D1 and L0 are not certain" in result.notes[0]


def test_random_detectors_need_to_be_asked_for():
    with pytest.raises(InputError, match="--gauge"):
        analyze_circuit(CASES / "gauge.stim")


def distilled(error):
    """Bravyi and Kitaev's formulas for 15-to-1, in quant-ph/0403025."""
    with localcontext(DIGITS):
        u = 1 - 2 * error
        acceptance = (1 + 15 * u**8) / 16
        wrong = (1 - 15 * u**7 + 15 * u**8 - u**15) / (2 + 30 * u**8)
        return Outcome(acceptance, 1 - acceptance, wrong, (wrong,), tied=False)


@pytest.mark.parametrize("power", range(-1, 34))
def test_distillation_down_to_where_only_a_bound_is_left(power):
    scale = Decimal(10) ** -power
    result = analyze_circuit(CASES / "distill-15.stim", scale=scale)
    truth = distilled(scale / 100)
    check_result(result, truth)
    if power <= 6:
        assert relative_error(result.logical_error, truth.logical_error) < 1e-5
    elif power >= 9:
        bound = upper_bound(result.rounding.logical_error)
        assert result.logical_error == 0 < bound < 1e-27
        assert f"the logical error is below {bound:e}" in " ".join(result.notes)


def test_cultivation_at_distance_3(published):
    result = analyze_circuit(published("soft-d3.stim"), orders=True)
    assert relative_error(result.acceptance, "0.686784748956279") < 1e-14
    assert rounds_to(result.logical_error, "8.982790954282e-7")
    assert result.fault_distance == 2
    assert rounds_to(result.leading_coefficient, "4.26667e-7")


@pytest.mark.slow
def test_cultivation_at_distance_5(published):
    result = analyze_circuit(published("soft-d5.stim"), orders=True)
    assert rounds_to(result.acceptance, "0.143955584095942")
    assert rounds_to(result.logical_error, "3.32842537142e-9")
    assert result.fault_distance == 3
    assert rounds_to(result.leading_coefficient, "1.530667e-9")


@pytest.mark.parametrize(
    ("file", "distance", "coefficient"),
    [("hadamard-check.stim", 1, "1.20000e-3"), ("distill-15.stim", 3, "3.50000e-5")],
)
def test_the_few_nodes_that_a_large_circuit_gets(monkeypatch, file, distance, coefficient):
    monkeypatch.setattr(series, "ways", lambda problem: [series._NEAR])
    result = analyze_circuit(CASES / file, orders=True)
    assert result.fault_distance == distance
    assert rounds_to(result.leading_coefficient, coefficient)


def test_a_fault_too_faint_to_show_still_sets_the_fault_distance():
    text = (
        CASES / "distill-15.stim"
    ).read_text() + "\nMPAD(1e-139) 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    result = analyze_circuit(text, orders=True)
    assert result.fault_distance == 1
    assert Decimal("1e-139") < result.rounded()["leading_coefficient"].bound < Decimal("1e-20")
