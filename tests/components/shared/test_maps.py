"""The map as such, on functions that have nothing to do with Knill's scheme."""

import ast
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest

import components.shared.maps
from benchmarks.map_accuracy import shown_at
from components.knill.figures.refine import refine
from components.shared.maps.chart import Chart, Contours, Edits, Line, Ring, Shading
from components.shared.maps.field import Field
from components.shared.maps.figure import draw, draw_panels, draw_thumbnails, rate_axis
from components.shared.maps.heights import label, suited_heights
from components.shared.maps.window import Window, round_rates
from engine.shared.ranges import Range

WINDOW = Window(Range(1e-5, 0.1), Range(1e-4, 0.01))
HEIGHTS = [-12, -9, -6, -4]


def evaluate(x, y, progress=None):
    """An error with a kink and a cliff, and a discard rate."""
    error = np.maximum(35 * (x + y) ** 3 * np.where(x * y > 1e-5, 300, 1), 1e-3 * y**2)
    return np.log10([error, -np.expm1(-20 * x - 50 * y)])


def sampled(function, columns, rows):
    x, y = np.geomspace(*WINDOW.x, columns), np.geomspace(*WINDOW.y, rows)
    return Field.on_grid(x, y, function(np.tile(x, rows), np.repeat(y, columns)))


def misshaded(field):
    rng = np.random.default_rng(0)
    x, y = (low * (high / low) ** rng.random(20_000) for low, high in WINDOW)
    shown, true = shown_at(field.surface(), x, y), evaluate(x, y)[0]
    return np.mean(np.digitize(shown, HEIGHTS) != np.digitize(true, HEIGHTS))


@pytest.fixture(scope="module")
def coarse():
    return sampled(evaluate, 7, 6)


@pytest.fixture(scope="module")
def chart(coarse):
    field = refine(coarse, evaluate, [HEIGHTS, [-2, -1]], budget=300)
    error = field.surface(0)
    return Chart(
        WINDOW,
        "Two-qubit error",
        "One-qubit error",
        Shading.of_errors("Logical error", error, HEIGHTS),
        contours=[Contours("Discarded", field.surface(1), [-2, -1], "red", ["1 %", "10 %"])],
        lines=[
            Line("Break-even", error.over_x().lines(0), "orange"),
            Line("Far away", [np.array([[0.5, 0.5], [0.6, 0.6]])], "green"),
        ],
        rings=[Ring("Chosen", (1e-7, 1e-3), follows="rates")],
    )


