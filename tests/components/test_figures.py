from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest

from cache import Results
from components.figures.catalog import FIGURES, export_figure, scene
from components.figures.circuits import diagram
from components.figures.contours import Surface, contour_step
from components.figures.maps import level_map
from components.figures.style import published
from components.view import read_query
from engine import Settings, analyze
from engine.knill.physics import networks
from engine.knill.physics.code import CODES

RESULTS = Results(None)


def drawn(query, name):
    view = read_query(query)[0]
    figure = level_map(scene(view, RESULTS), view.map_level)
    (trace,) = (t for t in figure["data"] if t.get("name") == name and t.get("showlegend", True))
    return [(x, y) for x, y in zip(trace["x"], trace["y"], strict=True) if x]


@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize(
    "query",
    [
        "pin_levels=2&lines=threshold,break-even",
        "cnot=0.2&prep=0&meas_ratio=100&spectators=0&lines=none&resolution=2",
    ],
)
def test_figures_are_valid_plotly(name, query):
    figure, stem = export_figure(name, read_query(query)[0], RESULTS)
    assert "purification cycles" in go.Figure(figure).layout.title.subtitle.text
    assert stem.startswith(name)


def test_contours_are_bilinear_in_the_logarithms():
    grid = RESULTS.grid(Settings(), "paper")
    errors = grid.log10_max_error(3)
    (line,) = Surface(grid, errors, 90).lines(-9)
    for x, y in line:
        column = [np.interp(x, np.log10(grid.cnot), row) for row in errors]
        assert np.interp(y, np.log10(grid.prep), column) == pytest.approx(-9, abs=1e-9)


def test_contour_spacing_is_the_papers_and_then_follows_the_depth():
    grid = RESULTS.grid(Settings(levels=10), "paper")
    steps = [contour_step(level, grid.log10_max_error(level)) for level in range(1, 11)]
    assert steps[:5] == [1, 2, 3, 5, 8]
    for level in range(6, 11):
        assert 0.5 < 8 * steps[level - 1] / -grid.log10_max_error(level).min() < 1


def test_the_break_even_line_is_where_the_errors_are_equal():
    points = drawn("levels=1&resolution=32&lines=break-even", "Break-even")
    cnot, prep = min(points, key=lambda point: point[1])
    level = analyze(Settings(cnot=cnot, prep=prep, levels=1)).levels[0]
    assert float(level.max_error) == pytest.approx(cnot, rel=0.01)


def test_the_threshold_is_unreliable_above_the_staircase():
    grid = RESULTS.grid(Settings(), "paper")
    assert all(grid.above_staircase(*point) for point in drawn("", "Its unreliable part")[:-1])
    assert not any(grid.above_staircase(*point) for point in drawn("", "Threshold")[:-1])


def test_a_caption_stays_text():
    figure = {"data": [], "layout": {"font": {}, "legend": {}, "margin": {"t": 0}}}
    title = published(figure, "Title", ["<a href='x'>"], 800, 600)["layout"]["title"]
    assert "<a" not in title["subtitle"]["text"]


def test_a_diagram_has_each_gate_and_error_location():
    svg = ElementTree.fromstring(diagram(networks.raw_pair(CODES["0"])))
    assert sum(shape.get("r") == "7" for shape in svg) == 9
    assert sum(shape.get("width") == "5" for shape in svg) == 8 + 2 * 9
    states = [shape.text[1] for shape in svg if "⟩" in (shape.text or "")]
    assert "".join(states) == "+++00000"
