"""Gates that Stim lacks: their spellings, their steps, and their stand-ins."""

from decimal import Decimal
from functools import reduce
from itertools import product

import numpy as np
import pytest
import stim
from scipy.linalg import block_diag, expm

from engine import InputError
from engine.circuits.reading import gates, rotations
from engine.circuits.reading.extensions import EXTENSIONS
from engine.circuits.reading.parser import parse, text_of
from engine.circuits.reading.writing import stim_circuit
from tests.engine.circuits.conftest import analyze

PAULIS = {
    "I": np.eye(2),
    "X": np.array([[0, 1], [1, 0]]),
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}
T = np.diag([1, np.exp(0.25j * np.pi)])


def on_three(matrix):
    """Extend a gate on the first qubits to three. Qubit 0 is the highest bit."""
    return np.kron(matrix, np.eye(8 // len(matrix)))


def turn(angle, letters):
    return on_three(expm(-0.5j * np.pi * angle * reduce(np.kron, map(PAULIS.get, letters))))


def u3(theta, phi, lam):
    c, s = np.cos(np.pi * theta / 2), np.sin(np.pi * theta / 2)
    p, q = np.exp(1j * np.pi * phi), np.exp(1j * np.pi * lam)
    return on_three(np.array([[c, -q * s], [p * s, p * q * c]]))


def steps(text):
    return [step for x in parse(text).unrolled() for step in rotations.lowered(x)]


def unitary(text):
    total = np.eye(8)
    for step in steps(text):
        if step.name == rotations.ROTATION:
            (axis,), (angle,) = step.targets, step.args
            letters = {int(pauli[1:]): pauli[0] for pauli in axis.split("*")}
            assert "!" not in axis
            assert abs(angle) < 1
            assert angle % Decimal("0.5")
            matrix = turn(float(angle), [letters.get(q, "I") for q in range(3)])
        else:
            matrix = stim.Circuit(f"I 2\n{step}").to_tableau().to_unitary_matrix(endian="big")
        total = matrix @ total
    return total


UNITARIES = {
    "T 0": on_three(T),
    "t_dag 0": on_three(T.conj()),
    "T 0 0 1": on_three(np.kron(T @ T, T)),
    "TPP X0*Y2": turn(0.25, "XIY"),
    "TPP !X0*Y1 Z0": turn(0.25, "Z") @ turn(-0.25, "XY"),
    "TPP_DAG !Z0*!Z1": turn(-0.25, "ZZ"),
    "R_X(0.3) 0": turn(0.3, "X"),
    "R_Y(-7.3) 1": turn(-7.3, "IY"),
    "R_Z(1e-3) 2": turn(1e-3, "IIZ"),
    "R_XX(0.3) 0 2": turn(0.3, "XIX"),
    "R_YY(0.3) 1 0": turn(0.3, "YY"),
    "R_ZZ(0.3) 0 1 1 2": turn(0.3, "ZZ") @ turn(0.3, "IZZ"),
    "R_PAULI(0.3) Z2*X0*Y1": turn(0.3, "XYZ"),
    "U3(0.3, 0.24, 0.49) 0": u3(0.3, 0.24, 0.49),
    "U(0.5, 1, -0.1) 0": u3(0.5, 1, -0.1),
    "CH 0 1": on_three(block_diag(np.eye(2), np.array([[1, 1], [1, -1]]) / 2**0.5)),
    "CCZ 0 1 2": np.diag([1] * 7 + [-1]),
    "CCX 0 1 2": np.eye(8)[[0, 1, 2, 3, 4, 5, 7, 6]],
    "CCX 2 1 0": np.eye(8)[[0, 1, 2, 7, 4, 5, 6, 3]],
    "TPP Z0 Z1 !Z0*Z1": on_three(np.diag([1, 1, 1, 1j])),
    **{f"R_PAULI({k / 2}) X0*Y1": turn(k / 2, "XY") for k in range(-4, 6)},
}
TAGGED = {
    "S[T] 0": "T 0",
    "SQRT_Z[T] 0": "T 0",
    "S_DAG[T] 0 1": "T_DAG 0 1",
    "S[T:a name] 0": "T[a name] 0",
    "SPP[T] X0*Y1": "TPP X0*Y1",
    "SPP_DAG[T:x] !X0": "TPP_DAG[x] !X0",
    "I[R_X(theta=-1e-2*pi)] 0": "R_X(-0.01) 0",
    "I[R_Y(theta=.5*pi)] 0": "R_Y(0.5) 0",
    "I[R_Z(theta=0.3*pi)] 0 1": "R_Z(0.3) 0 1",
    "I[U3(phi=0.2*pi, theta=0.1*pi, lambda=0.3*pi)] 0": "U3(0.1, 0.2, 0.3) 0",
    "I[R_Z(0.3)] 0": "R_Z(0.3) 0",
    "I[U3(0.1,0.2, -3e-1)] 0": "U3(0.1, 0.2, -0.3) 0",
    "SPP_DAG[R_PAULI(0.3)] X0*Y1": "R_PAULI(-0.3) X0*Y1",
    "SPP[R_PAULI(theta=0.3*pi)] X0*X1 Z2": "R_PAULI(0.3) X0*X1 Z2",
    "SPP_DAG[R_PAULI(theta=0.3*pi)] X0": "R_PAULI(-0.3) X0",
}


@pytest.mark.parametrize("text", UNITARIES)
def test_a_gates_steps_make_its_unitary(text):
    found, expected = unitary(text), UNITARIES[text]
    phase = np.trace(expected.conj().T @ found) / 8
    assert abs(phase) == pytest.approx(1, abs=1e-6)  # Stim's matrices are in single precision.
    np.testing.assert_allclose(found, phase * expected, atol=1e-6)


@pytest.mark.parametrize("text", [x for x in UNITARIES if x.isupper() and "U" not in x[2:]])
def test_clifft_means_the_same(text):
    clifft = pytest.importorskip("clifft")
    start = "U3(0.1, 0.2, 0.3) 0\nU3(0.4, 0.7, 0.6) 1\nU3(0.8, 0.9, 0.1) 2\n"
    theirs = clifft.get_statevector(clifft.compile(start + text)).reshape(2, 2, 2).T.ravel()
    assert abs(np.vdot(theirs, unitary(start + text)[:, 0])) == pytest.approx(1, abs=1e-6)


def test_each_of_cliffts_instructions_is_read_or_refused_by_name():
    clifft = pytest.importorskip("clifft")
    names = {name for name in dir(clifft.GateType) if name.isupper()} - {"UNKNOWN"}
    stims = {alias for gate in stim.gate_data().values() for alias in gate.aliases}
    refused = names - stims - EXTENSIONS.keys()
    assert "LOSS" in refused
    for name in refused:
        with pytest.raises(InputError, match=f"Line 1: '?{name}'? is (Clifft|another simulator)'s"):
            parse(f"{name}(0.1) 0")


@pytest.mark.parametrize("tagged", TAGGED)
def test_a_tag_is_the_gate_that_it_names(tagged):
    assert parse(tagged) == parse(text_of(stim.Circuit(tagged))) == parse(TAGGED[tagged])


def test_an_angle_keeps_every_digit_and_its_line():
    digits = "0.5" + "0" * 40 + "1"
    (step,) = steps(f"# a\nR_PAULI(100{digits}) !X0")
    assert (step.line, step.args) == (2, (Decimal(f"-{digits}"),))


def test_clifford_angles_take_the_clifford_path():
    text = "{}\nX_ERROR(0.1) 0\nZ_ERROR(0.2) 0\nMX 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    turned = text.format("R_X(0.5) 0\nU3(1, 0.5, 0) 0\nR_ZZ(2) 0 1")
    assert not rotations.has_rotations(parse(turned))
    assert rotations.has_rotations(parse("REPEAT 2 {\nR_X(0.51) 0\n}"))
    assert float(analyze(turned).logical_error) == pytest.approx(0.2, rel=1e-14)


@pytest.mark.parametrize("k", range(63))
def test_three_qubit_channels_list_their_paulis_in_alphabetical_order(k):
    letters = list(product("IXYZ", repeat=3))[k + 1]
    channel = f"PAULI_CHANNEL_3({','.join('01'[j == k] for j in range(63))}) 0 1 2"
    (instruction,) = parse(channel).body
    assert gates.PAULI_ROWS[instruction.name][k] == sum(
        "IXZY".index(letter) << 2 * q for q, letter in enumerate(letters)
    )
    written = " ".join(f"{letter}{q}" for q, letter in enumerate(letters) if letter != "I")
    assert stim_circuit(parse(channel)) == stim.Circuit(f"E(1) {written}")


def test_three_qubit_noise_is_traced_and_counts_as_two_qubit_noise():
    text = """DEPOLARIZE3(0.01) 0 1 2
        M 0 1 2
        DETECTOR rec[-1]
        DETECTOR rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-3]"""
    result = analyze(text, two_qubit=0.63)
    assert float(result.acceptance) == pytest.approx(0.37 + 0.15, rel=1e-14)
    assert float(result.logical_error) == pytest.approx(0.08 / 0.52, rel=1e-14)


def test_the_stand_in_keeps_lines_and_comments():
    pairs = [
        ("# T 0", "# T 0"),
        ("  t 0 1  # a T", "  S 0 1  # a T"),
        ("REPEAT 2 { S_DAG[T:a#b] 0 # c", "REPEAT 2 { S_DAG[a#b] 0 # c"),
        ("} TPP !X0*Y1", "} SPP !X0*Y1"),
        ("T[T] 0", "S 0"),
        ("I[R_Y(theta=-0.25*pi)] 0", "R_Y(-0.5) 0"),
        ("U3(0.75, 1.25, 1) 0", "U3(0.5, -0.5, 1) 0"),
        ("r_z(0.50)   0", "r_z(0.50)   0"),
    ]
    text, expected = map("\n".join, zip(*pairs, strict=True))
    assert rotations.stand_in_text(text) == expected
    assert rotations.stand_in(parse(text)) == parse(expected)
    assert not rotations.has_rotations(parse(expected))


@pytest.mark.parametrize("gate", ["R_X(0.05) 0", "U3(0.25, 0.125, 0) 0", "CCZ 0 1 2", "CH 0 1"])
def test_only_t_gates_have_a_stand_in(gate):
    with pytest.raises(InputError, match=r"Line 2: \w+ has no Clifford stand-in"):
        rotations.stand_in_text(f"T 0\n{gate}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("R_Z 0", "R_Z takes an angle in half-turns.*none"),
        ("R_Z() 0", "R_Z takes an angle in half-turns.*none"),
        ("U3(1, 2) 0", "three angles.*It has 2"),
        ("U3(1, , 2) 0", "not a finite number"),
        ("T(0.1) 0", "no argument"),
        *((f"R_X({x}) 0", "not a finite number") for x in ("nan", "inf", "1e999", "pi/4", "1_0")),
        ("R_X(1e-999) 0", "0 or at least"),
        ("R_X(0.1 0", "takes an angle"),
        ("R_XX(0.1) 3 3", "qubit 3 twice"),
        ("CCX 0 1 2 3 4 03", "qubit 3 twice"),
        ("TPP X0*Z1*X0", "qubit 0 twice"),
        ("SPP[R_PAULI(theta=0.1*pi)] X0*X0", "qubit 0 twice"),
        ("DEPOLARIZE3(0.1) 0 1 1", "qubit 1 twice"),
        ("DEPOLARIZE3(1.1) 0 1 2", "over 1"),
        ("DEPOLARIZE3(-0.1) 0 1 2", "negative"),
        ("PAULI_CHANNEL_3(0.1) 0 1 2", "63 probabilities"),
        ("CCZ 0 1", "3 qubits at a time"),
        ("CH rec[-1] 0", "qubits' numbers"),
        ("T !0", "qubits' numbers"),
        ("T 16777216", "numbered up to"),
        ("TPP 0", "Pauli products"),
        ("TPP X0*", "Pauli products"),
        ("RX(0.1) 0", "is a reset.*R_X"),
        ("RZZ(0.1) 0 1", "written R_ZZ"),
        ("EXP_VAL X0", "Clifft's probe"),
        ("READOUT_NOISE(0.1) rec[-1]", "Clifft's flip"),
        *(
            (f"{name}(0.1) 0", f"{name}.*loss or leakage")
            for name in ("LOSS", "LEAKAGE", "HERALD_LEAKAGE_EVENT", "LEVEL_TRANSITION")
        ),
        ("I_ERROR[loss](0.1) 0", r"I_ERROR\[loss\].*loss or leakage"),
        ("II_ERROR[correlated_loss:0](0.1) 0 1", "loss or leakage"),
        ("I_ERROR[LEAK(p=0.001)] 0", "loss or leakage"),
        ("I[leaky<0>] 0", "loss or leakage"),
        ("M[LEAKAGE_PROJECTION_Z: (0.5, 2)] 0", "loss or leakage"),
        ("I_ERROR[anything](0.1) 0", "another simulator's"),
        ("I_ERROR[AMPLITUDE_DAMPING] 0", "another simulator's"),
        ("II[FSIM(a=1)] 0 1", "another simulator's"),
        *(
            (f"{gate} 0", "looks like a gate")
            for gate in (
                "I[R_Z(theta=0.3)]",
                "I[R_Z(0.3, 0.1)]",
                "I[U3(0.3, phi=0*pi, lambda=0*pi)]",
                "I[R_Z(theta=nan*pi)]",
                "I[R_Z(theta=1*pi, theta=1*pi)]",
                "I[R_Z(theta=0.3*pi]",
                "I[U3(theta=0.3*pi)]",
                "I[R_PAULI(theta=0.3*pi)]",
                "H[R_Z(theta=0.3*pi)]",
                "I_ERROR[R_Z(theta=0.01)]",
                "I[T]",
                "S[t]",
                "S[T_DAG]",
                "SQRT_X[T]",
            )
        ),
        ("I[R_Z(theta=1e999*pi)] 0", "not a finite number"),
    ],
)
def test_what_cannot_be_computed_is_named_with_its_line(line, message):
    with pytest.raises(InputError, match=f"Line 2: .*{message}"):
        parse(f"M 0\n{line}")


@pytest.mark.parametrize(
    "line",
    [
        "DEPOLARIZE1[T](0.1) 0",
        "X_ERROR[leakage](0.1) 0",
        "HERALDED_ERASE[loss](0.1) 0",
        "S[Teleport] 0",
        "S[t=3] 0",
        "CX[layer(2)] 0 1",
        "I[idle 1.5 us] 0",
        "I_ERROR[placeholder] 0",
        "I_ERROR(0.1) 0",
        "DETECTOR[leakage D1]",
    ],
)
def test_ordinary_tags_are_labels(line):
    assert str(parse(line)) == f"{line}\n"
