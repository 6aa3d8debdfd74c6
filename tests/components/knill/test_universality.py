import pytest

from cache import Results
from components.knill.figures import marks
from components.knill.figures.maps import scene
from components.knill.files import export
from components.knill.reports.verdict import universality
from components.knill.view import View
from engine import Settings, distill


@pytest.mark.parametrize("model", [{}, {"meas_ratio": "0.5", "bias": 3}])
def test_the_verdict_changes_across_the_line(model):
    (path,) = marks.distillation_limit(Settings(**model), View().window).paths
    for cnot, prep in path[::10]:
        below, above = (Settings(cnot=cnot, prep=prep * x, **model) for x in (0.999, 1.001))
        assert universality(below, scalable=True) == ("It is universal.", [])
        assert universality(below, scalable=False) == ("It is not universal.", [])
        said, (why,) = universality(above, scalable=True)
        assert said == "It is not universal."
        assert "past the distillation limit" in why.text


def test_the_line_is_where_deep_levels_stop_distilling():
    settings = Settings(fit="tight", spectators="auto", levels=9)
    (path,) = marks.distillation_limit(settings, View().window).paths
    cnot, prep = path[path[:, 0].argmin()]
    below, above = (distill(settings.replace(cnot=cnot, prep=prep * x)) for x in (0.999, 1.001))
    assert above.scalable
    assert (below.outcome, above.outcome) == ("floor", "past_threshold")


@pytest.mark.parametrize(
    ("lines", "names"),
    [
        ("threshold", {"Threshold", "Distillation limit"}),
        ("threshold-only", {"Threshold"}),
        ("none", set()),
    ],
)
def test_the_line_comes_with_the_threshold(lines, names):
    view = View.from_params({"lines": lines, "shading": "plain", "levels": "1"})
    assert {line.name for line in scene(view, Results(None)).thresholds} == names


@pytest.mark.parametrize(
    ("params", "points"),
    [({}, [0, 1, 2, 3]), ({"input_error": "0"}, [1]), ({"state_target": "0.2"}, [0])],
)
def test_the_plot_has_a_point_for_each_error(params, points):
    file = export("distill.png", View.from_params(params), Results(None))
    assert file["figure"]["data"][0]["x"] == points
