"""`sweep` on one machine."""

import csv
import io
import json
import shutil
import sys
from decimal import Decimal

import pytest

from engine.circuits.analysis import Analyst


def rows(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def test_csv(run):
    result = run("sweep c422.stim tiny.dem --scale 1e-5:1:2 --csv")
    assert result.code == 0
    assert result.out.startswith("file,scale,two_qubit,one_qubit,acceptance,discard,logical_error,")
    found = {(x["file"], float(x["scale"])): float(x["logical_error"]) for x in rows(result)}
    assert len(found) == 4
    assert found["c422.stim", 1e-5] == pytest.approx(1.101333649884e-13, rel=1e-11, abs=0)
    assert found["c422.stim", 1] == pytest.approx(1.132283240492e-3, rel=1e-11, abs=0)
    assert found["tiny.dem", 1] == pytest.approx(6.37551801e-6, rel=1e-8, abs=0)
    assert all(None not in row and None not in row.values() for row in rows(result))


def test_json_keeps_what_no_double_holds_and_lists_failures(run):
    result = run("sweep c422.stim no.stim --scale 1e-100 --two-qubit 1e-90 --one-qubit 0 --json")
    content = json.loads(result.out, parse_float=Decimal)
    assert result.code == 2
    assert 0 < content["rows"][0]["logical_error"] < Decimal("1e-330")
    assert [x["file"] for x in content["failures"]] == ["no.stim"]


def test_the_table_and_a_bad_file(run):
    result = run("sweep random-detector.stim c422.stim never-accepted.stim cat3.stim")
    lines = [line.split() for line in result.out.splitlines()]
    assert ["c422.stim", "1", "0.9173", "0.0827459", "1.13228e-3"] in lines
    assert ["never-accepted.stim", "1", "0", "1", "none"] in lines
    assert ["random-detector.stim", "1", "failed", "[1]"] in lines
    assert "\n[1] Line" in result.out
    assert "never-accepted.stim: Nothing is accepted" in result.out
    assert result.code == 2
    assert "random-detector.stim: Line" in result.err
    assert "random-detector.stim (1 of 1)" in result.err


def test_a_failed_point_has_a_row_in_its_place_that_says_why(run):
    result = run("sweep --scale 1e9:1:2 --csv c422.stim no.stim")
    assert result.code == 2
    assert ",observable_1,failure," in result.out.splitlines()[0]
    failed, done, *unread = rows(result)
    assert (float(failed["scale"]), failed["acceptance"], failed["logical_error"]) == (1e9, "", "")
    assert "past 1" in failed["failure"]
    assert (done["logical_error"][:7], done["failure"]) == ("0.00113", "")
    assert [row["failure"][:11] for row in unread] == ["Cannot read"] * 2


def test_added_noise_is_stated_once_and_leaves_the_csv_clean(run):
    result = run("sweep cat3.stim --two-qubit 0.1%:1%:3 --csv")
    assert len(rows(result)) == 3
    assert result.err.count("this was added") == 1


def test_exact_finds_a_sweeps_points(run, monkeypatch):
    (row,) = rows(run("sweep c422.stim --scale 0.5 --csv"))
    monkeypatch.delattr(Analyst, "problem")
    assert row["logical_error"] in run("exact c422.stim --scale 0.5 --json").out


def test_patterns_the_standard_input_and_odd_names(run, monkeypatch, tmp_path):
    shutil.copy("c422.stim", tmp_path / "=a,b.stim")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"error(0.25) L0")))
    assert [row["file"] for row in rows(run("sweep *.stim - - --csv"))] == ["./=a,b.stim", "-"]


def test_a_scheduler_without_dask(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("sweep c422.stim --scheduler", "")
    assert result.code == 2
    assert "extra named cluster" in result.err


def test_a_note_that_holds_at_only_some_points_says_so(run):
    found = run("sweep never-accepted.stim cat3.stim --scale 0.01:1:3 --json")
    partly, *others = (x["note"] for x in json.loads(found.out)["notes"])
    assert partly.endswith("always fires. This is at 1 of 3 points.")
    assert others
    assert not any("points" in note for note in others)
