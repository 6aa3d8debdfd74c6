"""Clifft's samples of circuits with rotations. It needs Python 3.12."""

import re
import sys

import pytest

from engine import InputError
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.reference import RandomCircuit
from tests.engine.circuits.test_right_answers import CASES
from tests.engine.circuits.test_sampling import code, covers, sampled


@pytest.fixture
def clifft():
    return pytest.importorskip("clifft")


def test_without_clifft_the_stand_in_is_not_sampled(monkeypatch):
    monkeypatch.setitem(sys.modules, "clifft", None)
    advice = "Install it" if sys.version_info >= (3, 12) else "It needs Python 3.12"
    with pytest.raises(InputError, match=f"needs Clifft.*{advice}.*pip install"):
        sampled((CASES / "t-flip-tagged.stim").read_text())


@pytest.mark.usefixtures("clifft")
@pytest.mark.parametrize("postselect", ["all", "none"])
@pytest.mark.parametrize(
    "name", ["t-flip-tagged", "over-rotation", "hadamard-check", "toffoli", "distill-15"]
)
def test_samples_cover_the_exact_values(name, postselect):
    text = (CASES / f"{name}.stim").read_text()
    result = analyze(text, postselect=postselect, scale=2, sample=100_000, seed=1)
    assert result.sample.sampler == "Clifft"
    assert covers(result.sample.acceptance, result.acceptance)
    assert covers(result.sample.logical_error, result.logical_error)


@pytest.mark.usefixtures("clifft")
@pytest.mark.parametrize("seed", range(12))
def test_all_that_stim_writes_is_rewritten_for_clifft(seed):
    text = re.sub(r"OBSERVABLE_INCLUDE\(0\) [XYZ].*", "", str(RandomCircuit(seed)))
    exact = analyze(text, postselect="0-2")
    found = sampled(f"{text}\nT 99", postselect="0-2")
    assert found.sampler == "Clifft"
    assert covers(found.acceptance, exact.acceptance)
    assert covers(found.logical_error, exact.logical_error)


@pytest.mark.usefixtures("clifft")
def test_a_parity_counts_from_its_noiseless_value_only_if_that_is_certain():
    text = """RX 0
        T 0 0 0 0
        MX(0.1) 0
        DETECTOR rec[-1]
        R_X(0.6666666666666667) 1
        M 1
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    found = sampled(text, postselect="all")
    assert covers(found.acceptance, 0.9)
    assert covers(found.logical_error, 0.75)
    assert found == sampled(text, postselect="all") != sampled(text, postselect="all", seed=2)


@pytest.mark.usefixtures("clifft")
def test_an_over_rotated_code_that_is_too_wide_is_matched():
    pytest.importorskip("pymatching")
    text = str(code("repetition_code:memory", rounds=20)).replace("TICK", "R_X(0.02) 0 2 4")
    found = sampled(text)
    assert (found.sampler, found.decoder) == ("Clifft", "pymatching")
    assert "The shots are the real circuit's" in found.notes[0]
    assert 0 < found.logical_error.low < found.logical_error.high < 0.1


@pytest.mark.usefixtures("clifft")
@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("OBSERVABLE_INCLUDE(0) Z1", "Line 5: .*Measure it with MPP"),
        ("MPP Z1*Z1", "Line 5: Clifft cannot sample this: Duplicate qubit"),
    ],
)
def test_what_clifft_cannot_sample_is_named_by_the_users_line(lines, message):
    with pytest.raises(InputError, match=message):
        sampled(f"REPEAT 2 {{\nCCZ 0 1 2\n}}\nDETECTOR\n{lines}")


@pytest.mark.usefixtures("clifft")
def test_cliffts_state_must_fit_in_the_memory():
    with pytest.raises(InputError, match=r"too wide to sample: Clifft would hold \d+ qubits"):
        sampled((CASES / "toffoli.stim").read_text(), memory="16B")