def test_it_imports_nothing_of_knills_scheme():
    for source in Path(components.shared.maps.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert node.module != "engine"
                assert not node.module.startswith(
                    ("engine.knill", "components.knill.view", "cache")
                )


@pytest.mark.parametrize("budget", [0, 4, 60, 500])
def test_refinement_keeps_to_its_budget_and_repeats_no_point(coarse, budget):
    asked, reports = [], []

    def counted(x, y, progress):
        asked.extend(zip(x, y, strict=True))
        return evaluate(x, y)

    field = refine(coarse, counted, [HEIGHTS, []], budget=budget, progress=reports.append)
    assert budget - 5 <= field.added == len(asked) == len(set(asked)) <= budget
    assert reports == sorted(reports)
    assert all(0 < fraction <= 1 for fraction in reports)
    for x, y in asked:
        assert shown_at(field.surface(), x, y) == pytest.approx(evaluate(x, y)[0])


def test_refinement_beats_an_even_grid_of_as_many_points(coarse):
    field = refine(coarse, evaluate, [HEIGHTS, []], budget=400)
    assert misshaded(field) < misshaded(sampled(evaluate, 21, 21)) / 2


def test_a_plane_needs_hardly_any_refinement():
    def plane(x, y, progress=None):
        return np.log10(x**2 * y)

    field = refine(sampled(plane, 9, 9), plane, [[-9]], budget=5000)
    assert field.added < 150


def test_an_error_that_cannot_happen_is_drawn_and_nan_is_refused():
    axis = np.array([0.01, 0.1])
    field = Field.on_grid(axis, axis, [[-np.inf, -3], [-3, -1]])
    assert field.surface().lines(-2)
    assert suited_heights(field.values) == suited_heights([-3, -1])
    with pytest.raises(ValueError, match="NaN"):
        Field.on_grid(axis, axis, [[np.nan, -3], [-3, -1]])


@pytest.mark.parametrize(
    ("low", "high"), [(-3e5, -1e5), (-90, -0.1), (-7.3, -2), (-2.6, -1.2), (-400.52, -400.51)]
)
def test_contours_suit_any_span(low, high):
    heights = suited_heights([low, high])
    assert 3 <= len(heights) == len({*map(label, heights)}) <= 8
    assert low < heights[0] < heights[-1] < high


@pytest.mark.parametrize("ends", [(1e-9, 0.25), (1e-4, 0.05), (0.03, 0.05), (0.0367, 0.03675)])
def test_every_range_gets_ticks(ends):
    ticks = round_rates(Range(*ends), 7)
    assert 3 <= len(ticks) <= 7
    assert ends[0] <= ticks[0] < ticks[-1] <= ends[1]


def test_clicks_and_drags_give_short_numbers_inside_the_window():
    dot = (math.sqrt(2) / 100, 0.00015625)
    assert WINDOW.clicked((0.0141, 0.000157), [dot]) == ("0.014142", "0.00015625")
    assert WINDOW.clicked((0.0200001, 0.5), [dot]) == ("0.02", "0.01")
    assert WINDOW.dragged([0.0512345, 0.0298765], None) == (Range(0.0299, 0.0512), WINDOW.y)
    assert WINDOW.dragged([0.01, 0.0100001], [1e-9, 9]) == WINDOW


def test_a_window_widens_to_a_point_within_limits():
    limits = Window(Range(1e-9, 0.25), Range(1e-9, 0.2))
    assert WINDOW.including((0.22, 3e-7), limits) == ((1e-5, 0.25), (1e-7, 0.01))


def legend(figure):
    return [t["name"] for t in figure["data"] if t.get("name") and t.get("showlegend", True)]


def test_a_figure_names_its_own_axes_marks_and_edits(chart):
    figure = draw(chart, Edits(select="rates", zoom="span"))
    layout = go.Figure(figure).layout
    assert (layout.xaxis.title.text, layout.meta["edits"]["zoom"]) == ("Two-qubit error", "span")
    assert legend(figure) == ["Discarded", "Break-even", "Chosen (off the map)"]
    assert {"10 %", label(-9)} <= {note.text for note in layout.annotations}


def test_labels_keep_clear_of_each_other_and_of_other_lines(chart):
    notes = draw(chart, pixels=400)["layout"]["annotations"]
    spots = [400 * WINDOW.fractions(10 ** np.array([n["x"], n["y"]])) for n in notes]
    assert len(spots) >= 4
    assert all((abs(a - b) > [34, 18]).any() for a, b in combinations(spots, 2))
    lines = {label(h): chart.shading.surface.lines(h) for h in HEIGHTS}
    lines["Break-even"] = chart.lines[0].paths
    for note, spot in zip(notes, spots, strict=True):
        for path in (p for name, paths in lines.items() if name != note["text"] for p in paths):
            assert (abs(400 * WINDOW.fractions(path) - spot) > [13, 9]).any(axis=1).all()


def test_a_contour_that_hugs_a_band_is_still_labelled(chart):
    hugging = Contours("Discarded", chart.shading.surface, [-9.02], "red", ["90 %"])
    notes = draw(chart._replace(contours=[hugging]), pixels=400)["layout"]["annotations"]
    assert "90 %" in [note["text"] for note in notes]


def test_panels_have_a_scale_each_and_one_legend(chart):
    other = chart._replace(shading=Shading.of_errors("", chart.shading.surface, [-7, -5]))
    figure = draw_panels({"One": chart, "Other": other}, 2, pixels=300)
    bars = [t.marker.colorbar for t in go.Figure(figure).data if t.marker.cmax]
    assert [len(bar.ticktext) for bar in bars] == [4, 2]
    assert legend(figure) == legend(draw(chart))
    assert not go.Figure(draw_thumbnails({"One": chart}, 5)).layout.showlegend


@pytest.mark.parametrize("low", [1e-7, 1.1e-3, 1.7e-3, 3.1e-2])
@pytest.mark.parametrize("factor", [1.02, 1.3, 2, 3.7, 6.5, 8.6, 25])
def test_a_zoomed_axis_has_three_ticks_or_more(low, factor):
    ticks = rate_axis("", Range(low, low * factor), 4)["tickvals"]
    assert 3 <= len(ticks) <= 4
    assert ticks == sorted(set(ticks))
