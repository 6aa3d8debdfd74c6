"""`plot` with a circuit's file."""

import math
from pathlib import Path

import pytest

from cli import circuit_plots, images
from components.circuits.figures import catalog
from components.circuits.view import AXES

CASES = Path(__file__).parents[1] / "cases"
C422 = CASES / "c422.stim"


@pytest.fixture
def drawn(monkeypatch):
    figures = []
    monkeypatch.setattr(images, "render", lambda figure, suffix: figures.append(figure) or b"")
    return figures


@pytest.mark.slow
def test_a_map_is_written(run, chromium, tmp_path, monkeypatch):
    monkeypatch.setenv("BROWSER_PATH", chromium)
    (file := tmp_path / "a&.stim").write_bytes(C422.read_bytes())
    assert run("plot --resolution 6 --out", tmp_path / "map.svg", file).code == 0
    svg = (tmp_path / "map.svg").read_text(encoding="utf-8")
    assert all(text in svg for text in ("a&amp;.stim: two-qubit noise 1 %", "6 × 6", "Break-even"))


@pytest.mark.parametrize(
    ("options", "file", "expected"),
    [
        ("--scale-range 2:5", "tiny.dem", "'ticktext': ['2', '3', '4', '5']"),
        ("--figure budget --two-qubit 0", "c422.stim", "'text': ['100.0 %', '0.0 %']"),
        ("--figure scaling --pin postselect=none", "c422.stim", "no detectors postselected"),
        (f"--resolution 4 --pin file={CASES / 'cat3.stim'}", "c422.stim", "Pinned: cat3.stim"),
        ("--figure discard", "c422.stim", "'customdata': ['0', '0.04716"),
        ("--figure discard --postselect=none --max-discard=5%", "c422.stim", "up to 5 %"),
        (f"--figure attempts --pin file={CASES / 'tiny.dem'}", "c422.stim", "Pinned: as chosen"),
        ("--figure scaling --gauge", "gauge.stim", "random ones allowed"),
        ("--style clean", "bbpssw.stim", "'width': 325"),
    ],
)
def test_what_is_asked_for_is_drawn(run, drawn, tmp_path, options, file, expected):
    assert run("plot", *options.split(" ", 3), CASES / file, "--out", tmp_path / "a.png").code == 0
    assert expected in str(drawn)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--cnot", "1%", C422], "--cnot belongs to Knill's scheme"),
        (["--figure", "cost", C422], "figures are map, curve"),
        (["--pin", "cycles=3", C422], "--pin takes NAME=VALUE for one of file"),
        (["--two-qubit", "1%"], "--two-qubit needs a circuit's FILE"),
        (["--gauge"], "--gauge needs a circuit's FILE"),
        (["--noise-model", "uniform", C422], "needs its rate"),
        (["--figure", "scaling"], "needs a circuit's FILE"),
        (["--figure", "map", CASES / "tiny.dem"], "has a curve"),
        (["--scale-range", "1:2", C422], "has no such axis"),
        ([CASES / "random-detector.stim"], "Line 5"),
    ],
)
def test_a_request_that_cannot_be_met_writes_nothing(run, tmp_path, arguments, cause):
    done = run("plot --out", tmp_path / "a.png", *arguments)
    assert (done.code, cause in done.err, (tmp_path / "a.png").exists()) == (2, True, False)


def test_the_options_are_those_of_the_page():
    assert tuple(catalog.FIGURES) == circuit_plots.FIGURES
    # `plot` writes a noise model into the circuit, so it has no axis for the model's rate.
    ranges = circuit_plots._RANGES | {"rate_range": "rate"}
    assert {limits.field: axis for axis, limits in AXES.items()} == ranges


def test_a_circuit_that_is_too_wide_for_a_decoder_is_one_point(run, drawn, tmp_path):
    (file := tmp_path / "wide.dem").write_text(
        "".join(f"error(0.1) D{k} D{k + 1}\n" for k in range(40))
        + "error(0.1) D0 L0\nerror(0.1) D40"
    )
    assert run("plot --figure attempts --out", tmp_path / "a.png", file).code == 0
    (trace,) = drawn[0]["data"]
    assert 10 ** trace["x"][0] == pytest.approx(0.9**-42)
    assert trace["y"] == [pytest.approx(-42 * math.log10(9))]
    assert "has no curve" in str(drawn[0]["layout"]["title"]).replace("<br>", " ")


def test_two_noise_models_are_compared(run, drawn, tmp_path):
    command = "plot --figure attempts --noise-model uniform --rate 1% --pin noise-model=si1000"
    assert run(command, CASES / "idle-only.stim", "--out", tmp_path / "a.png").code == 0
    errors = [10**y for trace in drawn[0]["data"] for y in trace["y"]]
    assert all(pytest.approx(x) in errors for x in (1.292120073667e-2, 2.416659447751e-2))
    assert "idle-only.stim with si1000 noise" in str(drawn)
