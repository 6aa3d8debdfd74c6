import csv
import io
import json

import pytest

from tests.cli.test_exact import C422, CASES, words
from threshold_explorer import sweep_circuits

IDLE_ONLY = CASES / "idle-only.stim"


def test_found_detectors_are_listed(run):
    out = words(run("exact", CASES / "no-detectors.stim").out)
    assert "The answer depends on this choice" in out
    assert "D5 DETECTOR rec[-4] rec[-2] rec[-1]" in out
    found = json.loads(run("exact --json", CASES / "no-detectors.stim").out)
    assert found["found_detectors"][5] == "DETECTOR rec[-4] rec[-2] rec[-1]"


def test_rescaling_is_explained(run):
    out = words(run("exact --one-qubit 1%", IDLE_ONLY).out)
    assert "from 1e-5 to 1 %" in out
    assert "gates, resets and measurement results stay ideal" in out
    assert "never wrong" not in out


def test_a_noise_model_is_recorded_and_written(run, tmp_path):
    out = tmp_path / "noisy.stim"
    command = "exact --noise-model si1000 --rate 1%"
    assert "Analysed with si1000 noise at 1 %" in words(run(command, IDLE_ONLY, "--write", out).out)
    (row,) = csv.DictReader(io.StringIO(run(command, "--csv", IDLE_ONLY).out))
    assert (row["noise_model"], row["rate"]) == ("si1000", "0.01")
    assert list(row).index("format") < list(row).index("noise_model") < list(row).index("rate")
    again = json.loads(run("exact --json", out).out)
    for error in (float(row["logical_error"]), again["logical_error"]):
        assert error == pytest.approx(2.416659447751e-2, rel=1e-12)


def test_writing_says_what_the_file_cannot_hold(run, tmp_path):
    code, _, err = run("exact --postselect none", C422, "--write", tmp_path / "a.stim")
    assert code == 0
    assert "--postselect none" in words(err)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--write -", "needs a file's name"),
        ("--noise-model uniform --rate 1% --two-qubit 1%", "cannot go with --noise-model"),
    ],
)
def test_refusals(run, options, message):
    code, out, err = run(f"exact {options}", C422)
    assert (code, out) == (2, "")
    assert message in words(err)


def test_an_argument_is_never_read_as_a_circuit(run):
    assert "No such file" in run("exact", "M 0").err


def test_a_sweep_over_a_models_rate(run):
    command = "sweep --noise-model uniform --rate 0.01%:1%:3"
    rows = list(csv.DictReader(io.StringIO(run(command, "--csv", IDLE_ONLY).out)))
    assert ",failure,noise_model,rate," in ",".join(rows[0])
    assert [row["rate"] for row in rows] == ["0.0001", "0.001", "0.01"]
    assert float(rows[2]["logical_error"]) == pytest.approx(1.292120073667e-2, rel=1e-12)
    assert "Scale Rate Accepted" in words(run(command, IDLE_ONLY).out)
    swept = sweep_circuits(IDLE_ONLY.read_text(), noise_model="uniform", rate=[0.01], cache=False)
    (row,) = swept.rows()
    assert (row["file"], row["rate"]) == ("circuit 0", 0.01)
    assert row["logical_error"] == float(rows[2]["logical_error"])


def test_a_sweep_says_once_what_it_rescales(run):
    out = words(run("sweep --one-qubit 0.01%:1%:3", IDLE_ONLY).out)
    assert out.count("rescaled") == out.count("from 1e-5 to each point's rate") == 1
