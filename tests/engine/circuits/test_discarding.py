"""A decoder that drops the syndromes which it is least sure of."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
import stim

from engine import InputError, analyze_circuit
from engine.circuits import memory
from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.shared.progress import silent
from sweeps.coordinator import sweep_circuits
from tests.engine.circuits import reference
from tests.engine.circuits.conftest import analyze

CASES = Path(__file__).parents[2] / "cases"
STEANE = (CASES / "steane-verified.stim").read_text()
TWINS = "error(0.1) D0 L0\nerror(0.2) D0\nerror(0.1) D1 L0\nerror(0.2) D1\nerror(0.01) L0"
"""D0 alone and D1 alone are equals, with a chance of 0.1924 each. Both have one of 0.0676."""


def close(value, within=1e-11):
    return pytest.approx(float(value), rel=within, abs=0)


def chances(result):
    return float(result.discard), float(result.logical_error)


@cache
def by_brute_force(seed):
    """Postselect detector 0, and list the discard and the error as each rank is dropped."""
    circuit = reference.RandomCircuit(seed)
    state, denominator = reference.distribution(circuit.locations())
    by_syndrome, ranks = defaultdict(list), defaultdict(int)
    for (syndrome, _), weight in state.items():
        if weight and not syndrome & 1:
            by_syndrome[syndrome].append(weight)
    for weights in by_syndrome.values():
        ranks[1 - Fraction(max(weights), sum(weights))] += sum(weights)
    points = []
    while ranks:
        kept, wrong = sum(ranks.values()), sum(e * weight for e, weight in ranks.items())
        points.append((1 - Fraction(kept, denominator), wrong / kept))
        del ranks[max(ranks)]
    return str(circuit), points


@pytest.mark.parametrize(
    ("most", "discard", "error"),
    [
        ("5%", 4.563914922946e-2, 4.745173675081e-4),
        ("10%", 9.613427054452e-2, 1.586239030666e-4),
        ("20%", 0.1372361543538, 8.358310271955e-6),
        (1, 0.1372361543538, 8.358310271955e-6),
    ],
)
def test_the_steane_code(most, discard, error):
    result = analyze_circuit(STEANE, postselect="none", max_discard=most)
    assert chances(result) == (close(discard), close(error))
    assert float(result.acceptance) == close(1 - discard)
    assert not any("drops no" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(8))
def test_random_circuits(seed):
    text, points = by_brute_force(seed)
    for share in (0, 0.3, 0.7, 0.95, 1.1):
        most = min(1, float(points[0][0] + Fraction(share) * (points[-1][0] - points[0][0])) + 1e-9)
        expected = [point for point in points if point[0] <= most][-1]
        result = analyze(text, postselect="0", max_discard=most)
        assert chances(result) == tuple(map(close, expected))


@pytest.mark.parametrize(("most", "discard"), [(0.3, 0.0676), (0.4523, 0.0676), (0.4524, 0.4524)])
def test_equals_go_together_and_the_limit_itself_is_allowed(most, discard):
    assert float(analyze(TWINS, postselect="none", max_discard=most).discard) == close(discard)


@pytest.mark.parametrize(
    ("text", "postselect", "most", "why"),
    [
        (TWINS, "none", 0, "would take the discard past"),
        (TWINS, "0", 0.1, "postselection alone discards more"),
        ("error(0.1) D0 L0", "none", 1, "no less sure"),
        ("error(0.1) D0", "none", 1, "no less sure"),
    ],
)
def test_a_note_says_why_nothing_is_dropped(text, postselect, most, why):
    result = analyze(text, postselect=postselect, max_discard=most)
    plain = analyze(text, postselect=postselect)
    assert (result.discard, result.logical_error) == (plain.discard, plain.logical_error)
    assert why in result.notes[-1]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("steane-verified.stim", {"scale": "1e-100", "two_qubit": "1e-30", "one_qubit": "1e-30"}),
        ("distill-15.stim", {}),
        ("distill-15.stim", {"scale": "1e-4"}),
        ("hadamard-check.stim", {}),
    ],
)
def test_dropping_all_but_the_surest_is_postselection(name, options):
    text = (CASES / name).read_text()
    result = analyze(text, postselect="none", max_discard=1, **options)
    expected = analyze(text, **options)
    for field in ("acceptance", "discard", "logical_error"):
        assert abs(getattr(result, field) / getattr(expected, field) - 1) < 1e-9


def test_equals_are_found_among_terms_that_cancel():
    """By symmetry, the 15 syndromes of a single bad input go all together or not at all."""
    text = (CASES / "distill-15.stim").read_text()
    assert not analyze(text, postselect="none", max_discard="13.9%").discard
    assert float(analyze(text, postselect="none", max_discard="14%").discard) == close(
        1 - 0.8600903336704
    )


def test_slices_drop_the_same():
    text = str(
        stim.Circuit.generated(
            "surface_code:rotated_memory_z",
            distance=4,
            rounds=3,
            after_clifford_depolarization=0.01,
        )
    )
    options = {"postselect": "4-43", "max_discard": "80.3%"}
    whole = analyze(text, budget=True, **options)
    problem = Analyst(lambda _: silent).problem(text, CircuitOptions(**options))
    sliced = analyze(text, budget=True, memory=problem.bytes_needed() * 3 // 4, **options)
    assert sliced.rounding.cancels
    assert analyze(text, postselect="4-43").discard < whole.discard < analyze(text).discard
    assert chances(sliced) == tuple(map(close, chances(whole)))
    assert sliced.budget.sources[0].sensitivity == close(whole.budget.sources[0].sensitivity, 1e-8)


def test_the_sampled_decoder_drops_the_same():
    result = analyze(STEANE, postselect="none", max_discard="5%", sample=10**6, seed=1)
    for name in ("discard", "logical_error"):
        estimate = getattr(result.sample, name)
        assert estimate.low < getattr(result, name) < estimate.high


@pytest.mark.parametrize("has_room", [True, False])
def test_the_budget_adds_up_to_the_slope(has_room, monkeypatch):
    def refuse(*args):
        raise memory.TooWideError("", 0)

    options = {"postselect": "none", "max_discard": "10%"}
    low, high = (analyze(STEANE, scale=x, **options).logical_error for x in ("0.9999", "1.0001"))
    if not has_room:
        monkeypatch.setattr("engine.circuits.questions.budget._in_slices", refuse)
        monkeypatch.setattr(
            "engine.circuits.running.derivatives.room_wanted", lambda _: (2**60,) * 2
        )
    budget = analyze(STEANE, budget=True, **options).budget
    assert (budget.locations is not None) == has_room
    total = math.fsum(source.sensitivity for source in budget.sources)
    assert total == close((high / low).ln() / Decimal("2e-4"), 1e-6)


def test_the_budget_with_rotations():
    text = (CASES / "distill-15.stim").read_text()
    found = analyze(text, postselect="none", max_discard=1, budget=True).budget.sources
    expected = analyze(text, budget=True).budget.sources
    assert [x.sensitivity for x in found] == [close(x.sensitivity, 1e-8) for x in expected]


def test_a_set_that_is_dropped_does_not_fail():
    def likeliest(**options):
        found = analyze(TWINS, postselect="none", faults=1, **options).faults.sets[0]
        return [fault.line for fault in found.faults]

    assert likeliest() in ([1], [3])
    assert likeliest(max_discard=1) in ([1, 2], [3, 4])


def test_nor_does_one_with_rotations():
    text = (CASES / "distill-15.stim").read_text()
    found = (analyze(text, postselect="none", max_discard=x, faults=1) for x in (0, 1))
    assert [len(result.faults.sets[0].faults) for result in found] == [2, 3]


def test_a_target_is_reached_with_the_discarding_decoder():
    result = analyze(STEANE, postselect="none", max_discard="10%", target="1e-8")
    assert float(result.target.scale) == close(analyze(STEANE, target="1e-8").target.scale, 1e-9)


def test_a_sweep():
    found = sweep_circuits(STEANE, scale=[1, 0.5], postselect="none", max_discard="5%", cache=False)
    assert chances(found.points[0].result) == (close(4.563914922946e-2), close(4.745173675081e-4))
    assert 0 < found.points[1].result.discard <= Decimal("0.05")


@pytest.mark.parametrize("seed", range(8))
def test_the_curves_of_random_circuits(seed):
    text, points = by_brute_force(seed)
    curve = analyze(text, postselect="0", discard_curve=True).discard_curve
    assert [chances(point) for point in curve.points] == [tuple(map(close, x)) for x in points]
    assert [float(x.attempts) for x in curve.points] == [
        close(1 / (1 - x), 1e-9) for x, _ in points
    ]


@pytest.mark.parametrize("name", ["steane-verified", "distill-15", "over-rotation", "toffoli"])
def test_each_point_of_a_curve_is_what_its_discard_gives(name):
    text = (CASES / f"{name}.stim").read_text()
    curve = analyze(text, discard_curve=True).discard_curve
    assert (curve.postselect, curve.points[0].discard) == ("none", 0)
    assert curve.steps == len(curve.points) > 1
    for point in curve.points:
        result = analyze(text, postselect="none", max_discard=point.discard)
        assert chances(result) == tuple(map(close, chances(point)))


def test_a_long_curve_keeps_its_ends_and_stays_exact():
    text = "\n".join(f"error({0.01 * 1.13**k}) D{k} L0\nerror(0.2) D{k}" for k in range(12))
    curve = analyze(text, discard_curve=True).discard_curve
    assert 300 < len(curve.points) <= 1000 < curve.steps
    first, middle, last = (curve.points[index] for index in (0, 200, -1))
    for point, most in ((first, 0), (middle, middle.discard), (last, 1)):
        result = analyze(text, postselect="none", max_discard=most)
        assert chances(result) == tuple(map(close, chances(point)))


@pytest.mark.parametrize("text", ["error(0.1) D0", "error(1) D0\nerror(0.1) D1 L0"])
def test_without_a_logical_error_the_curve_has_no_points(text):
    assert analyze(text, postselect="0", discard_curve=True).discard_curve.points == ()


MANY = "\n".join(f"error(0.01) D{k} L0\nerror(0.02) D{k}" for k in range(16))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"postselect": "all"}, "with every detector postselected"),
        ({"postselect": "all,L0"}, "with every detector postselected"),
        ({"orders": True}, "--orders cannot go with --max-discard"),
        ({"max_discard": "101%"}, "The most to discard"),
        ({"memory": "5MB"}, "a table of 65,536 syndromes"),
        (
            {"postselect": "all", "max_discard": None, "discard_curve": True, "memory": "5MB"},
            "starts from postselecting no detector.*65,536 syndromes",
        ),
        ({"memory": "5MB", "sample": 10}, "leave out --max-discard, and estimate"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        analyze(MANY, **{"postselect": "none", "max_discard": 0.1} | options)
