"""The kinds of number agree, and a result does not depend on how the work was shared out."""

import random
from decimal import Decimal

import numpy as np
import pytest

from benchmarks import baseline
from engine import NoiseShape, Settings, analyze, compute_grid
from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.arithmetic.arrays import each, evaluate, interpret
from engine.knill.arithmetic.plan import make_plan
from engine.knill.noise import PAULIS
from engine.knill.physics.level import next_level
from engine.shared.faults import Source
from tests.numbers import relative_error, worst_difference


def random_settings(seed, levels):
    rng = random.Random(seed)
    cnot = 10 ** rng.uniform(-4, -2)
    return Settings(
        cnot=cnot,
        prep=cnot * rng.random(),
        spectators="".join(rng.choices("+0", k=levels)),
        cycles=rng.randint(1, 3),
        bias=10 ** rng.uniform(-1, 1),
        meas_ratio=rng.uniform(0, 2),
        noise=NoiseShape(**{g: {p: rng.random() for p in names} for g, names in PAULIS.items()}),
    )


def baseline_gates(settings):
    def share(gate, total):
        weights = {
            name: float(weight) * (float(settings.bias) if name in ("Z", "ZI", "IZ", "ZZ") else 1)
            for name, weight in getattr(settings.noise, gate)
        }
        return {
            name: w / sum(weights.values()) * total / (1 - total) for name, w in weights.items()
        }

    prep, meas = float(settings.prep), float(settings.prep * settings.meas_ratio)
    return baseline.Gates(
        prep=dict.fromkeys("XZ", prep / (1 - 2 * prep)),
        meas=dict.fromkeys("XZ", meas / (1 - 2 * meas)),
        cnot=share("cnot", float(settings.cnot)),
        hadamard=share("hadamard", 1.5 * prep),
    )


@pytest.mark.parametrize("seed", range(6))
def test_an_independent_implementation_agrees_on_random_noise(seed):
    settings = random_settings(seed, levels=3)
    expected = baseline.analyze(baseline_gates(settings), settings.schedule, settings.cycles)
    for level, theirs in zip(analyze(settings).levels, expected, strict=True):
        for gate in ("prep", "cnot", "hadamard"):
            for name, value in getattr(theirs, gate).items():
                assert relative_error(level.likelihoods[gate][name], value) < 1e-11
        assert relative_error(level.ratio_min, theirs.ratio_min) < 1e-11
        assert relative_error(level.ratio_max, theirs.ratio_max) < 1e-11


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_doubles_wide_numbers_and_mpmath_agree(seed):
    settings = random_settings(seed, levels=1)
    exact = analyze(settings.replace(digits=25))
    assert worst_difference(analyze(settings).levels, exact.levels) < 1e-13

    physical = sweep.start([float(settings.cnot)], [float(settings.prep)], settings)
    wide = next_level(physical, settings.schedule, settings, first_level=True)
    expected = exact.levels[0].likelihoods["cnot"].values()
    assert max(map(relative_error, wide.models.cnot[1:].to_decimals(), expected)) < 1e-13


@pytest.mark.slow
def test_sixteen_levels_at_the_lowest_rates_agree_with_mpmath():
    settings = Settings(cnot="1e-9", prep="1e-9", spectators="+000" + "+0" * 6)
    result = analyze(settings)
    assert result.levels[-1].log10_max_error < -400_000
    assert worst_difference(result.levels, analyze(settings.replace(digits=15)).levels) < 1e-9


def test_deep_levels():
    levels = analyze(Settings(cnot="1e-4", prep="1e-4", spectators="+000+0+0+0")).levels
    assert [round(levels[n - 1].log10_max_error, 3) for n in (6, 10)] == [-170.902, -2721.289]


@pytest.mark.slow
def test_a_typed_rate_does_not_pass_through_a_double():
    nudged = Settings(cnot="0.03" + "0" * 30 + "3", levels=1, digits=45)
    errors = [analyze(s).levels[0].max_error for s in (nudged, nudged.replace(cnot="0.03"))]
    assert 1e-31 < relative_error(*errors) < 1e-30
    assert len(errors[0].as_tuple().digits) == 45


@pytest.mark.slow
def test_results_do_not_depend_on_batches_or_threads(monkeypatch):
    settings = Settings(spectators="auto", levels=6)  # Deep enough to mix doubles and wide numbers.
    results = []
    for batch, threads in [(128, 1), (7, 3), (1, 2)]:
        monkeypatch.setattr(sweep, "BATCH", batch)
        monkeypatch.setenv("THRESHOLD_EXPLORER_THREADS", str(threads))
        results.append(list(compute_grid(settings, 5).rows()))
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("seed", range(20))
def test_plans_agree_with_enumerating_every_combination(seed):
    rng = np.random.default_rng(seed)
    masks = [[1, 2], *(rng.integers(32, size=rng.integers(1, 4)).tolist() for _ in range(4))]
    inputs = [rng.random((2 ** len(m), 3)) for m in masks]
    expected = np.zeros((4, 3))
    for rows in np.ndindex(*(len(array) for array in inputs)):
        picked = [
            m
            for row, own in zip(rows, masks, strict=True)
            for i, m in enumerate(own)
            if row >> i & 1
        ]
        if (outcome := np.bitwise_xor.reduce([0, *picked])) < 4:
            expected[outcome] += np.prod([a[r] for a, r in zip(inputs, rows, strict=True)], axis=0)

    plan = make_plan([Source(*source) for source in enumerate(masks)], output_bits=2)
    wide = evaluate(plan, [each(Wide.of, array) for array in inputs])
    for result in (evaluate(plan, inputs), interpret(plan, inputs), wide.to_doubles()):
        np.testing.assert_allclose(result, expected, rtol=1e-13)


def test_wide_numbers_keep_zero_and_tiny_values_apart():
    values = Wide.of([0, 1e-300, 3.0])
    cubed = values * values * values
    assert cubed.to_decimals()[0] == 0
    assert relative_error(cubed.to_decimals()[1], Decimal("1e-900")) < 1e-15
    assert (cubed > 0).tolist() == [False, True, True]
    assert (cubed + cubed[::-1]).to_doubles().tolist() == [27, 0, 27]
