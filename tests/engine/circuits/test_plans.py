"""Every order, block size, number of threads and kind of number gives the same answer."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
import stim

from engine import InputError, Settings, analyze_circuit, stim_circuit
from engine.circuits import analysis
from engine.circuits.options import CircuitOptions
from engine.circuits.planning import passes, route
from engine.circuits.rates import factors
from engine.circuits.reading.circuit import read_circuit
from engine.circuits.resources import Resources
from engine.circuits.running import runner
from engine.circuits.running.lanes import Doubles, Wides
from engine.circuits.sums.problem import Problem
from engine.shared import threads
from engine.shared.progress import silent
from tests.engine.circuits.conftest import analyze

BITS = 16


def surface_code(distance, rounds):
    noise = ("after_clifford_depolarization", "before_measure_flip_probability")
    task = "surface_code:rotated_memory_z"
    return stim.Circuit.generated(
        task, distance=distance, rounds=rounds, **dict.fromkeys(noise, 0.002)
    )


def tangle(seed):
    """Make a circuit whose faults flip bits all over, and its distribution by the plainest loop."""
    rng, lines = random.Random(seed), []
    state, index = np.eye(1, 2**BITS)[0], np.arange(2**BITS)
    for _ in range(45):
        masks = [
            rng.getrandbits(BITS) & rng.getrandbits(BITS) for _ in range(rng.choice([1, 2, 4, 5]))
        ]
        if rng.random() < 0.7:  # All their products, as a depolarizing channel has.
            products = [0]
            for mask in masks[:4]:
                products += [x ^ mask for x in products]
            masks = products[1:]
        left, new = 1.0, np.zeros_like(state)
        for link, mask in enumerate(masks):
            p = rng.randint(1, 9) / 1000
            targets = " ".join(f"X{bit}" for bit in range(BITS) if mask >> bit & 1)
            lines.append(f"{'ELSE_CORRELATED_ERROR' if link else 'E'}({p}) {targets}")
            new, left = new + left * p * state[index ^ mask], left * (1 - p)
        state = new + left * state
    lines += [f"M {bit}\nOBSERVABLE_INCLUDE({bit}) rec[-1]" for bit in range(2)]
    lines += [f"M {bit}\nDETECTOR rec[-1]" for bit in range(2, BITS)]
    return "\n".join(lines), state.reshape(-1, 4)


def same(ours, theirs, tolerance=1e-12):
    names = ("acceptance", "discard", "logical_error")
    return all(math.isclose(getattr(ours, x), getattr(theirs, x), rel_tol=tolerance) for x in names)


def sensitivities(result):
    return [location.sensitivity for location in result.budget.locations]


def afresh(circuit, **options):
    analysis._recent.clear()
    return analyze(circuit, **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("block_bits", [5, 8, passes.BLOCK_BITS])
def test_blocks_and_lanes_against_a_plain_loop(monkeypatch, seed, block_bits):
    monkeypatch.setattr(passes, "BLOCK_BITS", block_bits)
    monkeypatch.setattr(runner, "_TASK", 1e5)
    text, state = tangle(seed)
    result = analyze(text)
    assert result.width > 12
    assert float(result.acceptance) == pytest.approx(state[0].sum(), rel=1e-12)
    assert float(result.discard) == pytest.approx(state[1:].sum(), rel=1e-12)
    assert float(result.logical_error) == pytest.approx(
        state[0, 1:].sum() / state[0].sum(), rel=1e-12, abs=0
    )
    wrong = np.sort(state, axis=1)[:, :3].sum()
    assert float(analyze(text, postselect="none").logical_error) == pytest.approx(
        wrong, rel=1e-12, abs=0
    )


@pytest.mark.parametrize("seed", range(5))
def test_any_order_and_either_kind_of_number(seed):
    circuit, options = read_circuit(str(surface_code(3, 2))), CircuitOptions()

    def shuffled(key, kind, compute):
        (order,) = compute()
        return [random.Random(seed).sample(order, len(order))]

    problem = Problem(circuit, "all", Resources(options.memory, memo=shuffled))
    weights = problem.weights(factors(circuit.noisiest, options).weights)
    best = analyze(surface_code(3, 2))
    assert problem.plan.width > best.width + 3
    for kind in (Doubles, Wides):
        sums = problem.run(weights, options.memory, silent, kind).sums
        found = (
            x.to_doubles()[0] for x in (sums.acceptance, sums.discard, sums.wrong / sums.accepted)
        )
        expected = best.acceptance, best.discard, best.logical_error
        assert list(found) == pytest.approx(list(map(float, expected)), rel=1e-12, abs=0)


@pytest.fixture
def _small_shares(monkeypatch):
    monkeypatch.setattr(passes, "BLOCK_BITS", 7)
    monkeypatch.setattr(runner, "_TASK", 1e5)


@pytest.mark.usefixtures("_small_shares")
def test_any_number_of_threads_gives_the_same_bits(monkeypatch):
    results = []
    for count in (1, 2, 5):
        monkeypatch.setenv(threads.VARIABLE, str(count))
        results.append(afresh(tangle(0)[0], budget=True))
    assert results[0] == results[1] == results[2]


def test_a_tree_and_a_line_agree(monkeypatch):
    text = stim_circuit(Settings(spectators="+", cycles=1), "purified-pair")
    monkeypatch.setattr(route, "_CHEAP", math.inf)
    line = afresh(text, budget=True, orders=True)
    monkeypatch.setattr(route, "_CHEAP", 1e6)
    monkeypatch.setattr(route, "_NARROW", 0)
    tree = afresh(text, budget=True, orders=True)
    assert len(analysis.Analyst(lambda stage: silent).problem(text, CircuitOptions()).plan.legs) > 1
    assert same(tree, line)
    assert math.isclose(tree.leading_coefficient, line.leading_coefficient, rel_tol=1e-12)
    assert sensitivities(tree) == pytest.approx(sensitivities(line), abs=1e-13)


@pytest.mark.usefixtures("_small_shares")
def test_the_budget_with_less_and_less_memory():
    text, _ = tangle(1)
    ample = analyze(text, budget=True)
    state = 8 * 2**ample.width
    recomputed = analyze(text, budget=True, memory=4 * state)
    assert sensitivities(recomputed) == pytest.approx(sensitivities(ample), abs=1e-13)
    sliced = analyze(text, budget=True, memory=2 * state)
    assert sensitivities(sliced) == pytest.approx(sensitivities(ample), abs=1e-13)


@pytest.mark.usefixtures("_small_shares")
def test_a_budget_that_no_slices_make_room_for():
    text, _ = tangle(1)
    ample = analyze(text, budget=True, postselect="none")
    scarce = analyze(text, budget=True, postselect="none", memory=16 * 2**ample.width)
    assert scarce.budget.locations is None
    assert "sources only" in scarce.notes[-1]
    assert scarce.budget.sources[0].sensitivity == pytest.approx(
        ample.budget.sources[0].sensitivity, rel=1e-7
    )
    assert replace(scarce, budget=None, notes=()) == replace(ample, budget=None)


def test_repeat_blocks_give_what_their_unrolled_form_does():
    circuit = surface_code(3, 40)
    rolled, flat = analyze(circuit, orders=True), analyze(circuit.flattened())
    assert same(rolled, flat)
    assert rolled.fault_distance == len(circuit.shortest_graphlike_error()) == 3
    assert rolled.width == analyze(surface_code(3, 8)).width <= 11
    assert same(analyze(circuit.detector_error_model()), rolled, 1e-9)


def test_the_search_does_not_lean_on_the_files_order():
    errors = [f"error(0.01) D{i} D{i + 1}" for i in range(300)] + [
        "error(0.01) D0 L0",
        "error(0.01) D300",
    ]
    names = random.Random(0).sample(range(301), 301)
    shuffled = "\n".join(random.Random(1).sample(errors, len(errors)))
    renamed = " ".join(
        f"D{names[int(x[1:])]}" if x[0] == "D" else x
        for x in shuffled.replace("\n", " \n ").split(" ")
    )
    assert analyze(renamed).width <= 2


@pytest.mark.slow
def test_too_wide_a_circuit_is_refused_or_only_sampled():
    with pytest.raises(InputError, match=r"width is \d+ bits.*in slices.*would take.*--sample"):
        analyze_circuit(surface_code(11, 11))
    result = analyze_circuit(surface_code(11, 11), sample=1000)
    assert (result.acceptance, result.logical_error, result.sample.shots) == (None, None, 1000)
    assert "too wide" in result.notes[0]


def test_orders_that_do_not_fit_are_refused_before_any_run(monkeypatch):
    text, _ = tangle(1)
    memory = 12 * 2 ** analyze(text, postselect="none").width
    monkeypatch.setattr(Problem, "run", None)
    with pytest.raises(InputError, match="--orders takes twice the memory"):
        analyze(text, orders=True, postselect="none", memory=memory)


def test_no_more_is_taken_than_is_free(monkeypatch):
    monkeypatch.setattr("engine.circuits.memory.free", lambda: 10**6)
    with pytest.raises(InputError, match="1 MB are free"):
        analyze_circuit(surface_code(3, 3), postselect="none")


@pytest.mark.usefixtures("_small_shares")
def test_progress_rises_and_raising_from_it_stops_the_work():
    seen = []

    def stages(stage):
        def progress(fraction):
            if stage == "Adding up the faults":
                seen.append(fraction)
                if fraction > 0.5:
                    raise KeyboardInterrupt

        return progress

    with pytest.raises(KeyboardInterrupt):
        analysis.Analyst(stages).analyze(tangle(0)[0], CircuitOptions())
    assert len(seen) > 10
    assert seen == sorted(seen)
    assert seen[-1] < 0.6


def test_a_noisy_circuit_is_planned_once_whichever_rates_are_given():
    text, analyst = str(surface_code(3, 2)), analysis.Analyst(lambda stage: silent)
    rescaled = CircuitOptions(two_qubit="1%")
    assert analyst.problem(text, rescaled) is analyst.problem(text, CircuitOptions())


def test_many_points_give_what_each_does_alone():
    text, analyst = str(surface_code(3, 2)), analysis.Analyst(lambda stage: silent)
    points = [(1, 1e-3, 1e-4), (1e-90, 1e-90, 1e-90), (1e4, 1e-3, 1e-4), (0, 0.1, 0.1)]
    scan = analyst.evaluate(text, CircuitOptions(), points, silent)
    for index, (scale, two, one) in enumerate(points[:2]):
        alone = analyze(text, scale=scale, two_qubit=two, one_qubit=one)
        assert scan.log10_error[index] == pytest.approx(
            float(alone.logical_error.log10()), rel=1e-13
        )
        assert scan.log10_discard[index] == pytest.approx(float(alone.discard.log10()), rel=1e-13)
    assert np.isnan(scan).all(axis=0).tolist() == [False, False, True, False]
    assert [x[3] for x in scan] == [-np.inf, -np.inf, 0]
