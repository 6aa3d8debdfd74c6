"""The detectors of a file that declares none."""

import itertools
import random
import re

import pytest
import stim

from engine import analyze_circuit
from engine.circuits.reading.circuit import read_circuit
from engine.shared import gf2
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_right_answers import CASES, printed

NOISES = {
    "gates": {"after_clifford_depolarization": 0.001},
    "results": {"before_measure_flip_probability": 0.01},
    "all": {
        "after_clifford_depolarization": 0.001,
        "before_measure_flip_probability": 0.002,
        "after_reset_flip_probability": 0.003,
        "before_round_data_depolarization": 0.004,
    },
}
SURFACES = [f"surface_code:{x}rotated_memory_{basis}" for x in ("", "un") for basis in "xz"]


def generated(code, distance, rounds, noise="all"):
    return stim.Circuit.generated(code, distance=distance, rounds=rounds, **NOISES[noise])


def stripped(circuit):
    return re.sub(r" *DETECTOR.*\n", "", f"{circuit}\n")


def parities(circuit):
    """Each detector, with a bit for each of its results."""
    found, results = [], 0
    for instruction in stim.Circuit(str(circuit)).flattened():
        results += instruction.num_measurements
        if instruction.name == "DETECTOR":
            found.append(sum(1 << results + x.value for x in instruction.targets_copy()))
    return found


def test_the_repetition_code_by_hand():
    result = analyze_circuit(CASES / "no-detectors.stim", orders=True)
    assert printed(result.acceptance, "0.8775274646082")
    assert printed(result.logical_error, "3.176148933175e-6")
    assert result.fault_distance == 3
    assert result.found_detectors == (
        "DETECTOR rec[-7]",
        "DETECTOR rec[-6]",
        "DETECTOR rec[-7] rec[-5]",
        "DETECTOR rec[-6] rec[-4]",
        "DETECTOR rec[-5] rec[-3] rec[-2]",
        "DETECTOR rec[-4] rec[-2] rec[-1]",
    )
    assert "The answer depends on this choice" in result.notes[0]


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("rounds", [1, 2, 3, 6])
@pytest.mark.parametrize(
    ("code", "distance"),
    [
        *(("repetition_code:memory", distance) for distance in (2, 3, 5, 9)),
        *itertools.product(SURFACES, (2, 3, 4)),
    ],
)
def test_stims_codes_get_their_own_checks_back(code, distance, rounds, noise):
    circuit = generated(code, distance, rounds, noise)
    found = parities(read_circuit(stripped(circuit)).program)
    assert gf2.eliminate(found).basis == gf2.eliminate(parities(circuit)).basis
    assert len(found) == circuit.num_detectors


@pytest.mark.parametrize(
    ("code", "distance", "rounds"),
    [
        ("repetition_code:memory", 5, 40),
        *((code, 3, 3) for code in SURFACES[1:]),
        (SURFACES[1], 5, 4),
    ],
)
def test_the_very_same_detectors_are_found(code, distance, rounds):
    circuit = generated(code, distance, rounds)
    assert set(parities(read_circuit(stripped(circuit)).program)) == set(parities(circuit))


@pytest.mark.parametrize(
    ("code", "rounds", "postselect"),
    [
        ("repetition_code:memory", 1, "all"),
        ("repetition_code:memory", 3, "none"),
        (SURFACES[0], 3, "all"),
        (SURFACES[3], 2, "all"),
    ],
)
def test_stims_codes_give_what_they_gave(code, rounds, postselect):
    circuit = generated(code, 3, rounds)
    found, declared = (analyze(x, postselect=postselect) for x in (stripped(circuit), circuit))
    assert float(found.acceptance) == pytest.approx(float(declared.acceptance), rel=1e-12)
    assert float(found.logical_error / declared.logical_error) == pytest.approx(1, rel=1e-11)


