from decimal import Decimal, localcontext
from itertools import pairwise

import pytest

from engine import InputError, NoiseShape, Settings, analyze, analyze_circuit, distill, error_budget
from engine.distillation import protocol, rounds
from engine.distillation.circuit import INPUT, gate_noise, write_round
from engine.knill.standard import DISTILLATION_LIMIT, deep_injection
from engine.shared.decimals import context
from tests.engine.distillation.density import one_round

SHALLOW = Settings(cnot="0.8%", prep="0.2%", spectators="+")
DEEP = Settings(cnot="0.8%", prep="0.2%", spectators="auto", levels=11)


def off(ours, theirs):
    return abs(context().divide(Decimal(ours), Decimal(theirs)) - 1)


def bravyi_kitaev(error):
    with localcontext(context(40 - 3 * error.adjusted())):
        u = 1 - 2 * error
        return (1 + 15 * u**8) / 16, (1 - 15 * u**7 + 15 * u**8 - u**15) / (2 + 30 * u**8)


@pytest.mark.parametrize("settings", [SHALLOW, Settings(levels=1, bias=5, meas_ratio="0.5")])
def test_a_shallow_round_agrees_with_density_matrices(settings):
    first = distill(settings, input_error="3%").rounds[0]
    acceptance, error = one_round(analyze(settings).levels[0].probabilities, 0.03)
    assert off(first.acceptance, acceptance) < 1e-12
    assert off(first.error, error) < 1e-12


def test_deep_rounds_follow_bravyi_and_kitaev():
    found = distill(DEEP, target="1e-200")
    assert found.outcome == "target"
    assert found.floor < Decimal("1e-400")
    assert found.rounds[-1].error < Decimal("1e-200") < found.rounds[-2].error
    assert 0 < found.threshold - DISTILLATION_LIMIT < 1e-6
    raw_states = 1
    for each in found.rounds:
        acceptance, error = bravyi_kitaev(each.input_error)
        raw_states *= 15 / acceptance
        assert off(each.acceptance, acceptance) < 1e-12
        assert off(each.discard, context(400).subtract(1, acceptance)) < 1e-12
        assert off(each.error, error) < 1e-12
        assert off(each.raw_states, raw_states) < 1e-12


def test_the_gap_to_the_formula_closes_with_the_gates_errors():
    ideal = bravyi_kitaev(Decimal("0.01"))[1]
    for levels in (1, 2, 3):
        settings = DEEP.replace(levels=levels)
        gap = distill(settings, input_error="1%").rounds[0].error - ideal
        assert 0.1 < gap / analyze(settings).levels[-1].max_error < 10


@pytest.mark.parametrize("input_error", ["0", "1e-7", "1e-6", "0.1"])
def test_rare_faults_give_what_the_whole_circuit_does(input_error):
    """At 1e-19 a gate, both ways of adding up have ten digits."""
    gates = gate_noise(analyze(SHALLOW).levels[0])
    rare = {source: tuple(p.scaleb(-16) for p in faults) for source, faults in gates.items()}
    assert 100 * sum(rare["cnot"]) < rounds.RARE
    whole = analyze_circuit(write_round(rare | {INPUT: (Decimal(input_error),)}))
    found = rounds.run_round(rare, Decimal(input_error))
    assert off(found.error, whole.logical_error) < 1e-9
    assert off(found.discard, whole.discard) < 1e-9


def test_the_floor_goes_as_the_gates_errors_at_any_depth():
    gates = gate_noise(analyze(SHALLOW).levels[0])

    def error(exponent):
        with localcontext(context()):
            rare = {name: tuple(p.scaleb(exponent) for p in x) for name, x in gates.items()}
            return rounds.run_round(rare, Decimal(0)).error.scaleb(-exponent)

    assert off(error(-2_000_000), error(-12)) < 1e-11


