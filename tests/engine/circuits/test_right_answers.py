"""Values that were computed elsewhere to 300 bits, by hand, or by the other analysis."""

from decimal import Decimal
from pathlib import Path

import pytest
import stim

from engine import analyze_circuit
from tests.engine.circuits.conftest import analyze
from tests.numbers import relative_error

CASES = Path(__file__).parents[2] / "cases"


def printed(ours, expected):
    """Tell whether a value rounds to the one that is written, or is 0 or 1 exactly."""
    expected = Decimal(expected)
    if expected in (0, 1):
        return ours == expected
    digits = max(len(expected.as_tuple().digits), 13 if expected.adjusted() > -2 else 0)
    return abs(ours - expected) <= Decimal("0.501").scaleb(expected.adjusted() + 1 - digits)


@pytest.mark.parametrize(
    ("file", "options", "acceptance", "error"),
    [
        ("c422.stim", {}, "0.9172540604635", "1.132283240492e-3"),
        (
            "c422.stim",
            {"two_qubit": "3%", "one_qubit": "0.1%"},
            "0.8901562853483",
            "1.352977223435e-3",
        ),
        ("bbpssw.stim", {}, "0.68", "0.264705882352941"),
        ("dejmps.stim", {}, "0.7048", "9.137343927355e-2"),
        ("erasure-feedback.stim", {}, "0.935845", "7.612241495889e-2"),
        ("steane-verified.stim", {}, "0.8627638456462", "8.358310271955e-6"),
        (
            "steane-verified.stim",
            {"postselect": "4th-coord"},
            "0.9142864469934",
            "2.269783709731e-3",
        ),
        ("steane-verified.stim", {"postselect": 0}, "0.9142864469934", "2.269783709731e-3"),
        ("steane-verified.stim", {"postselect": "none"}, "1", "3.630234184172e-3"),
        ("tiny.dem", {}, "0.9411", "6.37551801e-6"),
    ],
)
def test_the_table(file, options, acceptance, error):
    result = analyze_circuit(CASES / file, **options)
    assert printed(result.acceptance, acceptance)
    assert printed(result.logical_error, error)


def test_a_tiny_discard_rate_keeps_its_digits():
    result = analyze_circuit(CASES / "c422.stim", scale="1e-5")
    assert printed(result.discard, "8.733328594e-7")
    assert printed(result.logical_error, "1.101333649884e-13")


@pytest.mark.parametrize(
    ("file", "postselect", "distance", "coefficient"),
    [
        ("c422.stim", "all", 2, "1.101333333e-3"),
        ("erasure-feedback.stim", "all", 1, "0.07742400000"),
        ("steane-verified.stim", "all", 3, None),
        ("steane-verified.stim", "4th-coord", 2, None),
    ],
)
def test_fault_distances(file, postselect, distance, coefficient):
    result = analyze_circuit(CASES / file, postselect=postselect, orders=True)
    assert result.fault_distance == distance
    assert coefficient is None or printed(result.leading_coefficient, coefficient)


def test_the_budget_by_source_and_by_line():
    budget = analyze_circuit(CASES / "c422.stim", budget=True).budget
    sources = {source.name: source.sensitivity for source in budget.sources}
    assert sources == pytest.approx({"DEPOLARIZE2": 0.5848187, "M": 1.4418334}, abs=5e-8)
    lines = (CASES / "c422.stim").read_text().splitlines()
    for location in budget.locations:
        assert lines[location.line - 1].startswith(location.name)
        assert location.targets in lines[location.line - 1]


def test_what_has_no_logical_error_says_why():
    bare = analyze_circuit(CASES / "cat3.stim", orders=True, budget=True)
    assert (bare.acceptance, bare.logical_error, bare.fault_distance) == (1, None, None)
    for advice in ("DETECTOR", "DEPOLARIZE2", "OBSERVABLE_INCLUDE"):
        assert advice in " ".join(bare.notes)
    never = analyze_circuit(CASES / "never-accepted.stim")
    assert (never.acceptance, never.discard, never.logical_error) == (0, 1, None)
    assert "Nothing is accepted" in never.notes[0]


def test_stims_objects_give_their_files_results():
    for file, kind in (("c422.stim", stim.Circuit), ("tiny.dem", stim.DetectorErrorModel)):
        assert analyze_circuit(kind.from_file(CASES / file)) == analyze_circuit(CASES / file)


def test_an_object_keeps_every_digit_of_its_probabilities():
    circuit = stim.Circuit("X_ERROR(0.123456789012) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]")
    assert printed(analyze_circuit(circuit).logical_error, "0.123456789012")


def test_an_acceptance_beyond_doubles():
    model = "repeat 3000 {\nerror(0.5) D0\nshift_detectors 1\n}\nerror(0.25) L0"
    result = analyze(model)
    assert relative_error(result.acceptance, Decimal(2) ** -3000) < 1e-13
    assert result.logical_error == Decimal("0.25")


def test_an_error_beyond_doubles():
    chain = ["L0 D0", *(f"D{i} D{i + 1}" for i in range(98)), "D98"]
    result = analyze("\n".join(f"error(1e-5) {x}" for x in chain), orders=True, budget=True)
    odds = (Decimal("1e-5") / Decimal("0.99999")) ** 100
    assert relative_error(result.logical_error, odds / (1 + odds)) < 1e-12
    assert result.fault_distance == 100
    assert relative_error(result.leading_coefficient, "1e-500") < 1e-12
    assert [x.sensitivity for x in result.budget.locations] == pytest.approx([1 / 0.99999] * 100)


@pytest.mark.parametrize(
    ("file", "acceptance", "error"),
    [
        ("cultivation-d3.stim", "0.686784897714", "3.41662646947e-7"),
        ("rp2-d3.stim", "0.514031964069", "8.32505157303e-7"),
        pytest.param(
            "cultivation-d5.stim", "0.143962933817", "3.08043954155e-10", marks=pytest.mark.slow
        ),
    ],
)
def test_published_circuits(published, file, acceptance, error):
    result = analyze_circuit(published(file))
    assert relative_error(result.acceptance, acceptance) < 5e-12
    assert relative_error(result.logical_error, error) < 5e-12