@pytest.mark.parametrize(("distance", "rounds"), [(3, 2), (3, 3), (3, 4), (3, 6), (5, 3)])
def test_the_colour_code_gets_its_checks_back(distance, rounds):
    circuit = generated("color_code:memory_xyz", distance, rounds)
    found = parities(read_circuit(stripped(circuit)).program)
    assert gf2.rank([*found, *parities(circuit)]) == len(found)
    assert len(found) == circuit.num_detectors + len(circuit.missing_detectors())


@pytest.mark.parametrize(
    ("text", "found", "error"),
    [
        ("X_ERROR(0.1) 0\nM 0 0\nOBSERVABLE_INCLUDE(0) rec[-1]", ["rec[-2] rec[-1]"], 0.1),
        ("X_ERROR(0.1) 0\nCX 0 1\nM 0 1\nOBSERVABLE_INCLUDE(0) rec[-2]", ["rec[-2] rec[-1]"], 0.1),
        (
            "X_ERROR(0.1) 0\nM(0.5) 0\nM(0.5) 0\nOBSERVABLE_INCLUDE(0) rec[-1]",
            ["rec[-2] rec[-1]"],
            0.5,
        ),
        ("X_ERROR(0.1) 0\nOBSERVABLE_INCLUDE(0) Z0\nM 0", [], 0.1),
        ("X_ERROR(0.1) 0 1\nM(0.2) 0 1\nOBSERVABLE_INCLUDE(0) Z0", ["rec[-1]"], 0.1),
        ("X_ERROR(0.1) 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]", [], 0.1),
    ],
)
def test_what_only_repeats_an_observable_is_no_detector(text, found, error):
    result = analyze(text)
    assert [line.removeprefix("DETECTOR ") for line in result.found_detectors] == found
    assert float(result.logical_error) == pytest.approx(error)


@pytest.mark.parametrize("seed", range(30))
def test_no_other_choice_is_flipped_by_fewer_faults(seed):
    pick, qubits = random.Random(seed), range(6)
    flips = [1 << qubit for qubit in qubits]  # For each qubit, the faults that have reached it.
    lines = ["X_ERROR(0.1) 0 1 2 3 4 5"]
    for fault in range(6, 20):
        control, target = pick.sample(qubits, 2)
        lines += [f"CX {control} {target}", f"X_ERROR(0.1) {target}"]
        flips[target] ^= flips[control] ^ 1 << fault
    text = "\n".join([*lines, "M 0 1 2 3 4 5", "OBSERVABLE_INCLUDE(0) rec[-6]"])

    def faults(results):
        return gf2.combine(flips, results).bit_count()

    best = [1]
    for results in sorted(range(64), key=faults):
        if gf2.rank([*best, results]) > len(best):
            best.append(results)
    found = parities(read_circuit(text).program)
    assert gf2.rank([1, *found]) == 6
    assert sorted(map(faults, found)) == sorted(map(faults, best[1:]))


def test_a_noiseless_file_gets_the_detectors_of_a_noisy_one():
    noisy = (CASES / "no-detectors.stim").read_text()
    bare = re.sub(r"X_ERROR.*|\(0.01\)", "", noisy)
    ours, theirs = (parities(read_circuit(text).program) for text in (bare, noisy))
    assert gf2.eliminate(ours).basis == gf2.eliminate(theirs).basis


def test_gates_that_only_look_like_rotations_do_not_stop_the_search():
    text = "R_X(1) 0\nX_ERROR(0.1) 0\nM 0"
    assert analyze(text).found_detectors == ("DETECTOR rec[-1]",)


def test_with_rotations_none_are_looked_for():
    result = analyze("RX 0\nT 0\nT_DAG 0\nMX(0.1) 0\nM(0.2) 1\nOBSERVABLE_INCLUDE(0) rec[-1]")
    assert (result.detectors, result.found_detectors, result.discard) == (0, (), 0)
    assert float(result.logical_error) == pytest.approx(0.2)
    assert "none were looked for" in result.notes[0]
