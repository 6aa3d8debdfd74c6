"""The questions that follow a result, from the command line."""

import csv
import io
import json
from pathlib import Path

import pytest

from engine.circuits import answering
from engine.circuits.questions import failing_sets

C422 = Path(__file__).parent.parent / "cases" / "c422.stim"


def words(text):
    return " ".join(text.split())


def test_failing_sets_as_text(run):
    out = words(run("exact --faults 7", C422).out)
    assert "The likeliest 7 failing sets" in out
    assert "1 1.000e-4 15 M 0 flipped result 1.00e-2 15 M 1 flipped result 1.00e-2" in out
    assert "7 6.667e-6 6 DEPOLARIZE2 1 2" in out
    assert "Group Probability Sets Flips Faults On lines" in out


def test_failing_sets_as_json_are_the_same_from_the_cache(run, monkeypatch):
    out = run("exact --faults 7 --budget --json", C422).out
    found = json.loads(out)
    assert [x["probability"] for x in found["faults"]] == pytest.approx([1e-4] * 6 + [1e-4 / 15])
    fault = {"line": 15, "targets": "0", "pauli": "flipped result"}
    assert found["faults"][0]["faults"][0].items() >= fault.items()
    assert len(found["fault_groups"]) == 7
    assert found["budget"]["gates"][0].items() >= {"name": "M", "targets": "2"}.items()
    monkeypatch.delattr(answering, "failing_sets")
    assert run("exact --faults 7 --budget --json", C422).out == out


def test_every_row_of_a_csv_has_every_column(run):
    out = run("exact --faults 2 --budget --target 1e-4 --csv", C422).out
    first, *_, last = csv.DictReader(io.StringIO(out), restval=None)
    assert (first["kind"], first["name"], first["faults"]) == ("source", "M", "")
    assert (last["kind"], last["name"]) == ("failing set", "")
    assert last["faults"] == "line 15: flipped result on 0; line 15: flipped result on 2"
    assert last["scale"] == last["target_scale"] != "1"


def test_a_search_that_is_given_up_leaves_the_result_and_says_so(run, monkeypatch):
    monkeypatch.setattr(failing_sets, "PER_SECOND", 1)
    found = json.loads(run("exact --faults 3 --no-cache --json", C422).out)
    assert (found["faults"], found["fault_groups"]) == (None, None)
    assert "given up" in found["notes"][0]
    assert found["logical_error"] == pytest.approx(1.132283240492e-3)


def test_failing_sets_with_rotations_show_their_chance(run):
    out = words(run("exact --faults 4", C422.with_name("hadamard-check.stim")).out)
    assert "Set Weight Chance" in out
    assert "3 1.667e-4 0.5000 11 DEPOLARIZE1 0 X 3.33e-4" in out
    assert "3 1.667e-4 0.5000 1 L0 rotations 1 11 4 1.667e-4 0.5000 1 rotations 1 11" in out
    out = words(run("exact --faults 4", C422.with_name("over-rotation.stim")).out)
    assert "no fault at all, the circuit is accepted and wrong with probability 1.466e-5" in out


def test_a_tiny_chance_has_only_the_digits_that_were_kept(run, tmp_path):
    (tmp_path / "tiny.stim").write_text("R_X(0.000003) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]")
    out = words(run("exact --faults 1", tmp_path / "tiny.stim").out)
    assert "is accepted and wrong with probability 2.2e-11." in out  # (3e-6 * pi / 2) ** 2


def test_a_circuit_that_cannot_fail(run):
    assert "No set of faults is accepted and wrong." in run("exact --faults 3 --scale 0", C422).out


def test_a_target(run):
    out = words(run("exact --target 1e-9", C422).out)
    assert out.startswith("For a logical error of 1e-9, scale the noise by 9.528722097e-4")
    assert "wrong with probability 1.000e-9" in out
    found = json.loads(run("exact --target 1e-9 --json", C422).out)
    assert found["target"]["scale"] == found["settings"]["scale"] == pytest.approx(9.528722097e-4)


def test_the_written_file_has_the_noise_of_the_target(run, tmp_path):
    run("exact --target 1e-9", C422, "--write", tmp_path / "better.stim")
    found = json.loads(run("exact --json", tmp_path / "better.stim").out)
    assert found["logical_error"] == pytest.approx(1e-9, rel=1e-11, abs=0)


def test_a_target_out_of_reach(run):
    assert run("exact --target 99%", C422).out.startswith("No scale of the noise was found")
    found = json.loads(run("exact --target 99% --json", C422).out)
    assert (found["target"]["scale"], found["settings"]["scale"]) == (None, 1)
    assert "is at most" in found["target"]["reason"]


@pytest.mark.parametrize("given", ["--faults 0", "--faults 2.5", "--target 2", "--target x"])
def test_bad_values(run, given):
    code, out, err = run(f"exact {given}", C422)
    assert (code, out) == (2, "")
    assert "must be" in err


def test_detectors_as_text_and_as_json_from_the_cache(run):
    assert "D1 16 0.0628932 0.964418 +5.14 % 0.0377559 ×33.3" in words(
        run("exact --detectors", C422).out
    )
    first, _ = json.loads(run("exact --detectors --json", C422).out)["by_detector"]
    assert (first["index"], first["line"], first["postselected"]) == (0, 14, True)
    assert [first[x] for x in ("fires", "acceptance_without", "logical_error_without")] == (
        pytest.approx([3.558173735888e-2, 0.9371067534517, 6.973275666332e-3], rel=1e-11)
    )


def test_a_detectors_bound_is_not_written_as_zero(run):
    command, file = "exact --detectors --scale 0", C422.with_name("distill-15.stim")
    assert "below" in next(x for x in run(command, file).out.splitlines() if x.startswith("D0"))
    first = json.loads(run(command, "--json", file).out)["by_detector"][0]
    assert first["logical_error_without"] == 0 < first["upper_bound_logical_error_without"]


def test_discarding_as_text_and_as_json(run):
    command = "exact --postselect none --max-discard 5% --discard-curve"
    out = words(run(command, C422).out)
    assert "may take the discard up to 5 %" in out
    assert "3 0.0827459 1.09021 1.13228e-3" in out
    found = json.loads(run(command, "--json", C422).out)
    assert found["settings"]["max_discard"] == 0.05
    points = found["discard_curve"]["points"]
    assert [x["dropped"] for x in points] == [0, 1, 2, 3]
    assert points[1]["logical_error"] == pytest.approx(found["logical_error"], rel=1e-13)
    assert points[1]["attempts"] == pytest.approx(1 / found["acceptance"], rel=1e-13)


def test_the_rows_of_detectors_and_of_the_curve_keep_the_result(run):
    out = run("exact --detectors --discard-curve --csv", C422).out
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [row["kind"] for row in rows] == ["detector"] * 2 + ["discard point"] * 4
    assert len({(x["acceptance"], x["logical_error"], x["postselected"]) for x in rows}) == 1
    assert float(rows[1]["fires"]) == pytest.approx(6.289324654828e-2)
    assert float(rows[-1]["curve_discard"]) == pytest.approx(float(rows[0]["discard"]))
