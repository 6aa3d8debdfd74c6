"""Thresholds, schedules, costs and budgets."""

from decimal import Decimal
from itertools import product

import pytest

from engine import (
    InputError,
    Settings,
    allowed_gate_error,
    analyze,
    error_budget,
    estimate_cost,
    find_thresholds,
    rank_schedules,
)


@pytest.mark.parametrize(("cycles", "expected"), [(2, "3.679%"), (3, "4.197%")])
def test_threshold(cycles, expected):
    (found,) = find_thresholds(Settings(cycles=cycles), ["4/15"])
    assert f"{found.cnot:.3%}" == expected
    assert found.prep == pytest.approx(found.cnot * 4 / 15)


@pytest.mark.slow
def test_thresholds_bracket_the_definition():
    rays = find_thresholds(Settings(bias=3), [0, 1, 100])
    assert rays[1:2] == find_thresholds(Settings(bias=3), [1])
    for ray in rays:
        for factor, scales in [(1, True), (1 + 1e-4, False)]:
            rates = {"cnot": ray.cnot * factor, "prep": ray.prep * factor}
            result = analyze(Settings(**rates, bias=3, spectators="auto", levels=16))
            assert bool(result.first_level_below(Decimal("1e-12"))) == scales


def test_a_ray_without_a_threshold_says_why():
    (found,) = find_thresholds(Settings(), ["1e8"])
    assert (found.cnot, found.prep) == (None, None)
    assert "not scalable" in found.note


@pytest.mark.parametrize("ratio", ["-1", "1/0", "x", "1/2/3", "nan"])
def test_bad_ratios_are_refused(ratio):
    with pytest.raises(InputError, match="ratio"):
        find_thresholds(Settings(), [ratio])


def test_the_best_schedule_for_the_first_example():
    result = analyze(Settings(spectators="best"))
    assert (result.schedule, f"{result.levels[-1].max_error:.4e}") == ("+00++", "3.3164e-10")


@pytest.mark.parametrize("cnot", ["0.01", "0.043", "0.2"])
def test_the_search_agrees_with_trying_each_schedule(cnot):
    scores = {}
    for schedule in map("".join, product("+0", repeat=4)):
        levels = analyze(Settings(cnot=cnot, spectators=schedule)).levels
        scores[schedule] = levels[-1].max_error if len(levels) == 4 else 1
    best = rank_schedules(Settings(cnot=cnot, levels=4))[0]
    assert best.schedule == min(scores, key=scores.get)
    assert best.max_error == scores[best.schedule]


def test_auto_takes_the_better_spectator_at_each_level():
    result = analyze(Settings(spectators="auto"))
    for level in result.levels:
        prefix = result.schedule[: level.level - 1]
        options = [analyze(Settings(spectators=prefix + s)).levels[-1].max_error for s in "+0"]
        assert level.max_error == min(options)


def test_cost():
    costs = estimate_cost(analyze(Settings()))
    expected = ["5.4616e+3", "7.3397e+25", "2.8262e+114", "6.0872e+462", "1.1872e+1850"]
    assert [f"{cost.gate:.4e}" for cost in costs] == expected
    assert float(costs[0].raw_pairs) == pytest.approx(
        16 / (0.5584 * 0.4220 * 0.6157 * 0.5838), rel=1e-3
    )


def test_cost_at_sixteen_levels_is_finite():
    cost = estimate_cost(analyze(Settings(levels=16)))[-1]
    assert cost.gate.is_finite()
    assert cost.gate.adjusted() > 10**9


def test_error_budget():
    settings = Settings()
    budget = error_budget(settings, analyze(settings))
    assert (budget.bell, f"{budget.decode:.4f}") == (Decimal("0.05"), "0.0205")
    assert (f"{budget.injection:.4f}", f"{budget.memory:.3f}") == ("0.0805", "0.019")
    assert budget.distillable

    settings = Settings(prep="0.005", meas_ratio=3)
    budget = error_budget(settings, analyze(settings), tolerance="5%", decoder="decode_full")
    assert budget.bell == Decimal("0.06")
    assert budget.decode == analyze(settings).levels[-1].probabilities["decode_full"]["total"]
    assert budget.memory < 0


def test_a_failing_point_has_no_budget():
    settings = Settings(cnot="0.2")
    with pytest.raises(InputError, match="fails at level 1"):
        error_budget(settings, analyze(settings))


def test_the_level_needed_for_a_network():
    allowed = allowed_gate_error(gates=100)
    assert allowed == Decimal("5e-7")
    assert analyze(Settings()).first_level_below(allowed).level == 5
