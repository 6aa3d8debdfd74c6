"""What each detector costs and buys, against really deleting it."""

import random
import re
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import stim

from engine import InputError, analyze_circuit
from engine.circuits import analysis
from engine.circuits.options import CircuitOptions
from engine.circuits.planning import route
from engine.circuits.questions import detectors
from engine.circuits.questions.checks.together import Together
from engine.shared.progress import silent
from tests.engine.circuits import reference
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.test_failing_rotations import mirrored

CASES = Path(__file__).parents[2] / "cases"


def close(value, within=1e-11):
    return pytest.approx(float(value), rel=within, abs=0)


def agree(found, expected):
    """Compare within the rounding that each owns up to, and the last digit that it keeps."""
    if found is None or expected is None:
        return found is expected
    margin = 12 * (found.error + expected.error) + expected.value * Decimal("1e-15")
    return abs(found.value - expected.value) <= margin


def check_by_deleting(text, postselected=None, **options):
    """Each deletion is made in the text, which keeps an empty detector in its place."""
    rule = "all" if postselected is None else postselected
    result = analyze(text, detectors=True, postselect=rule, **options)
    assert [x.index for x in result.by_detector] == list(range(result.detectors)) != []
    for found in result.by_detector:
        lines, own = text.split("\n"), found.rounded()
        assert lines[found.line - 1].startswith("DETECTOR")
        lines[found.line - 1] = "DETECTOR"
        rest = rule if postselected is None else [*postselected, found.index]
        without = analyze("\n".join(lines), postselect=rest, **options).rounded()
        alone = analyze(text, postselect=[found.index], **options | {"max_discard": None}).rounded()
        assert found.postselected == (postselected is None or found.index in postselected)
        assert agree(own["fires"], alone["discard"])
        assert agree(own["acceptance_without"], without["acceptance"])
        assert agree(own.get("logical_error_without"), without.get("logical_error"))
    return result.by_detector


@pytest.fixture
def all_together(monkeypatch):
    """Let no test of the runs backwards pass by falling back."""
    monkeypatch.setattr(detectors, "_one_by_one", None)
    monkeypatch.setattr(detectors, "_seconds_one_by_one", lambda problem: 100)


def test_the_four_qubit_code(all_together):
    found = analyze_circuit(CASES / "c422.stim", detectors=True).by_detector
    assert [(x.index, x.line) for x in found] == [(0, 14), (1, 16)]
    values = [
        float(y) for x in found for y in (x.fires, x.acceptance_without, x.logical_error_without)
    ]
    assert values == [
        *map(close, (3.558173735888e-2, 0.9371067534517, 6.973275666332e-3)),
        *map(close, (6.289324654828e-2, 0.9644182626411, 3.775592884883e-2)),
    ]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("decoded", [(), (1,), (0, 2, 3)])
def test_random_circuits_by_brute_force(seed, decoded):
    circuit = reference.RandomCircuit(seed)
    state, denominator = reference.distribution(circuit.locations())
    postselected = set(range(circuit.detectors)) - set(decoded)
    for found in analyze(circuit, postselect=postselected, detectors=True).by_detector:
        bit, rest = 1 << found.index, {}
        for (syndrome, observables), weight in state.items():
            key = syndrome & ~bit, observables
            rest[key] = rest.get(key, 0) + weight
        checks = postselected | {found.index}
        acceptance, error, _ = reference.outcome((rest, denominator), checks, circuit.detectors)
        fires = Fraction(
            sum(w for (syndrome, _), w in state.items() if syndrome & bit), denominator
        )
        assert float(found.fires) == close(fires, 1e-14)
        assert float(found.acceptance_without) == close(acceptance)
        assert float(found.logical_error_without) == close(error)


def with_rotations(seed):
    rng, lines = random.Random(seed), []
    for gate, _ in mirrored(rng):
        lines += [gate, f"DEPOLARIZE1({rng.choice([0, 0.01, 0.03])}) {rng.randrange(5)}"]
    lines += [rng.choice(["", "R_X(0.05) 1", "H 2"]), "M(0.01) 0 1 2 3 4"]
    first, *others = (f"rec[-{k}]" for k in rng.sample(range(1, 6), 5))
    lines += [f"DETECTOR {x}" for x in (*others[:3], f"{others[0]} {others[3]}")]
    return "\n".join([*lines, f"OBSERVABLE_INCLUDE(0) {first}"])


@pytest.mark.parametrize("seed", range(16))
def test_random_circuits_with_rotations(seed, all_together):
    check_by_deleting(with_rotations(seed), gauge=True)


@pytest.mark.parametrize("seed", range(8))
def test_the_same_with_a_decoder(seed):
    check_by_deleting(with_rotations(seed), [[], [1], [0, 2, 3]][seed % 3], gauge=True)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("gauge", {"gauge": True}),
        ("over-rotation", {}),
        ("over-rotation", {"scale": 0}),
        ("distill-15", {"scale": "1e-6"}),
        ("distill-15", {"scale": 0}),
        ("erasure-feedback", {}),
        ("steane-verified", {"scale": "1e-100", "one_qubit": "1e-90", "two_qubit": "1e-90"}),
        ("steane-verified", {"scale": 0}),
        ("steane-verified", {"postselected": [], "max_discard": "5%"}),
        ("never-accepted", {}),
    ],
)
def test_special_cases(name, options):
    check_by_deleting((CASES / f"{name}.stim").read_text(), **options)


