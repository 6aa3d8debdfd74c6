"""Files as people really save them, what is added to them, and what is refused."""

import sys
from dataclasses import replace

import pytest
import stim

from engine import InputError, analyze_circuit
from engine.circuits import imports as library
from engine.circuits.options import CircuitOptions
from engine.circuits.reading.circuit import read_circuit
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_right_answers import CASES

FLIP = "X_ERROR(0.1) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"

SAVED = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big end first, unmarked": lambda text: text.encode("utf-16-be"),
    "legacy code page": lambda text: text.replace("\n", " # Schrödinger\n", 1).encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "lower case": lambda text: text.lower().encode(),
    "upper case": lambda text: text.upper().encode(),
    "non-breaking spaces": lambda text: text.replace(" ", "\xa0").encode(),
    "non-breaking spaces, legacy": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "tabs and no last newline": lambda text: text.replace(" ", "\t").rstrip().encode(),
}


@pytest.mark.parametrize("file", ["erasure-feedback.stim", "tiny.dem"])
@pytest.mark.parametrize("how", SAVED)
def test_any_way_of_saving_gives_the_clean_files_result(tmp_path, file, how):
    (path := tmp_path / "saved.txt").write_bytes(SAVED[how]((CASES / file).read_text()))
    assert analyze_circuit(path, budget=True) == analyze_circuit(CASES / file, budget=True)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("", {}, "empty"),
        ("# only a comment\n\n", {}, "empty"),
        ("M 0\nDETECTOR rec[-0]", {"sample": 10}, r"Line 2: There is no rec\[-0\]"),
        ('// a\nOPENQASM 2.0;\ninclude "qelib1.inc";', {}, "Line 2: This is OpenQASM"),
        ("H 0\nFOO 1", {}, "Line 2: .*FOO"),
        ("H 0\nCX 0", {}, "Line 2: .*even number"),
        ("X_ERROR(1.5) 0", {}, "Line 1: .*probability"),
        ("X_ERROR(nan) 0", {}, "Line 1"),
        ("X_ERROR(1e-400) 0", {}, "Line 1: .*at least"),
        ("\x1b[32mH 0", {}, "Line 1: .*not plain ASCII text"),
        ("H “0”", {}, "Line 1: .*not plain ASCII"),
        ("M 0\nDETECTOR rec[-2]", {}, r"Line 2: rec\[-2\] is before the first"),
        ("H 0\nM 0\nDETECTOR rec[-1]", {}, "Line 3: Detector D0 is random"),
        ("M 1\nDETECTOR rec[-1]\nREPEAT 2 {\nMX 0\nDETECTOR rec[-1]\n}", {}, "Line 5: Detector D1"),
        ("H 0\nM 0\nOBSERVABLE_INCLUDE(2) rec[-1]", {}, "Line 3: Observable L2 is random"),
        (
            "H 0\nM 0\nDETECTOR\nOBSERVABLE_INCLUDE(0) rec[-1]",
            {"postselect": "L0"},
            "^An observable that is postselected is random",
        ),
        ("H 0\nMPP X0*Z0", {}, "Line 2: .*Hermitian"),
        ("M 0\nCX 1 rec[-1]", {}, "Line 2"),
        ("ELSE_CORRELATED_ERROR(0.1) X0", {}, "Line 1: .*must follow an E"),
        ("H 0\nREPEAT 3 {\nH 0", {}, "Line 2: .*never closed"),
        ("H 0\n}", {}, "Line 2: .*closes no"),
        ("REPEAT 0 {\nH 0\n}", {}, "Line 1: .*0 times"),
        ("REPEAT 1000001 {\nX_ERROR(0.1) 0\n}", {}, "1,000,001 noise locations.*1,000,000"),
        ("repeat 1000000000000 {\nerror(0.1) D0\n}", {}, "noise locations"),
        ("REPEAT 1000000000000 {\nH 0\n}", {}, "targets, and the limit"),
        ("M 0\nOBSERVABLE_INCLUDE(4000000000) rec[-1]", {}, "Line 2: Observables are numbered"),
        ("error(0.1) D99999999999", {}, "Line 1: Detectors are numbered"),
        (
            "H 0\n" + FLIP.replace("M 0", "MX 0"),
            {"scale": 11},
            "Line 2: .*to 1.1, past 1.*at most 10",
        ),
        (FLIP, {"two_qubit": "1%"}, "no two-qubit noise"),
        ("error(0.1) L0", {"one_qubit": "1%"}, "only be rescaled by --scale"),
        (FLIP, {"postselect": "3"}, "no detector 3"),
        (FLIP, {"postselect": "some"}, "Postselect all, none"),
        (FLIP, {"postselect": "5-2"}, "Postselect all, none"),
        (FLIP, {"scale": "-1"}, "The scale must be"),
        (FLIP, {"one_qubit": 3}, "For a percentage, write 3%"),
        (FLIP, {"memory": "4"}, "needs a unit"),
        (FLIP, {"sample": "1.5"}, "whole number"),
    ],
)
def test_bad_input_is_named(text, options, message):
    with pytest.raises(InputError, match=message):
        analyze(text, **options)


def test_bad_files_are_named(tmp_path):
    (binary := tmp_path / "a.png").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")
    (long := tmp_path / "long.stim").write_text("H 0\n" * 2_500_001)
    for source, message in [
        (binary, "not text"),
        (long, "limit of 10 MB"),
        (tmp_path / "missing.stim", "No such file"),
        (3, "or a path; not int"),
    ]:
        with pytest.raises(InputError, match=message):
            analyze_circuit(source)


