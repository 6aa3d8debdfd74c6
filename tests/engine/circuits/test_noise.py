"""Standard noise, added and rescaled noise, and what is said of them."""

import pytest
import stim

from engine import InputError, analyze_circuit
from engine.circuits import analysis, remarks
from engine.circuits.options import CircuitOptions
from engine.circuits.reading import completion, parser
from engine.shared.progress import silent
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_found_detectors import generated
from tests.engine.circuits.test_right_answers import CASES, printed

IDLE_ONLY = (CASES / "idle-only.stim").read_text()
FLIP = "R 0\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"


def lines(text):
    return [line.strip() for line in text.replace(";", "\n").strip().splitlines()]


def with_model(text, name="si1000"):
    program = parser.parse(text.replace(";", "\n"))
    return lines(str(completion.with_model(program, completion.MODELS[name])))


@pytest.mark.parametrize(
    ("model", "acceptance", "error"),
    [
        ("uniform", "0.9266391234168", "1.292120073667e-2"),
        ("SI1000", "0.8142683259176", "2.416659447751e-2"),
    ],
)
def test_the_models_by_brute_force(model, acceptance, error):
    result = analyze_circuit(IDLE_ONLY, noise_model=model, rate="1%")
    assert printed(result.acceptance, acceptance)
    assert printed(result.logical_error, error)
    assert "replaced the file's noise" in result.notes[0]
    assert result == analyze(IDLE_ONLY, noise_model=model, rate="4%", scale=0.25)


@pytest.mark.parametrize(
    ("model", "acceptance", "error"),
    [
        ("uniform", "0.686784897714", "3.41662646947e-7"),
        ("si1000", "0.7191896446142", "3.035911110026e-7"),
    ],
)
def test_the_models_on_cultivation(published, model, acceptance, error):
    result = analyze_circuit(published("cultivation-d3.stim"), noise_model=model, rate=1e-3)
    assert float(result.acceptance) == pytest.approx(float(acceptance), rel=2e-12)
    assert float(result.logical_error) / float(error) == pytest.approx(1, rel=2e-12)


@pytest.mark.parametrize(
    ("gate", "noise"),
    [
        ("T 0", "DEPOLARIZE1(0.0001) 0"),
        ("U3(0.1, 0.2, 0.3) 0 1", "DEPOLARIZE1(0.0001) 0 1"),
        ("R_XX(0.1) 0 1", "DEPOLARIZE2(0.001) 0 1"),
        ("CH 1 0", "DEPOLARIZE2(0.001) 1 0"),
        ("CCZ 0 1 2", "DEPOLARIZE3(0.001) 0 1 2"),
        ("SPP X0*Z1 !Y2", "DEPOLARIZE1(0.0001) 2; DEPOLARIZE2(0.001) 0 1"),
        ("TPP X0*Z1*Z2", "DEPOLARIZE3(0.001) 0 1 2"),
        ("R_PAULI(0.1) X0*Z1*Z2*Y3", "DEPOLARIZE1(0.001) 0 1 2 3"),
        ("RY 0", "X_ERROR(0.002) 0"),
        ("RX 0", "Z_ERROR(0.002) 0"),
        ("CX rec[-1] 0 1 2", "DEPOLARIZE2(0.001) 1 2"),
        ("MPP X0*X1", ""),
        ("CZ sweep[0] 1", ""),
        ("T[noiseless] 0", ""),
    ],
)
def test_each_gate_gets_its_noise(gate, noise):
    assert with_model(gate) == [gate, *lines(noise)]


@pytest.mark.parametrize(
    ("text", "noisy"),
    [
        ("MXX(0.3) !0 1", "MXX(0.005) !0 1; DEPOLARIZE1(0.001) 0 1"),
        ("MRX 0", "MRX(0.005) 0; Z_ERROR(0.002) 0"),
        ("H 0 0", "H 0; DEPOLARIZE1(0.0001) 0; H 0; DEPOLARIZE1(0.0001) 0"),
        ("HERALDED_ERASE(0.1) 3 4; MPP(0.1) Z0; MPAD(0.1) 1", "MPAD 0 0; MPP Z0; MPAD 1"),
        ("E(0.1) X0; ELSE_CORRELATED_ERROR(0.1) X1; MPAD 0", "MPAD 0"),
        (
            "H 0; TICK; TICK; MPP Z1; TICK; R 1; MPP Z2",
            """H 0; DEPOLARIZE1(0.0001) 0; DEPOLARIZE1[idle](0.0001) 1 2; TICK; TICK; MPP Z1; TICK
            R 1; X_ERROR(0.002) 1; DEPOLARIZE1[idle](0.0001) 0; DEPOLARIZE1[idle](0.002) 0
            MPP Z2""",
        ),
        (
            "TICK; S 0; REPEAT 2 {; S 1; }",
            """TICK; S 0; DEPOLARIZE1(0.0001) 0; DEPOLARIZE1[idle](0.0001) 1
            REPEAT 2 {; S 1; DEPOLARIZE1(0.0001) 1; DEPOLARIZE1[idle](0.0001) 0; }""",
        ),
    ],
)
def test_results_old_noise_and_moments(text, noisy):
    assert with_model(text) == lines(noisy)


