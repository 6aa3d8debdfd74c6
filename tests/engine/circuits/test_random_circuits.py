"""Seeded random circuits, against brute force in fractions and against Stim's samples."""

from fractions import Fraction
from functools import cache

import pytest
import stim

from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.reference import RandomCircuit, distribution, outcome

SEEDS = range(24)
circuit_of = cache(RandomCircuit)


def agrees(ours, exact, tolerance=1e-12):
    return abs(Fraction(ours) - exact) <= exact * Fraction(tolerance)


def test_the_circuits_cover_every_instruction():
    used = {x.name for seed in SEEDS for x in stim.Circuit(str(circuit_of(seed)))}
    assert set(stim.gate_data()) - used == {"REPEAT"}  # That has tests of its own.


@pytest.mark.parametrize("seed", SEEDS)
def test_against_brute_force(seed):
    circuit = circuit_of(seed)
    exact, count = distribution(circuit.locations()), circuit.detectors
    for postselected in (range(count), range(0, count, 2), ()):
        acceptance, error, each = outcome(exact, postselected, count)
        result = analyze(circuit, postselect=postselected)
        assert agrees(result.acceptance, acceptance)
        assert agrees(result.discard, 1 - acceptance)
        assert agrees(result.logical_error, error)
        if len(postselected) == count:  # Otherwise they depend on how ties are broken.
            assert all(map(agrees, result.observables, each))


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_far_below_the_range_of_doubles_and_the_leading_term(seed):
    circuit, scale = circuit_of(seed), Fraction(1, 10**100)
    exact = distribution(circuit.locations(), scale)
    acceptance, error, each = outcome(exact, range(circuit.detectors), circuit.detectors)
    result = analyze(circuit, scale="1e-100", orders=True)
    assert agrees(result.discard, 1 - acceptance)
    assert all(map(agrees, [result.logical_error, *result.observables], [error, *each]))
    assert agrees(result.leading_coefficient, error / scale**result.fault_distance)


@pytest.mark.parametrize("seed", SEEDS)
def test_against_samples_of_the_file_as_it_is(seed):
    shots, text = 100_000, str(circuit_of(seed))
    sampler = stim.Circuit(text).compile_detector_sampler(seed=seed)
    detectors, observables = sampler.sample(shots, separate_observables=True)
    kept, result = ~detectors.any(axis=1), analyze(text)
    for hits, trials, chance in (
        (kept.sum(), shots, float(result.acceptance)),
        (observables[kept].any(axis=1).sum(), kept.sum(), float(result.logical_error)),
    ):
        assert abs(hits - trials * chance) <= 5 * (trials * chance * (1 - chance)) ** 0.5


@pytest.mark.parametrize("seed", SEEDS[:6])
@pytest.mark.parametrize("postselect", ["all", "0-2", "none"])
def test_our_own_sampling_covers_the_exact_values(seed, postselect):
    result = analyze(circuit_of(seed), postselect=postselect, scale=1.5, sample=50_000, seed=seed)
    for name in ("acceptance", "discard", "logical_error"):
        exact, estimate = float(getattr(result, name)), getattr(result.sample, name)
        # Stim's seeds give other shots on other machines, so allow five deviations, not 3.3.
        assert abs(estimate.value - exact) <= 0.76 * (estimate.high - estimate.low) < 0.03


@pytest.mark.parametrize("seed", SEEDS[:4])
@pytest.mark.parametrize("decoded", [False, True])
def test_sensitivities_against_finite_differences(seed, decoded):
    circuit, step = circuit_of(seed), Fraction(1, 10**12)
    locations, count = circuit.locations(), circuit.detectors
    postselected = range(count - 2 * decoded)

    def error(changed):
        scaled = [
            [(p * (1 + step * (index == changed)), *flips) for p, *flips in faults]
            for index, faults in enumerate(locations)
        ]
        return outcome(distribution(scaled), postselected, count)[1]

    budget = analyze(circuit, postselect=postselected, budget=True).budget
    assert len(budget.locations) == len(locations)
    whole = error(None)
    for index in range(seed, len(locations), 4):
        expected = float((error(index) / whole - 1) / step)
        assert budget.locations[index].sensitivity == pytest.approx(expected, abs=1e-11)
    assert sum(x.share for x in budget.sources) == pytest.approx(1)
