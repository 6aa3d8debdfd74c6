"""`network` says what its numbers mean, and sends other formats elsewhere."""

import re

import pytest

from tests.conftest import ROOT

CASES = ROOT / "tests" / "cases"


@pytest.fixture
def network(run, tmp_path):
    def network(text, *options, encoding="utf-8"):
        (tmp_path / "own.net").write_bytes(text.encode(encoding))
        return run("network", tmp_path / "own.net", *options)

    return network


def prose(result):
    assert result.code == 0, result.err
    return " ".join(result.out.split())


def likelihoods(result):
    return {s: float(x) for s, x in re.findall(r"^([01]+) +(\S+)$", result.out, re.MULTILINE)}


def test_a_tiny_discard_is_not_rounded_away(run):
    output = prose(run("network", CASES / "tiny-discard.net"))
    assert "accept with probability 1 − 1.00e-9, and discard with probability 1.00000e-9." in output


def test_a_random_outcome_is_pointed_out_and_hides_no_discard(network):
    output = prose(network("add +0+\npostselect 0 0\nerror X=1e-30 1\npostselect 1 0"))
    assert "accept with probability 0.500000" in output
    assert "Line 2 postselects on a random outcome, which halves the acceptance" in output
    assert "errors discard a fraction 1.00000e-30." in output
    assert "Lines 2, 3 postselect" in prose(network("add ++\npostselect 0 0\npostselect 1 0"))
    assert "random" not in prose(network("add +\npostselect 0 +"))


def test_a_likelihood_is_told_from_a_probability(network):
    output = prose(network("add 0\nerror Z=0.1 0\nerror X=1 0\npostselect 0 0"))
    assert "On line 3, X=1 is a likelihood" in output
    assert "That error's probability is 0.500000." in output
    assert "is a likelihood" not in prose(network("add 0\nerror meas 0"))


def test_a_one_qubit_model_acts_on_each_qubit_listed(run):
    flip = 1 / 99
    expected = {"00": 1, "10": flip, "01": flip, "11": flip**2}
    assert likelihoods(run("network", CASES / "broadcast.net")) == pytest.approx(expected, rel=1e-5)


def test_noise_that_no_fit_of_the_papers_could_take(network):
    result = network("add 00\nerror cnot 0 1", "--noise", CASES / "bit-flip-only.json")
    unit = 0.03 / 0.97 / 2.01
    expected = {"00": 1, "10": unit, "01": unit, "11": unit / 100}
    assert likelihoods(result) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_any_editors_file_gives_the_same_result(network, encoding):
    saved = network("ADD\xa00  # café\r\nerror X=0.01 0\r\n", encoding=encoding)
    assert prose(saved) == prose(network("add 0\nerror X=0.01 0"))


@pytest.mark.parametrize(
    "file", [*sorted(CASES.glob("*.stim")), CASES / "tiny.dem"], ids=lambda f: f.name
)
@pytest.mark.parametrize("copies", [1, 500])
def test_a_stim_file_is_sent_to_exact(network, file, copies):
    result = network((file.read_text(encoding="utf-8") + "\n") * copies)
    assert result.code == 2
    assert "threshold-explorer exact" in result.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cnot 0 1\npostselect 1 0", "Line 1: There is no qubit 0"),
        ("add 00\nCX 0 1", "Line 2: 'cx 0 1' is not an operation"),
        ("add 00\nerror meas 0 0", "Line 2: The qubits must differ"),
        ("add 000\nerror cnot 0 1 2", "not a Pauli product on 3"),
        ("add 0\n" * 1000, "up to 4000 characters"),
        ("# nothing", "empty"),
    ],
    ids=range(6),
)
def test_a_faulty_network_is_not_taken_for_stim(network, text, cause):
    result = network(text)
    assert (result.code, result.out) == (2, "")
    assert cause in result.err
