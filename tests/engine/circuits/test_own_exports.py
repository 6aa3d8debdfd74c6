"""The two analyses check each other: Knill's networks, exported and read back as any circuit."""

import numpy as np
import pytest

import engine
from engine import Settings, stim_circuit
from tests.engine.circuits.conftest import analyze
from tests.engine.knill.test_stim import purified_pair, raw_pair

pytestmark = pytest.mark.parametrize("spectator", "+0")


def check(result, likelihoods, acceptance):
    chances = np.asarray(likelihoods, dtype=float) / float(sum(likelihoods))
    outcomes = np.arange(len(chances))
    each = [chances[outcomes >> bit & 1 == 1].sum() for bit in range(len(result.observables))]
    assert 2 ** len(each) == len(chances)
    assert list(map(float, result.observables)) == pytest.approx(each, rel=1e-12, abs=0)
    assert float(result.logical_error) == pytest.approx(chances[1:].sum(), rel=1e-12, abs=0)
    assert acceptance is None or float(result.acceptance) == pytest.approx(
        float(acceptance), rel=1e-11, abs=0
    )


def test_raw_pair(spectator):
    settings = Settings(spectators=spectator, bias=3)
    check(analyze(stim_circuit(settings, "raw-pair")), *raw_pair(settings))


@pytest.mark.parametrize("cycles", [1, 2, 3])
def test_purification_which_is_a_tree(spectator, cycles):
    settings = Settings(spectators=spectator, cycles=cycles)
    result = analyze(stim_circuit(settings, "purification"))
    check(result, *purified_pair(settings))
    assert result.width <= 16


def test_the_purified_pair_averaged_over_its_orientations(spectator):
    settings = Settings(spectators=spectator, cycles=1, meas_ratio=2)
    likelihoods, acceptance = purified_pair(settings)
    draws = [analyze(stim_circuit(settings, "purified-pair", orientations=n)) for n in range(16)]
    accepted = sum(x.acceptance for x in draws)
    assert float(accepted / 16) == pytest.approx(acceptance, rel=1e-12)
    error = sum(x.acceptance * x.logical_error for x in draws) / accepted
    assert float(error) == pytest.approx(likelihoods[1:].sum() / likelihoods.sum(), rel=1e-12)


@pytest.mark.parametrize(
    ("name", "gate"), [("cnot", "cnot"), ("hadamard", "hadamard"), ("decoder", "decode_full")]
)
def test_logical_gates(spectator, name, gate):
    settings = Settings(spectators=spectator, bias=2)
    level = engine.analyze(settings).levels[0]
    likelihoods = [1, *level.likelihoods[gate].values()]
    check(analyze(stim_circuit(settings, name)), likelihoods, level.gate_acceptance.get(gate))


@pytest.mark.parametrize(("name", "error"), [("measure-z", "X"), ("measure-x", "Z")])
def test_logical_measurements(spectator, name, error):
    settings = Settings(spectators=spectator)
    likelihood = engine.analyze(settings).levels[0].likelihoods["meas"][error]
    check(analyze(stim_circuit(settings, name)), [1, likelihood], None)
