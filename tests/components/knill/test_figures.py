import json
from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import plotly.graph_objects as go
import pytest

from benchmarks.map_accuracy import random_points, shown_at, wrong_shares
from cache import Results
from components.knill.figures.catalog import FIGURES, export_figure
from components.knill.figures.curves import error_by_level
from components.knill.figures.diagram import diagram
from components.knill.figures.maps import level_chart, scene
from components.knill.figures.shading import FAILING, contour_heights, contour_step, plain_field
from components.shared.style import PINNED, published
from components.site.view import read_query
from engine import Settings, analyze
from engine.knill.physics import networks
from engine.knill.physics.code import CODES

RESULTS = Results(None)


def chart(query):
    view = read_query(query)[0].knill
    return level_chart(scene(view, RESULTS), view.map_level)


def drawn(query, name, dash=None):
    lines = [x for x in chart(query).lines if x.name == name and dash in (None, x.dash)]
    return np.concatenate([path for line in lines for path in line.paths]).tolist()


def figure(name, query):
    return export_figure(name, read_query(query + "&lines=none")[0].knill, RESULTS)[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", FIGURES)
@pytest.mark.parametrize(
    "query",
    [
        "pin_levels=2&lines=threshold,break-even",
        "cnot=0.2&prep=0&meas_ratio=100&spectators=0&lines=none&resolution=2",
        'fit=tight&noise={"cnot":{"YY":1}}&prep=0&levels=2&cycles=1&lines=none&shading=plain',
    ],
)
def test_figures_are_valid_plotly(name, query):
    view, problems = read_query(query)
    figure, stem = export_figure(name, view.knill, RESULTS)
    assert not problems
    json.dumps(figure, allow_nan=False)
    assert "purification cycle" in go.Figure(figure).layout.title.subtitle.text
    assert stem.startswith(name)

    clean, clean_stem = export_figure(name, view.knill, RESULTS, clean=True)
    layout = go.Figure(clean).layout
    assert (layout.title.text, clean_stem.replace("_clean", "")) == (None, stem)
    assert layout.width / 96 * 2.54 == pytest.approx(8.6, abs=0.01)
    names = {trace.get("name") for trace in clean["data"]}
    assert not names & {"Selected", "Pinned point", "Grid point", "Current bias"}
    assert not any(note.bgcolor for note in layout.annotations)  # No label lies on a contour.


def test_contours_are_bilinear_in_the_logarithms():
    grid = RESULTS.grid(Settings(), "paper")
    errors = grid.log10_max_error(3)
    (line,) = plain_field(grid, 5).surface(2).lines(-9)
    for x, y in np.log10(line):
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
    assert all(grid.above_staircase(*point) for point in drawn("", "Threshold", "3px,3px")[:-1])
    assert not any(grid.above_staircase(*point) for point in drawn("", "Threshold", "solid")[:-1])


def test_a_caption_stays_text():
    figure = {"data": [], "layout": {"font": {}, "legend": {}, "margin": dict.fromkeys("tlr", 0)}}
    title = published(figure, "Title", ["<a href='x'>"], 800, 600)["layout"]["title"]
    assert "<a" not in title["subtitle"]["text"]


def test_a_diagram_has_each_gate_and_error_location():
    svg = ElementTree.fromstring(diagram(networks.raw_pair(CODES["0"])))
    assert sum(shape.get("r") == "7" for shape in svg) == 9
    assert sum(shape.get("width") == "5" for shape in svg) == 8 + 2 * 9
    states = [shape.text[1] for shape in svg if "⟩" in (shape.text or "")]
    assert "".join(states) == "+++00000"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "levels"),
    [("", [1, 5]), ("levels=16", [1, 5, 16]), ("cnot_range=3%:5%&fit=tight&levels=3", [3])],
)
def test_the_shading_agrees_with_direct_computation(query, levels):
    view = read_query(query + "&lines=none")[0].knill
    shown = scene(view, RESULTS)
    points = random_points(view.settings, shown.grid)
    for level in levels:
        heights = contour_heights(shown.grid, level, zoomed=view.zoomed)
        failing, band = wrong_shares(shown.field, heights, level, points)
        assert failing < 0.003
        assert band < 0.01


