"""The circuit as it was analysed, written out again."""

import pytest
import stim

from engine import InputError, analyze_circuit
from tests.engine.circuits.reference import RandomCircuit
from tests.engine.circuits.test_postselected_observables import MODEL
from tests.engine.circuits.test_right_answers import CASES

SI1000 = {"noise_model": "si1000", "rate": "0.3%"}


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.stim"


def assert_same(ours, theirs):
    assert ours.detectors == theirs.detectors
    for name in ("acceptance", "discard", "logical_error"):
        expected = pytest.approx(float(getattr(theirs, name) or 0), rel=1e-12, abs=0)
        assert float(getattr(ours, name) or 0) == expected


@pytest.mark.parametrize(
    ("file", "options"),
    [
        ("c422.stim", {"two_qubit": "3%", "one_qubit": "0.07%", "scale": 0.3}),
        ("c422.stim", {"postselect": "all,L0"}),
        ("c422.stim", {"scale": 0}),
        ("cat3.stim", {"two_qubit": "1%", "one_qubit": "2%"}),
        ("erasure-feedback.stim", {"scale": 1.7}),
        ("erasure-feedback.stim", SI1000),
        ("idle-only.stim", SI1000 | {"scale": 3}),
        ("no-detectors.stim", {"one_qubit": 1e-30}),
        ("no-detectors.stim", SI1000 | {"postselect": "all,L0"}),
        ("tiny.dem", {"scale": 0.123456789}),
        ("t-flip-tagged.stim", SI1000),
    ],
)
def test_the_written_file_gives_the_same_with_no_options(out, file, options):
    assert_same(analyze_circuit(CASES / file, write=out, **options), analyze_circuit(out))
    (stim.DetectorErrorModel if file.endswith(".dem") else stim.Circuit).from_file(str(out))


@pytest.mark.parametrize("options", [{"scale": 0.7}, SI1000, {"postselect": "all,L0"}])
@pytest.mark.parametrize("file", ["over-rotation.stim", "toffoli.stim", "hadamard-check.stim"])
def test_files_with_rotations_do_too(out, file, options):
    assert_same(analyze_circuit(CASES / file, write=out, **options), analyze_circuit(out))


@pytest.mark.parametrize("options", [{"scale": 0.7}, SI1000])
@pytest.mark.parametrize("seed", range(4))
def test_random_circuits_do_too(out, seed, options):
    text = str(RandomCircuit(seed))
    assert_same(analyze_circuit(text, write=out, **options), analyze_circuit(out))


def test_an_error_model_with_a_postselected_observable(out):
    assert_same(analyze_circuit(MODEL, postselect="all,L1", write=out), analyze_circuit(out))


def test_the_file_says_what_to_postselect(out):
    result = analyze_circuit(CASES / "c422.stim", postselect="0,L1", write=out)
    assert out.read_text().endswith("analyse this one with --postselect 0,2\n")
    assert_same(result, analyze_circuit(out, postselect="0,2"))


def test_loops_tags_comments_and_spellings_stay(out):
    text = """# Ünïcode.
rz 0  1   # Prepare.

repeat[rounds] 2 { X_ERROR(0.2) 0  # Old.
    cnot[mine] 0 1 0 1  # Twice.
    Z_ERROR(0.1) 0
    I[R_Z(theta=0.5*pi)] 0 0
} M[last] 0 1
OBSERVABLE_INCLUDE(0) rec[-1]
"""
    analyze_circuit(text, noise_model="uniform", rate=0.25, write=out)
    assert (
        out.read_text(encoding="utf-8")
        == """# Ünïcode.
rz 0  1   # Prepare.
X_ERROR(0.25) 0 1

repeat[rounds] 2 { # Old.
    cnot[mine] 0 1  # Twice.
    DEPOLARIZE2(0.25) 0 1
    cnot[mine] 0 1
    DEPOLARIZE2(0.25) 0 1
    I[R_Z(theta=0.5*pi)] 0
    DEPOLARIZE1(0.25) 0
    I[R_Z(theta=0.5*pi)] 0
    DEPOLARIZE1(0.25) 0
} M[last](0.25) 0 1
DEPOLARIZE1(0.25) 0 1
OBSERVABLE_INCLUDE(0) rec[-1]
DETECTOR rec[-2]
"""
    )


@pytest.mark.parametrize("file", ["c422.stim", "erasure-feedback.stim", "tiny.dem"])
def test_a_file_that_needs_nothing_is_unchanged(out, file):
    analyze_circuit(CASES / file, write=out)
    assert out.read_text() == (CASES / file).read_text()


def test_nothing_is_lost(out):
    out.write_text(text := "X_ERROR(1e-250) 0\nM 0\n")
    with pytest.raises(InputError, match="the circuit's own file"):
        analyze_circuit(out, scale=2, write=out.parent / "." / out.name)
    with pytest.raises(InputError, match="cannot hold a probability below"):
        analyze_circuit(text, scale=1e-100, write=out)
    with pytest.raises(InputError, match=r"Cannot write .*No such file"):
        analyze_circuit(text, write=out.parent / "missing" / "a.stim")
    assert out.read_text() == text


def test_no_discard_is_asked_for_where_every_detector_is_postselected(out):
    analyze_circuit(CASES / "c422.stim", postselect="0-1", max_discard="10%", write=out)
    assert out.read_text() == (CASES / "c422.stim").read_text()