def test_without_stim_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "stim", None)
    with pytest.raises(InputError, match="needs Stim"):
        library.stim()


def test_noise_is_added_as_the_manual_says():
    bare = """R 0 1
        RX 2
        H 0
        CX 0 1 1 2
        CZ[noiseless] 0 1
        CZ[noiseless] 0 1
        MPP Z0*Z1
        DETECTOR rec[-1]
        CZ rec[-1] 2
        MZZ 0 1
        DETECTOR rec[-1]
        MRX 2
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    by_hand = """R 0 1
        X_ERROR(0.002) 0 1
        RX 2
        Z_ERROR(0.002) 2
        H 0
        DEPOLARIZE1(0.002) 0
        CX 0 1
        DEPOLARIZE2(0.03) 0 1
        CX 1 2
        DEPOLARIZE2(0.03) 1 2
        MPP Z0*Z1
        DETECTOR rec[-1]
        MZZ(0.002) 0 1
        DETECTOR rec[-1]
        MRX(0.002) 2
        Z_ERROR(0.002) 2
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    added, written = analyze(bare, two_qubit="3%", one_qubit="0.2%"), analyze(by_hand)
    assert (added.locations, added.detectors) == (written.locations, 2)
    assert float(added.acceptance) == pytest.approx(float(written.acceptance), rel=1e-14)
    assert float(added.logical_error) == pytest.approx(float(written.logical_error), rel=1e-14)
    assert "DEPOLARIZE2 after each two-qubit gate" in added.notes[0]


def test_each_kind_is_rescaled_by_its_noisiest_location():
    def circuit(two, one):
        return (
            f"E({two}) X0 X1\nDEPOLARIZE2({two / 2}) 0 1\nE({one / 4}) X1\nM({one}) 0 1\n"
            "DETECTOR rec[-1]\nOBSERVABLE_INCLUDE(0) rec[-2]"
        )

    rescaled = analyze(circuit(0.5, 0.25), two_qubit=0.125, one_qubit=0.0625, scale=0.5)
    assert replace(rescaled, notes=()) == analyze(circuit(0.0625, 0.03125))


def test_a_certain_fault_leaves_no_rounding_behind():
    result = analyze("DEPOLARIZE1(0.3) 0\nE(0.3) X1\nM 1\nDETECTOR rec[-1]", one_qubit=1)
    assert (result.acceptance, result.discard) == (0, 1)


def test_high_qubit_numbers_take_no_memory():
    assert (
        analyze(FLIP.replace(" 0", " 16000000"), sample=10).logical_error
        == analyze(FLIP).logical_error
    )


def test_lines_and_tags_are_the_users():
    text = (
        "# a\nREPEAT 2 {\n  X_ERROR[<b>é {0} #1](0.1) 0  # b\n}\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    )
    locations = analyze(text, budget=True, sample=10).budget.locations
    assert [(x.line, x.name) for x in locations] == [(3, "X_ERROR[<b>é {0} #1]")] * 2


def test_the_fourth_coordinate_follows_its_shifts():
    text = """M 0 1 2
        DETECTOR(0, 0, 0, 1) rec[-1]
        SHIFT_COORDS(0, 0, 0, -1)
        DETECTOR(0, 0, 0, 1) rec[-2]
        DETECTOR(0, 0, 0, 0) rec[-3]"""
    marked = {d for d, x in stim.Circuit(text).get_detector_coordinates().items() if x[3]}
    assert read_circuit(text).faults.marked == marked == {0, 2}


@pytest.mark.parametrize("first", ["", "(0, 0, 0, 0)", "(0, 0, 0, 1)"])
@pytest.mark.parametrize("second", ["(0, 0, 0, 0)", "(0, 0, 0, 1)"])
def test_a_detector_that_is_declared_twice_is_marked_as_sinter_marks_it(first, second):
    sinter = pytest.importorskip("sinter")
    text = f"error(0.1) D0 D1\ndetector{first} D1\nshift_detectors 1\ndetector{second} D0"
    (mask,) = sinter.post_selection_mask_from_4th_coord(stim.DetectorErrorModel(text))
    assert sum(1 << detector for detector in read_circuit(text).faults.marked) == mask


@pytest.mark.parametrize(
    "line",
    ["DETECTOR[ancilla D1] rec[-1]", "DETECTOR(1) rec[-1]  # D1", "detector[a#b D1](0) rec[-1]"],
)
def test_a_label_does_not_make_a_circuit_an_error_model(line):
    result = analyze(f"X_ERROR(0.25) 0\nM 0\n{line}")
    assert (result.detectors, result.discard) == (1, 0.25)


def test_a_tag_for_loss_is_refused_from_a_path_and_from_stims_object():
    path = CASES / "tagged-loss.stim"
    for source in (path, stim.Circuit.from_file(path)):
        with pytest.raises(InputError, match=r"Line \d+: The tag in 'I_ERROR\[loss\]' means loss"):
            analyze_circuit(source)


@pytest.mark.parametrize("twice", ["MR(0.25) 0 0", "MR(0.25) 0\nMR(0.25) 0"])
def test_a_qubit_that_is_measured_and_reset_twice_has_its_detector_found(twice):
    result = analyze(f"H 0\n{twice}")
    assert (result.found_detectors, result.discard) == (("DETECTOR rec[-1]",), 0.25)


def test_options_are_written_in_one_way():
    assert CircuitOptions(postselect="D3, 0 - 2", scale="50%") == CircuitOptions(
        postselect=range(4), scale=0.5
    )
