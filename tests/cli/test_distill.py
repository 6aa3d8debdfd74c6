import csv
import json
from decimal import Decimal

import pytest

SHALLOW = "distill --cnot 0.8% --prep 0.2% --levels 2"


def said(result):
    return " ".join(result.out.split())


def test_exact_repeats_the_first_round(run, tmp_path):
    path = tmp_path / "round.stim"
    found = json.loads(run(f"{SHALLOW} --json --write", path).out)
    exact = json.loads(run("exact --json", path).out)
    first = found["rounds"][0]
    assert (found["format"], first["round"], first["input_error"]) == (1, 1, found["input_error"])
    assert exact["acceptance"] == pytest.approx(first["acceptance"], rel=1e-13)
    assert exact["logical_error"] == pytest.approx(first["error"], rel=1e-13, abs=0)


@pytest.mark.parametrize("decoder", ["decode", "decode_full"])
def test_the_input_is_the_injected_state_of_standard(run, decoder):
    budgets = json.loads(run("standard --json").out)["budgets"]
    found = json.loads(run(f"distill --json --decoder {decoder}").out)
    assert found["input_error"] == next(x["injection"] for x in budgets if x["decoder"] == decoder)


def test_exports_keep_errors_beyond_a_double(run):
    command = "distill --cnot 0.8% --prep 0.2% --spectators auto --levels 10"
    found = json.loads(run(f"{command} --json").out, parse_float=Decimal)
    rows = list(csv.DictReader(run(f"{command} --csv").out.splitlines()))
    assert 0 < found["floor"] <= found["rounds"][-1]["error"] < Decimal("1e-400")
    assert [Decimal(row["error"]) for row in rows] == [x["error"] for x in found["rounds"]]
    assert Decimal(rows[0]["floor"]) == found["floor"]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (SHALLOW, ["reaches the floor", "exact for its circuit", "paper's estimate"]),
        (f"{SHALLOW} --target 1e-3", ["reaches the target of 1.00e-3: after 1 round"]),
        (f"{SHALLOW} --target 1e-8", ["lies below the floor", "It takes 3 levels"]),
        (f"{SHALLOW} --target 5%", ["no round is needed"]),
        (f"{SHALLOW} --input-error 0", ["already below the floor"]),
        (f"{SHALLOW} --input-error 20%", ["past the threshold", "Even perfect gates"]),
        ("distill --levels 1", ["improves no state", "It takes 3 levels"]),
        ("distill --cnot 8%", ["does not scale: it fails at level 1"]),
        ("distill --cnot 4% --levels 2", ["does not scale", "No further level"]),
        ("distill --spectators ++++++++", ["This schedule fails", "scales with automatic"]),
    ],
)
def test_each_outcome_is_said_plainly(run, command, words):
    result = run(command)
    assert result.code == 0
    assert [each for each in words if each not in said(result)] == []


def test_an_export_without_rounds_says_why(run):
    result = run("distill --cnot 8% --csv")
    (row,) = csv.DictReader(result.out.splitlines())
    assert (row["outcome"], row["error"], row["floor"]) == ("failed", "", "")
    assert "does not scale" in result.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--input-error 8", "write 8%"),
        ("--target 0", "The target error must be"),
        ("--write -", "needs a file's name"),
        ("--write {folder}", "Cannot write"),
        ("--cnot 8% --write {folder}/round.stim", "fails at level 1"),
    ],
)
def test_bad_input_names_its_cause(run, tmp_path, options, cause):
    result = run("distill", *(word.format(folder=tmp_path) for word in options.split()))
    assert (result.code, result.out) == (2, "")
    assert cause in " ".join(result.err.split())
    assert not list(tmp_path.glob("*.stim"))