@pytest.mark.parametrize("settings", [SHALLOW, Settings(), DEEP])
def test_the_written_round_is_the_first(settings):
    found = distill(settings)
    result = analyze_circuit(found.circuit)
    assert off(result.acceptance, found.rounds[0].acceptance) < 1e-12
    assert off(result.logical_error, found.rounds[0].error) < 1e-12
    assert ("written as 0" in found.circuit) == (settings == DEEP)


@pytest.mark.parametrize(
    "settings",
    [
        SHALLOW,
        Settings(),
        DEEP,
        Settings(cnot="1e-9", prep=0, spectators="auto", levels=16),
        Settings(prep=0, cnot="0.1%", noise=NoiseShape(cnot={"IX": 1}), fit="tight"),
    ],
)
def test_rounds_feed_each_other_down_to_the_floor(settings):
    found = distill(settings)
    assert found.outcome == "floor"
    assert found.input_error == error_budget(settings, analyze(settings)).injection
    for before, after in pairwise(found.rounds):
        assert after.input_error == before.error
        assert after.error < before.error
    assert 0 < found.floor <= found.rounds[-1].error
    assert off(found.rounds[-1].error, found.floor) < 0.01


def test_the_floor_and_the_threshold_are_left_as_they_are():
    found = distill(SHALLOW)
    for fixed in (found.floor, found.threshold):
        assert off(distill(SHALLOW, input_error=fixed).rounds[0].error, fixed) < 2e-9
    assert distill(SHALLOW, input_error=found.threshold - Decimal("1e-6")).outcome == "floor"
    past = distill(SHALLOW, input_error=found.threshold + Decimal("1e-6"))
    assert (past.outcome, len(past.rounds), past.levels_needed) == ("past_threshold", 1, 2)


def test_no_level_helps_past_the_limit():
    found = distill(SHALLOW, input_error="15%")
    assert (found.outcome, found.levels_needed) == ("past_threshold", None)
    assert found.rounds[0].error > found.input_error


def test_gates_can_be_too_noisy_for_any_input():
    found = distill(Settings(levels=1), input_error=0)
    assert (found.outcome, found.floor, found.threshold) == ("past_threshold", None, None)


def test_a_target_below_the_floor_takes_more_levels():
    found = distill(Settings(), target="1e-30")
    assert found.outcome == "floor"
    fewer, enough = (Settings(levels=found.levels_needed + more) for more in (-1, 0))
    assert distill(fewer, target="1e-30").outcome == "floor"
    assert distill(enough, target="1e-30").outcome == "target"


def test_a_target_just_above_the_floor_is_reached():
    target = distill(SHALLOW).floor * Decimal("1.000001")
    assert distill(SHALLOW, target=target).rounds[-1].error <= target


def test_inputs_that_are_good_enough_take_no_round():
    found = distill(SHALLOW, input_error="1e-5", target="1e-4")
    assert (found.outcome, found.rounds) == ("target", ())


def test_too_many_rounds_are_not_taken_for_the_floor(monkeypatch):
    monkeypatch.setattr(protocol, "MOST_ROUNDS", 2)
    assert distill(DEEP).outcome == "unfinished"


def test_a_point_that_fails_has_no_rounds():
    found = distill(Settings(cnot="8%"))
    assert (found.outcome, found.scalable, found.rounds, found.floor) == ("failed", False, (), None)


@pytest.mark.parametrize(
    "bad", [{"input_error": "0.6"}, {"input_error": "nan"}, {"target": 0}, {"decoder": "best"}]
)
def test_bad_input_is_refused(bad):
    with pytest.raises(InputError):
        distill(Settings(cnot="8%"), **bad)


def test_deep_injection_is_what_the_better_spectator_tends_to():
    settings = Settings(cnot="1%", prep="0.3%", bias=4, meas_ratio=2)
    tops = (settings.replace(spectators="a" * 7 + top) for top in "+0")
    least = min(error_budget(top, analyze(top)).injection for top in tops)
    assert off(deep_injection([0.01], [0.003], settings).item(), least) < 1e-12
