"""Each example computes, and teaches something true."""

import re
from math import comb, pi, sin

import pytest
import stim

from components.circuits.gallery import GALLERY, example_text
from engine import Settings, stim_circuit
from engine.circuits.analysis import analyze_circuit


def analyze(name, change=lambda text: text, **options):
    return analyze_circuit(stim.Circuit(change(example_text(name))), orders=True, **options)


@pytest.mark.parametrize("name", GALLERY)
def test_an_example_opens_whole_and_a_sample_agrees(page, name):
    page.edit("example", name).edit("scale", "3").edit("shots", "1e5").edit("sample")
    assert "this is exact" in page.text("answer")
    assert ("warning" in page.html("answer")) == (name == "over-rotation")
    assert "<img" in page.html("diagram")
    if page.view.circuit.outline.has_rotations:
        pytest.importorskip("clifft")
    assert "inside the sampled intervals" in page.text("sample")


@pytest.mark.parametrize("p", [1e-6, 0.01, 0.1])
def test_distillation_follows_the_weights_of_the_hamming_code(p):
    words = [0] * 16  # Those that pass all four checks. The odd ones spoil the output.
    for pattern in range(2**15):
        syndrome = 0
        for qubit in range(15):
            syndrome ^= (qubit + 1) * (pattern >> qubit & 1)
        words[pattern.bit_count()] += not syndrome
    chances = [count * p**weight * (1 - p) ** (15 - weight) for weight, count in enumerate(words)]
    result = analyze("distillation", one_qubit=p)
    assert float(result.acceptance) == pytest.approx(sum(chances), rel=1e-12)
    assert float(result.logical_error) == pytest.approx(
        sum(chances[1::2]) / sum(chances), rel=1e-12, abs=0
    )
    assert (result.fault_distance, words[3]) == (3, comb(15, 2) // 3)
    assert float(result.leading_coefficient) == pytest.approx(35 * p**3, rel=1e-12, abs=0)


@pytest.mark.parametrize("which", [0, 1])
def test_the_four_qubit_state_needs_each_detector(which):
    def without(text):
        return text.replace([x for x in text.splitlines() if "DETECTOR" in x][which] + "\n", "")

    assert (
        analyze("four-qubit").fault_distance,
        analyze("four-qubit", without).fault_distance,
    ) == (2, 1)


def test_purification_squares_the_links_error_down_to_the_gates_floor():
    assert analyze("purification", two_qubit=0).fault_distance == 2
    assert analyze("purification", one_qubit=0).fault_distance == 1


@pytest.mark.parametrize(("name", "rule"), [("steane", "4th-coord"), ("surface-code", "none")])
def test_decoding_discards_less_at_a_smaller_distance(name, rule):
    detecting, decoding = analyze(name), analyze(name, postselect=rule)
    assert (detecting.fault_distance, decoding.fault_distance) == (3, 2)
    assert decoding.discard < detecting.discard


def test_each_iceberg_round_adds_discards_and_error():
    three, six = analyze("iceberg"), analyze("iceberg", lambda x: x.replace("REPEAT 3", "REPEAT 6"))
    assert (three.fault_distance, six.fault_distance) == (2, 2)
    assert six.discard / three.discard > 1.5
    assert six.logical_error / three.logical_error > 1.5


def compared(page):
    """The two errors and the two fault distances in the answer."""
    found = re.findall(r"wrong with probability (\S+), at fault distance (\d)", page.text("answer"))
    return [(float(error), int(distance)) for error, distance in found]


def test_the_stand_in_is_right_for_distillation(page):
    page.edit("example", "t-distillation").edit("stand_in")
    assert compared(page) == [(3.609e-5, 3)] * 2
    assert compared(page.edit("scale", "1e-6")) == [(3.5e-23, 3)] * 2


def test_the_stand_in_is_too_hopeful_for_the_checked_t_state(page):
    page.edit("example", "t-check").edit("stand_in")
    assert compared(page) == [(1.978e-5, 1), (3.231e-6, 2)]
    assert "logical error ×6.12" in page.text("answer")
    assert "Pinned contours" in page.edit("grid", "4").traces("map")


@pytest.mark.parametrize("rounds", [2, 4])
def test_coherent_angles_add_before_they_are_squared(rounds):
    text = example_text("over-rotation").replace("REPEAT 2", f"REPEAT {rounds}")
    error = analyze_circuit(text, scale=0).logical_error
    assert float(error) == pytest.approx(sin(rounds * 0.01 * pi / 2) ** 2, rel=1e-10)


def test_knills_pair_has_one_cycle_and_eight_stabilizers():
    assert example_text("knill-pair") == stim_circuit(Settings(cycles=1), "purified-pair")
    circuit = stim.Circuit(example_text("knill-pair"))
    assert (circuit.num_qubits, circuit.num_observables) == (32, 8)
