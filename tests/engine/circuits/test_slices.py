"""Less memory changes the time that a result takes, and not the result."""

import random
from decimal import Decimal
from functools import cache

import pytest

from engine import InputError
from engine.circuits import analysis
from engine.circuits.options import CircuitOptions
from engine.circuits.sums import slices
from engine.shared.progress import silent
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.honesty import check_value
from tests.engine.circuits.test_right_answers import CASES


def scrambled(seed, turn):
    """Entangle qubits at random and turn some, and undo it all. Four results are observed."""
    source, count = random.Random(seed), 7 if turn else 15
    layers = []
    for _ in range(26 if turn else 80):
        a, b = source.sample(range(count), 2)
        gate, noise = source.choice(["CX", "CY", "XCX"]), f"DEPOLARIZE2(0.002) {a} {b}"
        layers.append((f"{gate} {a} {b}\n{noise}",) * 2)
        if turn:
            axis = source.choice("XY")
            layers.append((f"R_{axis}({turn}) {a}", f"R_{axis}({-turn}) {a}"))
    lines = [x for x, _ in layers] + [x for _, x in reversed(layers)]
    lines += ["M 0", "OBSERVABLE_INCLUDE(0) rec[-1]"]
    return "\n".join(lines + [f"M {qubit}\nDETECTOR rec[-1]" for qubit in range(1, count)])


CIRCUITS = {
    "Clifford": (scrambled(0, 0), "all"),
    "Clifford, decoded": (scrambled(1, 0), "2-13"),
    "rotated": (scrambled(2, 0.3), "all"),
    "rotated, decoded": (scrambled(3, 0.25), "0-3"),
}


@cache
def ample(name):
    text, rule = CIRCUITS[name]
    return analyze(text, postselect=rule, orders=True, budget=True)


def memory_for(name, bits_fewer):
    return 8 << ample(name).width - bits_fewer


def count_of_slices(text, **options):
    analyst, options = analysis.Analyst(lambda stage: silent), CircuitOptions(**options)
    return analyst.problem(text, options).within(analyst.resources(options)).slices


def last_place(value):
    return Decimal(1).scaleb(value.as_tuple().exponent)


def assert_same(ours, theirs, names=("acceptance", "discard", "logical_error"), digits=4):
    for name in names:
        values = [getattr(x, name) for x in (ours, theirs)]
        errors = [getattr(x.rounding, name) or 0 for x in (ours, theirs)]
        assert abs(values[0] - values[1]) <= sum(errors) + sum(map(last_place, values)) / 2
        assert max(errors) < values[0] / 10**digits


@pytest.mark.slow
@pytest.mark.parametrize("name", CIRCUITS)
def test_less_and_less_memory(name):
    (text, rule), counts = CIRCUITS[name], []
    for bits_fewer in range(3):
        options = {"postselect": rule, "memory": memory_for(name, bits_fewer)}
        assert_same(analyze(text, **options), ample(name))
        counts.append(count_of_slices(text, **options))
    assert 1 < counts[0] <= counts[1] <= counts[2] > counts[0]


@pytest.mark.slow
@pytest.mark.parametrize("name", CIRCUITS)
def test_the_distance_and_the_budget_fit_too(name):
    text, rule = CIRCUITS[name]
    result = analyze(text, postselect=rule, memory=memory_for(name, 0), orders=True, budget=True)
    assert result.fault_distance == ample(name).fault_distance
    assert_same(result, ample(name), ["leading_coefficient"])
    ours, theirs = ([x.sensitivity for x in y.budget.locations] for y in (result, ample(name)))
    assert ours == pytest.approx(theirs, abs=1e-9)


@pytest.mark.slow
def test_the_distance_is_found_in_doubles_if_nothing_longer_fits():
    text = (CASES / "distill-15.stim").read_text()
    memory = next(x for x in range(1000, 10**5, 1000) if fits(text, x))
    result = analyze(text, memory=memory, orders=True)
    assert result.rounding.arithmetic == "double"
    assert result.fault_distance == 3
    check_value(result.leading_coefficient, result.rounding.leading_coefficient, Decimal("35e-6"))


