"""Every result is brief at a prompt, a table in Jupyter, and rows for pandas."""

import dataclasses
import pickle
from decimal import Decimal
from functools import cache
from xml.etree import ElementTree

import pandas
import pytest
import stim
from IPython.core.formatters import DisplayFormatter

import engine
import threshold_explorer as te
from tests.conftest import ROOT

C422 = ROOT / "tests" / "cases" / "c422.stim"
SETTINGS = te.Settings()


@cache
def circuit():
    return te.analyze_circuit(C422, orders=True, budget=True, sample=1000, seed=1)


@cache
def pair():
    return te.expand_pair(SETTINGS.replace(cycles=1), degree=2)


# The type, how to make one, and its number of rows.
RESULTS = [
    (te.PointResult, lambda: te.analyze(SETTINGS), 5),
    (te.LevelResult, lambda: te.analyze(SETTINGS).levels[0], 28),
    (te.Grid, lambda: te.compute_grid(SETTINGS.replace(levels=1)), 120),
    (te.Threshold, lambda: te.find_thresholds(SETTINGS, [1, 2, 3, 4, 5, 6]), 6),
    (te.PseudoThreshold, lambda: te.find_pseudo_thresholds(SETTINGS.replace(levels=1), 1), 1),
    (te.Candidate, lambda: te.rank_schedules(SETTINGS), 5),
    (te.LevelCost, lambda: te.estimate_cost(te.analyze(SETTINGS)), 5),
    (te.Budget, lambda: te.error_budget(SETTINGS, te.analyze(SETTINGS)), 1),
    (te.Distillation, lambda: te.distill(SETTINGS), 3),
    (te.Sensitivity, lambda: te.find_sensitivity(SETTINGS), 4 + 6 + 15),
    (te.FormalPair, pair, 512),
    (te.FormalLikelihood, lambda: pair().after[1][1], 1),
    (te.NoisyState, lambda: te.NoisyState().add_qubits("0" * 12).apply_errors({"X": 0.1}, 3), 2),
    (te.CircuitResult, circuit, 1),
    (None, lambda: circuit().sample, 3),
    (te.SweepResult, lambda: te.sweep_circuits(C422, scale="0.1:1:30"), 30),
]


def shown(result):
    """Return the text, and the table's cells, that Jupyter would show."""
    data, _ = DisplayFormatter().format(result)
    page = ElementTree.fromstring(f"<div>{data['text/html']}</div>")
    return data["text/plain"], [[cell.text for cell in row] for row in page.iter("tr")]


def test_the_package_has_all_of_the_engine():
    assert all(getattr(te, name) is getattr(engine, name) for name in engine.__all__)
    assert all(hasattr(te, name) for name in te.__all__)
    assert te.__version__ == engine.__version__


def test_no_result_is_left_out_below():
    public = {x for name in te.__all__ if dataclasses.is_dataclass(x := getattr(te, name))}
    assert public - {kind for kind, *_ in RESULTS} == {te.Settings, te.NoiseShape}


@pytest.mark.parametrize(
    ("kind", "make", "count"), RESULTS, ids=[x.__name__ if x else "Sample" for x, *_ in RESULTS]
)
def test_each_result(kind, make, count):
    result = make()
    assert not kind or isinstance(result[0] if isinstance(result, tuple) else result, kind)
    text, (header, *body) = shown(result)
    frame = pandas.DataFrame(result.rows())
    assert text == repr(result)
    assert len(text) < 450
    assert (len(frame), len(body), header) == (count, min(count, 20), list(frame.columns))
    assert repr(pickle.loads(pickle.dumps(result))) == text


def test_rows_have_the_right_values_as_floats():
    frame = pandas.DataFrame(te.analyze(SETTINGS).rows())
    assert frame.max_error.dtype == float
    assert f"{frame.max_error.iloc[-1]:.2e}" == "6.87e-08"
    budget = pandas.DataFrame(circuit().budget.rows())
    sources = budget[budget.kind == "source"].set_index("name").sensitivity
    assert sources["DEPOLARIZE2"] == pytest.approx(0.5848187)
    assert budget[budget.kind == "location"].sensitivity.sum() == pytest.approx(sources.sum())
    assert len(repr(circuit().budget)) < 100


def test_nothing_is_rounded_to_0_or_1():
    deep = te.analyze(te.Settings(cnot="1e-6", prep="1e-6", spectators="auto", levels=8))
    assert 0 < deep.rows()[-1]["max_error"] == deep.levels[-1].max_error < Decimal("1e-400")
    assert f"{deep.levels[-1].max_error:.6g}" in repr(deep)
    assert "acceptance=0.99999991" in repr(te.analyze_circuit(C422, scale=1e-6))


def test_a_users_text_stays_text():
    with pytest.warns(UserWarning, match="Cannot read"):
        sweep = te.sweep_circuits({"<b>": stim.Circuit("M(0.1) 0\nDETECTOR rec[-1]"), "<i>": "<u>"})
    assert shown(sweep)[1][1][0] == "<b>"
    assert not any(tag in sweep._repr_html_() for tag in ("<b>", "<i>", "<u>"))


def test_tuples_of_results_are_still_tuples():
    ranking = te.rank_schedules(SETTINGS)
    assert ranking == tuple(ranking)
    assert hash(ranking) == hash(tuple(ranking))
    assert te.find_thresholds(SETTINGS, []) == ()


@pytest.mark.parametrize(
    "settings",
    [SETTINGS, te.Settings(levels=7, digits=30, fit="tight", noise=te.NoiseShape(cnot={"XI": 2}))],
)
def test_settings_print_as_the_call_that_makes_them(settings):
    assert eval(repr(settings), vars(te)) == settings
    assert repr(SETTINGS) == "Settings(cnot='0.03', prep='0.01', spectators='+000+')"


@pytest.mark.parametrize("analysis", [te.find_sensitivity, te.exact_cnot_errors])
def test_the_best_schedule_may_be_asked_for(analysis):
    best = te.Settings(spectators="best", levels=2)
    assert analysis(best) == analysis(best.replace(spectators=te.rank_schedules(best)[0].schedule))
