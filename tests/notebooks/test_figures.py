"""Every figure of both analyses is one that Plotly's own classes accept."""

import plotly.graph_objects as go
import pytest

import threshold_explorer as te
from components.circuits.figures import catalog
from components.knill.figures.catalog import FIGURES
from tests.conftest import ROOT

CASES = ROOT / "tests" / "cases"
SETTINGS = te.Settings(cnot="1%", prep="0.2%", levels=2, cycles=1)


def assert_drawn(figure, clean):
    assert isinstance(figure, go.Figure)
    assert any(len(trace.x) > 1 for trace in figure.data if trace.x is not None)
    assert (f"Threshold Explorer {te.__version__}" in figure.to_json()) != clean


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[pytest.mark.slow] * (x == "bias")) for x in FIGURES]
)
def test_knills(name):
    settings = te.EXAMPLES[1] if name == "distill" else SETTINGS  # Those fail, and have no rounds.
    for clean in (False, True):
        figure = te.knill_figure(settings, name, clean=clean, shading="plain", lines=[])
        assert_drawn(figure, clean)


@pytest.mark.parametrize("name", catalog.FIGURES)
def test_a_circuits(name):
    for clean in (False, True):
        file = CASES / ("tiny.dem" if name == "curve" else "c422.stim")
        assert_drawn(te.circuit_figure(file, name, clean=clean, grid=5), clean)


def test_the_options_reach_the_figure():
    ranges = {"cnot_range": (0.02, 0.04), "prep_range": "0.5%:2%"}
    pinned = SETTINGS.replace(cycles=2, digits=20)
    figure = te.knill_figure(SETTINGS, level=1, resolution=4, pinned=pinned, lines="none", **ranges)
    assert all(text in figure.to_json() for text in ("at level 1", "Pinned", "4 grid"))
    figure = te.circuit_figure(CASES / "c422.stim", "scaling", scale_range=(1e-5, 1))
    assert "c422.stim" in figure.to_json()


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: te.knill_figure(SETTINGS, "pie"), "not 'pie'"),
        (lambda: te.knill_figure(SETTINGS, level=3), "no level 3"),
        (lambda: te.knill_figure(SETTINGS, cnot_range=(0.05, 0.03)), "from low to high"),
        (lambda: te.circuit_figure(CASES / "c422.stim", "pie"), "not 'pie'"),
        (lambda: te.circuit_figure(CASES / "random-detector.stim"), "Line"),
    ],
)
def test_bad_input_is_named(draw, cause):
    with pytest.raises(te.InputError, match=cause):
        draw()