def test_a_point_that_fails_is_black_but_for_the_papers_own_interpolation():
    assert analyze(Settings(cnot="0.06%", prep="2%")).failed_at == 2
    assert shown_at(chart("lines=none").shading.surface, 0.0006, 0.02) > FAILING
    assert shown_at(chart("lines=none&shading=plain").shading.surface, 0.0006, 0.02) < FAILING
    assert figure("paper", "")["data"] == figure("paper", "shading=plain")["data"]


@pytest.mark.slow
def test_a_zoomed_map_has_its_own_contours_and_threshold():
    query = "cnot_range=3.6%:3.8%&prep_range=0.9%:1.1%&levels=1&shading=plain"
    assert chart(query).shading.labels[:3] == ["0.042", "0.044", "0.046"]
    cnot, _ = min(drawn(query, "Threshold"), key=lambda point: abs(point[1] / point[0] - 4 / 15))
    assert cnot == pytest.approx(0.03679, rel=1e-3)


@pytest.mark.slow
def test_both_thresholds_share_a_map():
    for name, expected in {"paper's fit": 0.03679, "tight fit": 0.04625}.items():
        points = drawn("lines=both-fits&shading=plain", f"Threshold, {name}")
        cnot, _ = min(points, key=lambda point: abs(point[1] / point[0] - 4 / 15))
        assert cnot == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("levels", [1, 5, 8, 16])
def test_no_levels_error_is_drawn_as_if_it_were_one(levels):
    drawn = error_by_level(analyze(Settings(cnot="0.8%", prep="0.2%", levels=levels)))
    axis, heights = drawn["layout"]["yaxis"], drawn["data"][0]["y"]
    along = np.log10(heights) if axis.get("type") == "log" else np.array(heights)
    places = (along - axis["range"][0]) / (axis["range"][1] - axis["range"][0])
    assert np.all(np.diff([1, *places, 0]) < -0.02)


def test_each_level_crosses_the_diagonal_at_its_pseudo_threshold():
    traces = {t["name"]: t for t in figure("ray", "cnot=0.03&prep=0.008&levels=3")["data"]}
    assert {"Logical = physical", "Threshold, 3.679 %"} < traces.keys()
    for level, cnot in enumerate(traces["Pseudo-thresholds"]["x"], start=1):
        curve = traces[f"Level {level}"]
        assert 10 ** np.interp(cnot, curve["x"], curve["y"]) == pytest.approx(cnot, rel=1e-4)


def test_the_budget_has_shares():
    sources, stages, paulis = figure("budget", "")["data"]
    assert dict(zip(sources["y"], sources["text"], strict=True)) == {
        "CNOT": "67 %",
        "Preparation": "12 %",
        "Measurement": "21 %",
        "Hadamard": "0 %",
    }
    assert (stages["y"][-1], paulis["x"][0], len(paulis["x"])) == ("Logical gates", "ZZ", 15)


def test_each_line_has_one_entry_in_the_legend_and_a_pale_edge():
    view = read_query("levels=1&pin_prep=0.02&lines=threshold,break-even")[0].knill
    data = export_figure("map", view, RESULTS)[0]["data"]
    named = [trace["name"] for trace in data if trace.get("name") and trace["showlegend"]]
    assert len(named) == len(set(named))
    assert {name for name in named if "hreshold" in name} == {"Threshold", "Pinned threshold"}
    pinned = [pair for pair in pairwise(data) if pair[1].get("line", {}).get("color") == PINNED]
    assert {line["name"] for _, line in pinned} == {"Pinned contours", "Pinned threshold"}
    for edge, line in pinned:
        assert (edge["x"], edge["line"]["color"][:16]) == (line["x"], "rgba(255,255,255")
        assert edge["line"]["width"] > line["line"]["width"]
