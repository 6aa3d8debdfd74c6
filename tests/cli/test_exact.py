import csv
import io
import json
import re
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

from cli import terminal
from engine.circuits import analysis
from engine.circuits.sums import arranging, problem

CASES = Path(__file__).parent.parent / "cases"
C422 = CASES / "c422.stim"


def words(text):
    return " ".join(text.split())


def test_the_output_opens_with_the_answer(run):
    code, out, _ = run("exact --orders --budget --sample 1000", C422)
    assert code == 0
    assert words(out.partition("\n\n")[0]) == (
        "The circuit is accepted with probability 0.9173 (1.09 attempts on average), and is then "
        "wrong with probability 1.132e-3, at fault distance 2; this is exact."
    )
    for expected in ("1.101333333e-3 × scale²", "15: M 1.388055 68.49 %", "Exact Sampled"):
        assert expected in words(out)


def test_json(run):
    found = json.loads(run("exact --orders --budget --sample 1e3 --json", C422).out)
    assert found["format"] == 1
    assert found["logical_error"] == pytest.approx(1.132283240492e-3, rel=1e-12)
    assert found["acceptance"] + found["discard"] == pytest.approx(1)
    assert (found["fault_distance"], len(found["observables"]), found["width"]) == (2, 2, 4)
    assert set(found["budget"]["sources"][0]) == {"name", "sensitivity", "share"}
    assert found["budget"]["locations"][0].items() >= {"line": 4, "targets": "0 1"}.items()
    assert found["sample"]["shots"] == 1000


@pytest.mark.parametrize(
    ("scale", "expected"),
    [
        ("0.01", "is accepted with probability 0.999127, and"),
        ("1e-100", "is nearly always accepted (discarded with probability 8.733e-102), and"),
    ],
)
def test_an_acceptance_near_1_reads_plainly(run, scale, expected):
    assert expected in words(run(f"exact --scale {scale}", C422).out)


def test_tiny_values_are_never_rounded_away(run):
    assert "1 − 8.733333333e-102" in run("exact --scale 1e-100", C422).out
    text = run("exact --scale 1e-100 --two-qubit 1e-100 --one-qubit 1e-100 --json", C422).out
    assert (
        Decimal("1e-400")
        < json.loads(text, parse_float=Decimal)["logical_error"]
        < Decimal("1e-398")
    )


def test_csv_keeps_a_files_name_as_text(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(C422, "=a,b.stim")
    (row,) = csv.DictReader(
        io.StringIO(run("exact --two-qubit 3% --one-qubit 0.1% --csv =a,b.stim").out)
    )
    assert (row["file"], row["two_qubit"]) == ("./=a,b.stim", "0.03")
    assert float(row["logical_error"]) == pytest.approx(1.352977223435e-3, rel=1e-12)
    rows = list(csv.DictReader(io.StringIO(run("exact --budget --csv", C422).out)))
    assert [row["kind"] for row in rows] == ["source"] * 2 + ["location"] * 10


def test_the_standard_input(run, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(C422.read_text().encode("utf-16")))
    )
    assert run("exact -").out == run("exact", C422).out


@pytest.mark.parametrize(
    ("file", "expected"),
    [("never-accepted.stim", "never accepted"), ("cat3.stim", "no observable that could be wrong")],
)
def test_no_logical_error_is_not_shown_as_zero(run, file, expected):
    assert expected in words(run("exact --orders --budget", CASES / file).out)
    assert json.loads(run("exact --json", CASES / file).out)["logical_error"] is None


def test_bad_input_exits_with_2(run):
    code, out, err = run("exact", CASES / "random-detector.stim")
    assert (code, out) == (2, "")
    assert "Line 5: Detector D0 is random" in err


def test_a_circuit_that_is_too_wide_is_only_sampled(run):
    assert run("exact --no-cache --memory 64B", C422).code == 2
    out = words(run("exact --no-cache --memory 64B --sample 1000", C422).out)
    assert "this is sampled, not exact" in out
    assert "Exact" not in out


def test_every_format_names_the_samples_decoder(run):
    pytest.importorskip("pymatching")
    command = "exact --memory 8B --postselect none --sample 1e4 --seed 1"
    out = words(run(command, C422).out)
    assert re.search(r"Decoded by PyMatching, .* about [\d.]+ \(.* to .*sampled, not exact", out)
    assert "the rest left to PyMatching" in out
    found = json.loads(run(f"{command} --json", C422).out)
    assert (found["logical_error"], found["sample"]["decoder"]) == (None, "pymatching")
    (row,) = csv.DictReader(run(f"{command} --csv", C422).out.splitlines())
    assert (row["sampled_by"], row["sampled_decoder"]) == ("Stim", "pymatching")
    assert list(row).index("sampled_by") > list(row).index("format")
    assert float(row["sampled_logical_error_high"]) == found["sample"]["logical_error"]["high"]


def test_results_and_orders_are_cached(run, monkeypatch, tmp_path):
    monkeypatch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path))
    analysis._recent.clear()
    first = run("exact --budget --orders --json", C422).out
    analysis._recent.clear()
    monkeypatch.setattr(arranging.routes, "find_route", None)
    assert json.loads(run("exact --scale 0.5 --json", C422).out)["logical_error"] < 3e-4
    monkeypatch.setattr(problem.Problem, "run", None)
    assert run("exact --budget --orders --json", C422).out == first
    with pytest.raises(TypeError):
        run("exact --budget --orders --json --no-cache", C422)


def test_progress_tells_the_time_left(monkeypatch, capsys):
    clock = iter([0, 10, 40, 50])
    monkeypatch.setattr(terminal.time, "monotonic", lambda: next(clock))
    line = terminal.ProgressLine()
    for task, fraction in (("Adding", 0.1), ("Adding", 0.2), ("Sampling", 0.3)):
        line(task, fraction)
    monkeypatch.undo()
    lines = ["Adding: 10%", "Adding: 20%, about 4 min left", "Sampling: 30%"]
    assert capsys.readouterr().err.splitlines() == lines