def test_what_has_cancelled_is_a_bound():
    (first, *_) = analyze_circuit(CASES / "distill-15.stim", scale=0, detectors=True).by_detector
    assert 0 < first.rounded()["logical_error_without"].bound < 1e-25
    assert first.logical_error_without == 0


def surface_code():
    noise = {"after_clifford_depolarization": 0.01, "before_measure_flip_probability": 0.01}
    return stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=3, **noise)


def test_slices_give_the_same(all_together, monkeypatch):
    whole, slices, signed = analyze(surface_code(), detectors=True), [], Together._signed
    monkeypatch.setattr(Together, "_signed", lambda *x: slices.append(x[1].slices) or signed(*x))
    problem = analysis.Analyst(lambda _: silent).problem(str(surface_code()), CircuitOptions())
    sliced = analyze(surface_code(), detectors=True, memory=2 * problem.bytes_needed())
    assert min(slices) > 1
    for ours, theirs in zip(sliced.by_detector, whole.by_detector, strict=True):
        assert all(agree(x, theirs.rounded()[name]) for name, x in ours.rounded().items())
        assert ours.rounded()["logical_error_without"].digits > 8


def purification(rounds):
    """Compare bits in pairs, and keep one of each pair for the next round."""
    lines = []
    for step in (2**k for k in range(rounds)):
        for kept in range(0, 2**rounds, 2 * step):
            pair = f"{kept} {kept + step}"
            lines += [
                f"X_ERROR({0.01 + kept / 100}) {pair}",
                f"CX {pair}",
                f"M(0.02) {kept + step}",
            ]
            lines.append("DETECTOR rec[-1]")
    return "\n".join([*lines, "M 0", "OBSERVABLE_INCLUDE(0) rec[-1]"])


def test_a_route_with_branches(all_together, monkeypatch):
    monkeypatch.setattr(route, "_CHEAP", 0)
    monkeypatch.setattr(route, "_NARROW", 0)
    monkeypatch.setattr(route.Route, "cost", 0)
    legs, positive = [], Together._positive
    monkeypatch.setattr(
        Together, "_positive", lambda *x: legs.append(len(x[1].plan.legs)) or positive(*x)
    )
    check_by_deleting(purification(4))
    assert min(legs) > 1


def test_a_postselected_observable_is_the_last_detector():
    text = (CASES / "c422.stim").read_text()
    last = analyze(text, postselect="all,L1", detectors=True).by_detector[-1]
    whole = analyze(text)
    assert (last.index, last.line) == (2, None)
    assert float(last.acceptance_without) == close(whole.acceptance)
    assert float(last.logical_error_without) == close(whole.observables[0])


def test_an_error_model():
    text = "error(0.1) D0 L0\nerror(0.2) D0 D1\nshift_detectors 1\ndetector D0\nerror(0.3) D0"
    first, second = analyze(text, detectors=True).by_detector
    assert [(x.line, x.fires) for x in (first, second)] == [
        (None, Decimal("0.26")),
        (4, Decimal("0.38")),
    ]
    assert float(first.acceptance_without) == close(0.62)
    assert float(first.logical_error_without) == close(0.1)
    assert float(second.logical_error_without) == close(0.02 / 0.74)


def test_a_line_in_a_loop_has_each_of_its_detectors():
    text = "REPEAT 2 {\nM(0.1) 0\nDETECTOR rec[-1]\n}\nM 0\nDETECTOR rec[-1]"
    found = analyze(text, detectors=True).by_detector
    assert [(x.line, float(x.fires)) for x in found] == [(3, 0.1), (3, 0.1), (6, 0)]
    assert [float(x.acceptance_without) for x in found] == list(map(close, (0.9, 0.9, 0.81)))
    assert {x.logical_error_without for x in found} == {None}


def test_no_detectors():
    assert analyze("error(0.1) L0", detectors=True).by_detector == ()


def test_progress_runs_once_through_the_deletions():
    seen = []
    analyst = analysis.Analyst(lambda stage: seen.append if "Deleting" in stage else silent)
    options = CircuitOptions(postselect="none", detectors=True)
    analyst.analyze((CASES / "steane-verified.stim").read_text(), options)
    assert {int(4 * fraction) for fraction in seen} >= {0, 1, 2, 3}


def test_too_long_is_refused_before_any_run(monkeypatch):
    monkeypatch.setattr(detectors, "add_up", None)
    message = r"Weighing 24 detectors would take about \d+ .*--time-limit 1h, or leave out"
    with pytest.raises(InputError, match=re.compile(message)):
        analyze(surface_code(), postselect="none", detectors=True, time_limit="5s", sample=10)
