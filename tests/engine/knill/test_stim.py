"""An independent check: Stim samples the exported circuits, and the counts must match ours."""

import random

import numpy as np
import pytest
import stim
from scipy.stats import chi2

from engine import Settings, analyze, stim_circuit
from engine.knill import sweep
from engine.knill.physics import bell, networks
from engine.knill.physics.code import CODES

pytestmark = pytest.mark.parametrize("spectator", "+0")
SIGNIFICANCE = 1e-5


def sample(circuit, shots, seed=1):
    """Count the accepted shots by outcome. The last count is of the rejected ones."""
    circuit = stim.Circuit(circuit)
    sampler = circuit.compile_detector_sampler(seed=seed)
    checks, outputs = sampler.sample(shots, separate_observables=True, bit_packed=True)
    outcomes = 2**circuit.num_observables
    return np.bincount(
        np.where(checks.any(axis=1), outcomes, outputs[:, 0].astype(int)), minlength=outcomes + 1
    )


def p_value(counts, likelihoods, acceptance):
    chances = np.append(likelihoods / np.sum(likelihoods) * acceptance, max(0, 1 - acceptance))
    expected = counts.sum() * chances
    bins = np.where(expected < 10, expected.argmax(), np.arange(len(expected)))
    observed, expected = np.bincount(bins, counts), np.bincount(bins, expected)
    used = expected > 0
    return chi2.sf(np.sum((observed - expected)[used] ** 2 / expected[used]), used.sum() - 1)


def physical(settings):
    return sweep.start([float(settings.cnot)], [float(settings.prep)], settings)


def raw_pair(settings):
    network = networks.raw_pair(CODES[settings.schedule])
    return network.run(**physical(settings)._asdict()).likelihoods.to_doubles()[:, 0], 1


def purified_pair(settings):
    code, models = CODES[settings.schedule], physical(settings)
    *_, last = bell.purify(bell.raw_pair(code, models), code, models, settings.cycles)
    steps = analyze(settings).levels[0].purification_acceptance
    acceptance = np.prod([float(a) ** 2**depth for depth, a in enumerate(reversed(steps))])
    return last.likelihoods.to_doubles()[:, 0], acceptance


def test_raw_pair(spectator):
    settings = Settings(spectators=spectator, bias=3)
    counts = sample(stim_circuit(settings, "raw-pair"), 10**6)
    assert p_value(counts, *raw_pair(settings)) > SIGNIFICANCE


def test_purification(spectator):
    settings = Settings(cnot="0.008", prep="0.002", spectators=spectator)
    counts = sample(stim_circuit(settings, "purification"), 10**6)
    assert p_value(counts, *purified_pair(settings)) > SIGNIFICANCE


def test_purified_pair_gate_by_gate_over_every_orientation(spectator):
    settings = Settings(
        cnot="0.02", prep="0.005", spectators=spectator, cycles=1, bias=2, meas_ratio=2
    )
    circuits = (stim_circuit(settings, "purified-pair", orientations=n) for n in range(16))
    counts = sum(sample(circuit, 200_000, seed) for seed, circuit in enumerate(circuits))
    assert p_value(counts, *purified_pair(settings)) > SIGNIFICANCE


@pytest.mark.slow
def test_two_cycles_gate_by_gate_over_random_orientations(spectator):
    settings, rng = Settings(cnot="0.008", prep="0.002", spectators=spectator), random.Random(0)
    draws = [rng.getrandbits(16) for _ in range(30)]
    draws += [draw ^ 0xFFFF for draw in draws]
    circuits = (stim_circuit(settings, "purified-pair", orientations=n) for n in draws)
    counts = sum(sample(circuit, 20_000, seed) for seed, circuit in enumerate(circuits))
    assert p_value(counts, *purified_pair(settings)) > SIGNIFICANCE


@pytest.mark.parametrize(
    ("name", "gate"), [("cnot", "cnot"), ("hadamard", "hadamard"), ("decoder", "decode_full")]
)
def test_logical_gates(spectator, name, gate):
    settings = Settings(spectators=spectator, bias=2)
    level = analyze(settings).levels[0]
    counts = sample(stim_circuit(settings, name), 10**6)
    likelihoods = np.array([1, *level.likelihoods[gate].values()], dtype=float)
    acceptance = float(level.gate_acceptance.get(gate, 1 - counts[-1] / counts.sum()))
    assert p_value(counts, likelihoods, acceptance) > SIGNIFICANCE


def test_logical_measurement(spectator):
    settings = Settings(spectators=spectator)
    level = analyze(settings).levels[0]
    accepted = []
    for name, error in [("measure-z", "X"), ("measure-x", "Z")]:
        counts = sample(stim_circuit(settings, name), 10**6)
        accepted.append(1 - counts[-1] / counts.sum())
        likelihoods = np.array([1, level.likelihoods["meas"][error]], dtype=float)
        assert p_value(counts, likelihoods, accepted[-1]) > SIGNIFICANCE
    assert min(accepted) == pytest.approx(float(level.gate_acceptance["meas"]), abs=0.002)


def test_any_miswired_gate_is_caught(spectator):
    for name, expected in [("raw-pair", raw_pair), ("purification", purified_pair)]:
        settings = Settings(cnot="0.008", prep="0.002", spectators=spectator, cycles=1)
        lines = stim_circuit(settings, name).splitlines()
        noisy = [i for i, line in enumerate(lines) if line.startswith("PAULI_CHANNEL_2")]
        assert len(noisy) == {"raw-pair": 9, "purification": 24}[name]
        for index in noisy:
            gate, control, target = lines[index - 1].split()
            miswired = [*lines[: index - 1], f"{gate} {target} {control}", *lines[index:]]
            counts = sample("\n".join(miswired), 20_000)
            assert p_value(counts, *expected(settings)) < SIGNIFICANCE