def test_a_whole_block_may_be_noiseless():
    circuit = stim.Circuit("REPEAT[noiseless] 2 {\nR 0\nTICK\nREPEAT 2 {\nH 0\n}\n}\nM 0")
    assert analyze_circuit(circuit, noise_model="uniform", rate=0.1).locations == 2


def test_the_two_rates_reach_rotations():
    program = parser.parse("S[T] 0\nR_ZZ(0.1) 0 1\nCCX 0 1 2\nSPP X0")
    noisy = completion.with_noise(program, two_qubit=True, one_qubit=True)
    assert " ".join(x.name for x, _ in noisy.written()) == (
        "T DEPOLARIZE1 R_ZZ DEPOLARIZE2 CCX DEPOLARIZE3 SPP"
    )


def test_a_file_without_ticks_is_said_to_have_no_idle_noise():
    assert "no TICK" in analyze(FLIP, noise_model="uniform", rate=0.1).notes[1]
    assert len(analyze(IDLE_ONLY, noise_model="uniform", rate=0.1).notes) == 1


def test_another_rate_keeps_the_plan():
    analyst, options = (
        analysis.Analyst(lambda stage: silent),
        CircuitOptions(noise_model="si1000", rate=0.01),
    )
    plan = analyst.problem(IDLE_ONLY, options)
    assert analyst.problem(IDLE_ONLY, options.replace(rate=0)) is plan
    assert analyst.problem(IDLE_ONLY, options.replace(noise_model="uniform")) is not plan


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FLIP, {"noise_model": "uniform"}, "needs its rate"),
        (FLIP, {"rate": 0.1}, "add --noise-model"),
        (FLIP, {"noise_model": "sd6", "rate": 0.1}, "uniform or si1000, not 'sd6'"),
        (FLIP, {"noise_model": "uniform", "rate": 0.1, "one_qubit": 0}, "--one-qubit cannot go"),
        (FLIP, {"noise_model": "si1000", "rate": 0.3}, "at most 0.2,"),
        (FLIP, {"noise_model": "si1000", "rate": 0.1, "scale": 3}, "Line 2: .*at most 2"),
        (FLIP, {"two_qubit": 0.1}, "no gate that two-qubit noise could be added to"),
        ("error(0.1) L0", {"noise_model": "uniform", "rate": 0.1}, "has no gates"),
        (
            f"H {' '.join(map(str, range(5000)))}\n" + "TICK\nH 0\n" * 5000,
            {"noise_model": "uniform", "rate": 0.1},
            "too large to be given idle noise",
        ),
    ],
    ids=range(9),
)
def test_contradictions_are_explained(text, options, message):
    with pytest.raises(InputError, match=message):
        analyze(text, **options)


def test_both_rates_suit_a_file_without_two_qubit_gates():
    result = analyze(FLIP, two_qubit="1%", one_qubit="10%")
    assert float(result.logical_error) == pytest.approx(0.18)
    assert "DEPOLARIZE2" not in result.notes[0]
    assert "two-qubit rate has no effect" in result.notes[1]


def test_rescaling_says_what_changed_and_what_stays_ideal():
    changed, ideal = analyze(IDLE_ONLY, one_qubit="1%").notes
    assert "from 1e-5 to 1 %, at its noisiest location (DEPOLARIZE1 on line 5)" in changed
    assert "two-qubit gates, resets and measurement results stay ideal" in ideal
    assert "from 1e-5 to each point's rate, at" in remarks.at_any_rate(changed)
    assert "to 2 %" in analyze(IDLE_ONLY, one_qubit="1%", scale=2).notes[0]


def test_an_error_of_zero_says_what_has_no_noise():
    (note,) = analyze(IDLE_ONLY).notes
    assert "holds for this noise only: the file's two-qubit gates, resets and" in note


@pytest.mark.parametrize(
    ("noise", "ideal"),
    [("all", None), ("gates", "resets and measurement results"), ("results", "gates and resets")],
)
def test_the_ideal_operations_of_stims_codes(noise, ideal):
    notes = analyze(
        generated("repetition_code:memory", 3, 3, noise),
        **{"two_qubit" if noise == "gates" else "one_qubit": 0.01},
    ).notes
    assert f"{ideal} stay ideal" in notes[1] if ideal else len(notes) == 1


def test_a_circuit_may_be_text(tmp_path, monkeypatch):
    assert analyze_circuit(IDLE_ONLY) == analyze_circuit(str(CASES / "idle-only.stim"))
    assert float(analyze_circuit("error(0.25) L0").logical_error) == 0.25
    assert float(analyze_circuit("M(0.25) 0").acceptance) == 0.75
    monkeypatch.chdir(tmp_path)
    for name in ("missing.stim", "run 2.stim", "H", "folder/M 0"):
        with pytest.raises(InputError, match=f"Cannot read '{name}': No such file"):
            analyze_circuit(name)
    (tmp_path / "run 2").write_text(IDLE_ONLY)
    assert analyze_circuit("run 2").detectors == 2
