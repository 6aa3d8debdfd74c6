"""The scale at which a wanted error is reached."""

from decimal import Decimal
from pathlib import Path

import pytest

from engine import InputError, analyze_circuit
from engine.circuits.questions.target import find_target
from engine.circuits.sums.rounding import Rounded
from tests.engine.circuits.conftest import analyze

CASES = Path(__file__).parents[2] / "cases"


def test_the_four_qubit_code():
    result = analyze_circuit(CASES / "c422.stim", target="1e-9", faults=1, orders=True)
    assert float(result.target.scale) == pytest.approx(9.52872209651e-4, rel=1e-11, abs=0)
    again = analyze_circuit(CASES / "c422.stim", scale=result.target.scale, faults=1, orders=True)
    assert vars(result) == vars(again) | {"target": result.target}


@pytest.mark.parametrize("postselect", ["all", "none"])
@pytest.mark.parametrize("wanted", ["1e-150", "1e-12", "1e-5", "0.2"])
def test_a_few_evaluations_reach_any_target(wanted, postselect):
    result = analyze_circuit(CASES / "steane-verified.stim", target=wanted, postselect=postselect)
    assert float(result.logical_error) == pytest.approx(float(wanted), rel=2e-12, abs=0)
    assert result.target.evaluations <= 12


def test_the_scale_comes_on_top_of_the_rates():
    result = analyze("M 0\nOBSERVABLE_INCLUDE(0) rec[-1]", one_qubit="3%", target=0.75)
    assert float(result.target.scale) == pytest.approx(25, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "wanted", "reason"),
    [
        ("M 0\nOBSERVABLE_INCLUDE(0) rec[-1]", 0.1, "no noise to scale"),
        ("error(0.1) D0", 0.1, "has no observable"),
        ("error(0.03) D0 L0", 0.1, "up to 33.3333, where the noisiest location always errs"),
        ("error(0.1) L0\nerror(0.1) L0", 0.6, "is at most 0.5"),
        ("error(0.1) L0", "1e-200", "At a scale of 1e-100, the logical error is still 1"),
    ],
)
def test_a_target_out_of_reach_has_a_reason_and_leaves_the_noise_as_it_is(text, wanted, reason):
    result = analyze(text, target=wanted)
    assert result.target.scale is None
    assert reason in result.target.reason
    assert result.logical_error == analyze(text).logical_error


@pytest.mark.parametrize("rate", [0.01, 0.5, 0.9, 1])
@pytest.mark.parametrize("wanted", [1e-6, 0.45])
def test_an_error_that_rises_and_falls_again(rate, wanted):
    result = analyze(f"error({rate}) L0\nerror({rate}) L0", target=wanted)
    assert float(result.logical_error) == pytest.approx(wanted, rel=1e-8, abs=0)


def test_an_over_rotation_sets_a_floor():
    below, above = (analyze_circuit(CASES / "over-rotation.stim", target=x) for x in (1e-5, 2e-5))
    assert below.target.reason == "Even without noise, the logical error is 1.579e-5."
    assert float(above.logical_error) == pytest.approx(2e-5, rel=1e-11, abs=0)


@pytest.mark.parametrize("wanted", ["1e-9", "1.23456789e-24"])
def test_a_signed_sum_comes_as_near_as_its_digits_tell(wanted):
    result = analyze_circuit(CASES / "distill-15.stim", target=wanted)
    miss = abs(result.logical_error - Decimal(wanted))
    assert miss < max(20 * result.rounding.logical_error, Decimal(wanted) / 10**11)
    assert result.target.evaluations <= 8


def test_a_target_below_what_rounding_leaves():
    found = analyze_circuit(CASES / "distill-15.stim", target="1e-40").target
    assert found.scale is None
    assert found.reason.startswith("Rounding leaves no digit of an error below")


def exact(value):
    return Rounded(value, Decimal(0))


def test_a_floor():
    def error(scale):
        return exact(Decimal("1e-5") + scale**2 / 1000)

    found = find_target(error, Decimal("1e-6"), Decimal("0.01"))
    assert (found.scale, found.reason) == (None, "Even without noise, the logical error is 1e-5.")
    assert found.evaluations <= 6
    found = find_target(error, Decimal("1.001e-5"), Decimal("0.01"))
    assert float(found.scale) == pytest.approx(1e-5**0.5, rel=1e-8)


def test_a_jump():
    def error(scale):
        return exact(scale / (100 if scale > 0.25 else 1000))

    found = find_target(error, Decimal("1e-3"), Decimal("0.1"))
    assert found.scale is None
    assert found.reason == "The error jumps past it, from 2.5e-4 to 2.5e-3, at a scale of 0.25."


def test_a_small_jump_is_no_hit():
    def error(scale):
        return exact(scale / 250 * Decimal("1.000001" if scale > 0.25 else "0.999999"))

    found = find_target(error, Decimal("1e-3"), Decimal("0.1"))
    assert found.scale is None
    assert "from 9.99999e-4 to 1.000001e-3," in found.reason


@pytest.mark.parametrize(
    ("value", "wanted", "said"),
    [("2.3e-29", "1e-29", "error is 2.3e-29."), ("0", "0.1", "error is below 2e-30 at the")],
)
def test_a_reason_has_only_the_digits_that_were_kept(value, wanted, said):
    error = Rounded(Decimal(value), Decimal("3e-31"))
    assert said in find_target(lambda scale: error, Decimal(wanted), Decimal("0.1")).reason


@pytest.mark.parametrize(
    ("options", "message"),
    [({"target": 0}, "from 1e-300 to 1"), ({"target": 0.1, "scale": 2}, "give no scale")],
)
def test_refusals(options, message):
    with pytest.raises(InputError, match=message):
        analyze("error(0.1) L0", **options)
