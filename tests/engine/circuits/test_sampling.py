"""Samples of what the exact analysis cannot hold, and of what Stim cannot simulate."""

import sys
from functools import cache

import pytest
import stim

from engine import InputError
from tests.engine.circuits.conftest import analyze

SHOTS = 40_000


@cache
def code(task="surface_code:rotated_memory_z", rounds=9):
    return stim.Circuit.generated(
        task,
        distance=3,
        rounds=rounds,
        after_clifford_depolarization=0.004,
        before_measure_flip_probability=0.004,
    )


def covers(estimate, value):
    """Seeds give other shots on other machines, so allow five deviations, not 3.3."""
    return abs(estimate.value - float(value)) <= 0.76 * (estimate.high - estimate.low)


def sampled(circuit, **options):
    return analyze(circuit, **{"postselect": "none", "sample": SHOTS, "seed": 1, **options}).sample


@pytest.fixture
def sinter():
    pytest.importorskip("pymatching")
    return pytest.importorskip("sinter")


def test_following_the_refusals_advice_gives_a_logical_error(sinter):
    with pytest.raises(InputError, match="--sample"):
        analyze(code(), postselect="none")
    found = sampled(code())
    assert (found.sampler, found.decoder, found.notes) == ("Stim", "pymatching", ())
    assert found == sampled(code())

    model, shots = code().detector_error_model(decompose_errors=True), 5 * SHOTS
    sampler = code().compile_detector_sampler(seed=2)
    detectors, observables = sampler.sample(shots, separate_observables=True)
    predicted = sinter.predict_observables(dem=model, dets=detectors, decoder="pymatching")
    assert covers(found.logical_error, (predicted != observables).mean())
    assert covers(sampled(model).logical_error, (predicted != observables).mean())
    assert found.logical_error.high < observables.mean() / 3


@pytest.mark.usefixtures("sinter")
@pytest.mark.parametrize("postselect", ["none", "0-1"])
def test_matching_is_as_good_as_the_best_decoder_on_a_repetition_code(postselect):
    errors = "error(0.1) D0 L0\nerror(0.1) D0 D1\nerror(0.1) D1 D2\nerror(0.1) D2 D3\nerror(0.1) D3"
    text = errors + "\nerror(0.1) D4 L1\nerror(0.05) D4\nlogical_observable L9\ndetector D20"
    best = analyze(text, postselect=postselect, scale=2, sample=100)
    found = sampled(text, postselect=postselect, scale=2, memory="8B")
    assert (best.sample.decoder, found.decoder) == ("best", "pymatching")
    assert covers(found.acceptance, best.acceptance)
    assert covers(found.logical_error, best.logical_error)


@pytest.mark.usefixtures("sinter")
def test_errors_that_matching_ignores_are_told_of():
    text = "error(0.25) D0 D1 D2 L0\nerror(0.1) D0 D1\nerror(0.1) D3 D4 D5"
    found = sampled(text, postselect="5", memory="8B")
    assert found.notes[0].startswith("PyMatching ignores 1 of the model's 3 errors")
    assert covers(found.logical_error, 0.25)
    assert "ignores" in sampled(code().detector_error_model(), sample=100).notes[0]


@pytest.mark.usefixtures("sinter")
def test_a_model_that_cannot_be_matched_still_has_its_acceptance():
    found = sampled("error(1) D0 L0\nerror(0.25) D1\nerror(0.1) D2", postselect="1", memory="8B")
    assert (found.errors, found.logical_error, found.decoder) == (None, None, None)
    assert found.notes[0].startswith("Errors were not counted. PyMatching cannot use")
    assert covers(found.acceptance, 0.75)


@pytest.mark.parametrize("missing", ["sinter", "pymatching"])
def test_without_a_decoder_the_sample_says_how_to_get_one(monkeypatch, missing):
    monkeypatch.setitem(sys.modules, missing, None)
    found = sampled(code(), sample=100)
    assert (found.accepted, found.errors, found.decoder) == (100, None, None)
    assert found.notes[0].endswith("pip install sinter pymatching")


@pytest.mark.parametrize("postselect", ["all", "none"])
def test_a_random_parity_counts_from_0_whatever_stims_reference_is(postselect):
    text = """H 0
        CX 0 1
        X_ERROR(0.1) 1
        M !0 1
        DETECTOR rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    result = analyze(text, gauge=True, postselect=postselect, sample=SHOTS, seed=1)
    assert float(result.logical_error) == pytest.approx(0.9 if postselect == "all" else 0.1)
    assert covers(result.sample.logical_error, result.logical_error)