def fits(text, memory):
    try:
        return analyze(text, memory=memory)
    except InputError:
        return None


@pytest.mark.parametrize("scale", ["1e-6", "1e-20", "1e-100"])
def test_slices_that_cancel_claim_no_digit_that_they_lack(scale):
    text, _ = CIRCUITS["Clifford"]
    truth = analyze(text, scale=scale)
    result = analyze(text, scale=scale, memory=memory_for("Clifford", 0))
    assert result.rounding.cancels
    for name in ("discard", "logical_error"):
        if getattr(result, name):
            assert_same(result, truth, [name], digits=0)
        else:
            check_value(0, getattr(result.rounding, name), getattr(truth, name))


@pytest.mark.parametrize("name", ["Clifford", "rotated, decoded"])
def test_an_interrupted_run_goes_on_from_the_slices_that_it_finished(monkeypatch, name):
    (text, rule), compute, kept, added = CIRCUITS[name], slices.compute, {}, []
    options = CircuitOptions(postselect=rule, memory=memory_for(name, 0))

    def memo(key, kind, compute):
        if key not in kept:
            kept[key] = compute()
        return kept[key]

    def run(interrupt_at=None):
        def counted(problem, piece, *rest):
            if problem.slices > 1 and piece.seed is None:
                if len(added) == interrupt_at:
                    raise KeyboardInterrupt
                added.append((piece.kind, piece.number))
            return compute(problem, piece, *rest)

        analysis._recent.clear()
        monkeypatch.setattr(slices, "compute", counted)
        return analysis.Analyst(lambda stage: silent, memo).analyze(text, options)

    whole, all_slices = run(), added.copy()
    kept.clear()
    added.clear()
    with pytest.raises(KeyboardInterrupt):
        run(interrupt_at=len(all_slices) - 1)
    assert run() == whole
    assert added == all_slices


def quantum_volume(count, depth):
    source, lines = random.Random(0), []
    for _ in range(depth):
        order = source.sample(range(count), count)
        for pair in zip(order[::2], order[1::2], strict=True):
            for _ in range(3):
                for qubit in pair:
                    angles = ", ".join(f"{source.random():.6f}" for _ in range(3))
                    lines.append(f"U3({angles}) {qubit}")
                lines += [f"{x} {pair[0]} {pair[1]}" for x in ("CX", "DEPOLARIZE2(0.001)")]
    return "\n".join([*lines, "M 0 1", "DETECTOR rec[-1]", "OBSERVABLE_INCLUDE(0) rec[-2]"])


@pytest.mark.slow
def test_quantum_volume_is_refused_with_its_reason():
    with pytest.raises(InputError, match=r"with [\d,]+ rotations to sum over.*--sample"):
        analyze(quantum_volume(20, 20))


@pytest.mark.slow
def test_quantum_volume_is_still_sampled():
    pytest.importorskip("clifft")
    result = analyze(quantum_volume(20, 6), sample=4, seed=1)
    assert result.acceptance is result.logical_error is None
    assert result.sample.acceptance.low < 0.5 < result.sample.acceptance.high
    assert "too wide for exact values" in " ".join(result.notes)


def test_a_bound_that_slices_left_is_not_recalled_for_more_memory():
    kept, computed = {}, []

    def memo(key, kind, compute):
        if key not in kept:
            kept[key] = compute()
            computed.append(kind)
        return kept[key]

    def at(scale, memory):
        analyst = analysis.Analyst(lambda stage: silent, memo)
        return analyst.analyze(CIRCUITS["Clifford"][0], CircuitOptions(scale=scale, memory=memory))

    narrow = memory_for("Clifford", 1)
    short = at("1e-40", narrow)
    assert short.rounded()["discard"].bound
    assert short.notes[-1].startswith("More memory or time would leave more digits")
    assert at("1e-40", "1GB").rounded()["discard"].digits > 10

    whole = at(1, narrow)
    computed.clear()
    assert (at("1e-40", narrow), at(1, "1GB"), computed) == (short, whole, [])
