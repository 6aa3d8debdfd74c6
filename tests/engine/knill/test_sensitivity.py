"""The error budget, and what is found along a ray."""

import math

import numpy as np
import pytest

from engine import EXAMPLES, NoiseShape, Settings, analyze, find_thresholds
from engine.knill.noise import PAULIS
from engine.knill.pseudo import find_pseudo_thresholds
from engine.knill.sensitivity import find_sensitivity
from engine.knill.threshold import thresholds_by_bias


def test_the_first_example():
    found = find_sensitivity(EXAMPLES[0])
    printed = {source: f"{value:.5g}" for source, value in found.by_source.items()}
    assert printed == {"cnot": "34.805", "prep": "6.3226", "meas": "10.897", "hadamard": "0"}


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"fit": "tight", "spectators": "auto", "cycles": 3},
        {"cnot": "0.06%", "prep": "2%"},
        {"cnot": "1e-9", "prep": 0, "levels": 16},
        {"cnot": "1e-5", "prep": "0.1%", "bias": 100, "levels": 1, "cycles": 1},
    ],
)
def test_the_splits_add_up(given):
    settings = Settings(**given)
    found = find_sensitivity(settings)
    assert found.level == len(analyze(settings).levels)
    assert len(found.by_stage) == 2 + 2 * settings.cycles
    assert sum(found.by_stage.values()) == pytest.approx(found.total, rel=1e-6)
    assert sum(found.by_pauli.values()) == pytest.approx(found.by_source["cnot"], rel=1e-5)


def test_at_low_rates_the_sum_is_the_order_of_the_error():
    assert find_sensitivity(Settings(cnot="1e-9", prep="1e-9", levels=4)).total == pytest.approx(16)


@pytest.mark.parametrize("name", ["XI", "IZ", "YX"])
def test_a_paulis_sensitivity_is_what_a_noise_file_that_raises_it_shows(name):
    settings, step = Settings(fit="tight", levels=3), 1e-6
    weights = dict.fromkeys(PAULIS["cnot"], 1) | {name: 1 + step}
    raised = settings.replace(noise=NoiseShape(cnot=weights), cnot=0.03 * (1 + step / 15))
    rise = math.log(analyze(raised).levels[-1].max_error / analyze(settings).levels[-1].max_error)
    assert find_sensitivity(settings).by_pauli[name] == pytest.approx(rise / step, rel=1e-4)


@pytest.mark.slow
def test_pseudo_thresholds_close_in_on_the_threshold():
    found = [x.cnot for x in find_pseudo_thresholds(Settings(levels=8), "4/15")]
    assert [f"{cnot:.4%}" for cnot in found[:3]] == ["3.2624%", "3.5702%", "3.6454%"]
    assert found[-1] == pytest.approx(find_thresholds(Settings(), ["4/15"])[0].cnot, rel=1e-3)


@pytest.mark.parametrize(("ratio", "fit"), [(0, "paper"), (30, "paper"), (1, "tight")])
def test_a_pseudo_threshold_is_the_first_place_where_the_errors_are_equal(ratio, fit):
    settings = Settings(spectators="auto", levels=2, fit=fit)
    for found in find_pseudo_thresholds(settings, ratio):

        def gain(cnot, levels=found.level):
            top = analyze(settings.replace(cnot=cnot, prep=ratio * cnot, levels=levels)).levels[-1]
            return cnot / float(top.max_error)

        assert gain(found.cnot) == pytest.approx(1, rel=1e-4)
        assert all(gain(cnot) > 1 for cnot in np.geomspace(1e-8, 0.999 * found.cnot, 12))


def test_a_level_that_never_pays_off_says_so():
    (found,) = find_pseudo_thresholds(Settings(levels=1), 1e7)
    assert (found.cnot, found.note) == (None, "it does not pay off even at the lowest rates")


@pytest.mark.slow
def test_biases_bisected_together_give_what_each_gives_alone():
    settings = Settings(fit="tight", cycles=1, bias=7)
    alone = tuple(find_thresholds(settings.replace(bias=bias), [0.5])[0] for bias in (0.1, 100))
    assert thresholds_by_bias(settings, 0.5, [0.1, 100]) == alone
    assert alone[0] != alone[1]
