"""An observable may be postselected like a detector."""

import pytest
import stim

from engine import InputError
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_right_answers import CASES, printed

C422 = (CASES / "c422.stim").read_text()
MODEL = """logical_observable L1
repeat 3 {
    error(0.1) D0 D1 L0
    error(0.2) D0 ^ L1
    error(0.05) L0
    shift_detectors 1
}"""


def chances(result):
    return pytest.approx([float(result.acceptance), float(result.logical_error)], rel=1e-13)


@pytest.mark.parametrize("rule", ["all,L1", "l1 all", "0-1,L1", [0, 1, "L1"]])
def test_by_brute_force(rule):
    result = analyze(C422, postselect=rule)
    assert printed(result.acceptance, "0.9165188026921")
    assert printed(result.logical_error, "3.309627992691e-4")
    assert result.observables == (result.logical_error,)


@pytest.mark.parametrize(("rule", "same"), [("L0", "2"), ("0,L0", "0,2"), ("4th-coord,L0", "2")])
def test_it_acts_as_a_detector_and_the_others_keep_their_numbers(rule, same):
    result = analyze(C422, postselect=rule)
    by_hand = analyze(C422.replace("OBSERVABLE_INCLUDE(0)", "DETECTOR"), postselect=same)
    assert [float(result.acceptance), float(result.logical_error)] == chances(by_hand)
    assert result.observables == (0, result.logical_error)


def test_with_every_observable_postselected_none_is_left():
    result = analyze(C422, postselect="all,L0,L1")
    assert result.logical_error is None
    whole = analyze(C422)
    assert float(result.acceptance) == pytest.approx(
        float(whole.acceptance * (1 - whole.logical_error)), rel=1e-13
    )


def test_an_observable_that_a_loop_builds_up():
    text = "REPEAT 2 {\nM(0.1) 0\nOBSERVABLE_INCLUDE(0) rec[-1]\n}\nDETECTOR"
    assert float(analyze(text, postselect="L0").acceptance) == pytest.approx(0.82)


def test_in_an_error_model():
    by_hand = analyze(
        str(stim.DetectorErrorModel(MODEL).flattened())
        .replace("logical_observable", "detector")
        .replace("L1", "D4"),
        postselect="1,4",
    )
    result = analyze(MODEL, postselect="1,L1")
    assert [float(result.acceptance), float(result.logical_error)] == chances(by_hand)


def test_the_sample_agrees():
    result = analyze(C422, postselect="0,L1", scale=10, sample=100_000, seed=1)
    for name in ("acceptance", "logical_error"):
        estimate = getattr(result.sample, name)
        assert estimate.low < getattr(result, name) < estimate.high


@pytest.mark.parametrize(
    ("text", "rule", "message"),
    [
        (C422, "all,L2", "no observable L2 to postselect: the circuit has L0, L1"),
        (C422, "2,L1", "no detector 2"),
        (C422, "all,none", "Postselect all, none"),
        (C422, "", "Postselect all, none"),
        (MODEL, "L7", "no observable L7"),
        ("H 0\nOBSERVABLE_INCLUDE(0) X0", "L0", "Line 2: L0 includes a Pauli"),
    ],
)
def test_bad_choices_are_named(text, rule, message):
    with pytest.raises(InputError, match=message):
        analyze(text, postselect=rule)
