"""The tight fit, and the exact check that judges both fits."""

import numpy as np
import pytest
import stim

from engine import (
    EXAMPLES,
    InputError,
    NoiseShape,
    Settings,
    analyze,
    compute_grid,
    find_thresholds,
    rank_schedules,
)
from engine.knill import pauli, sweep
from engine.knill.check import exact_cnot_errors
from engine.knill.physics import bell
from engine.knill.physics.code import CODES, LOGICAL_X, LOGICAL_Z
from engine.shared import gf2
from tests.numbers import relative_error, worst_difference

TIGHT = Settings(fit="tight")
GOOD_CNOTS = Settings(cnot="0.06%", prep="2%")
BIT_FLIPS = NoiseShape(cnot={"XI": 1, "IX": 1, "XX": "0.01"})


def cnot_errors(settings):
    return [level.probabilities["cnot"]["total"] for level in analyze(settings).levels]


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        (EXAMPLES[0], ["2.981503809e-2", "2.495368011e-2", "2.481060932e-2"]),
        (EXAMPLES[1], ["1.267039785e-3", "1.227772761e-3", "1.227383115e-3"]),
        (GOOD_CNOTS, ["8.918648108e-2", "5.281239564e-3", "5.277301556e-3"]),
    ],
)
def test_the_first_levels_cnot_by_each_fit_and_exactly(settings, expected):
    tight = settings.replace(fit="tight")
    found = cnot_errors(settings)[0], cnot_errors(tight)[0], exact_cnot_errors(settings)[0]
    assert [f"{error:.9e}" for error in found] == expected
    assert exact_cnot_errors(tight)[0] == found[2]


def test_the_tight_fit_at_the_first_example():
    assert f"{analyze(TIGHT).levels[-1].max_error:.9e}" == "2.404299726e-12"
    best = rank_schedules(TIGHT)[0]
    assert best.max_error == analyze(TIGHT.replace(spectators=best.schedule)).levels[-1].max_error


@pytest.mark.parametrize(("cycles", "expected"), [(1, "4.831%"), (2, "4.625%"), (3, "4.606%")])
def test_the_tight_threshold(cycles, expected):
    assert f"{find_thresholds(TIGHT.replace(cycles=cycles), ['4/15'])[0].cnot:.3%}" == expected


@pytest.mark.parametrize("rates", [("0.03", "0.01"), ("1e-4", "0.02"), ("1e-9", "1e-9")])
def test_the_tight_fit_is_just_above_the_check_at_every_level(rates):
    settings = TIGHT.replace(cnot=rates[0], prep=rates[1], levels=3)
    for fitted, exact in zip(cnot_errors(settings), exact_cnot_errors(settings), strict=True):
        assert 1 - 1e-12 < fitted / exact < 1.04


def test_the_check_goes_far_below_the_range_of_doubles():
    settings = TIGHT.replace(cnot="1e-6", prep="1e-6", levels=9)
    exact = exact_cnot_errors(settings)[-1]
    assert exact.adjusted() < -2000
    assert relative_error(exact, cnot_errors(settings)[-1]) < 1e-6


@pytest.mark.slow
def test_many_digits_agree_with_doubles():
    settings = TIGHT.replace(levels=2, cycles=1)
    precise = settings.replace(digits=22)
    assert worst_difference(analyze(settings).levels, analyze(precise).levels) < 1e-13
    exact = exact_cnot_errors(precise)
    assert [len(error.as_tuple().digits) for error in exact] == [22, 22]
    assert max(map(relative_error, exact, exact_cnot_errors(settings))) < 1e-13


def test_the_tight_quality_counts_both_ways_and_understating_is_no_warning():
    settings = TIGHT.replace(cycles=1, levels=2)
    grid = compute_grid(settings, 3)
    assert not grid.unbounded.any()
    understated = 0
    for row, column in np.ndindex(3, 3):
        result = analyze(settings.replace(cnot=grid.cnot[column], prep=grid.prep[row]))
        worst = max(max(x.ratio_max, 1 / x.ratio_min) for x in result.levels)
        assert 10 ** grid.log10_quality[row, column] == pytest.approx(float(worst))
        assert (bool(result.unreliable_levels), result.unbounded_levels) == (worst > 100, [])
        understated += any(x.quality > x.ratio_max for x in result.levels)
    assert understated


def test_only_the_tight_fit_takes_noise_without_some_pauli():
    with pytest.raises(InputError, match=r"Y and Z marginal at zero.*tight fit"):
        Settings(noise=BIT_FLIPS)
    settings = TIGHT.replace(noise=BIT_FLIPS, cnot="0.5%", prep=0, levels=2)
    for level, exact in zip(analyze(settings).levels, exact_cnot_errors(settings), strict=True):
        errors = level.probabilities["cnot"]
        assert {name for name, error in errors.items() if error} == {"XI", "IX", "XX", "total"}
        assert relative_error(errors["total"], exact) < 0.04
        assert 1 <= level.quality < 100


def test_a_fit_that_rules_out_a_possible_error_is_infinitely_bad():
    settings = TIGHT.replace(noise=NoiseShape(cnot={"YY": 1}), prep=0, levels=1)
    (level,) = analyze(settings).unreliable_levels
    assert (level.ratio_min, level.quality.is_infinite()) == (0, True)


def test_an_unknown_fit_is_refused():
    with pytest.raises(InputError, match="paper or tight"):
        Settings(fit="loose")


def teleported_cnots(settings, count):
    """Write logical CNOTs in a row, each with its own two pairs, measurements and corrections."""
    code = CODES[settings.schedule[0]]
    models = sweep.start([float(settings.cnot)], [float(settings.prep)], settings)
    *_, last = bell.purify(bell.raw_pair(code, models), code, models, settings.cycles)
    likelihoods = last.likelihoods.to_doubles()[:, 0]
    blocks = (list(range(start, start + 4)) for start in range(0, 999, 4))
    lines = []

    def targets(product, qubits):
        return [
            f"{p}{q}"
            for p, q in zip(pauli.name(product, len(qubits)), qubits, strict=True)
            if p != "I"
        ]

    def pair():
        qubits = next(blocks) + next(blocks)
        names = [stim.PauliString(pauli.name(s, 8)) for s in code.pair_stabilizers]
        for gate in stim.Tableau.from_stabilizers(names).to_circuit():
            lines.append(
                f"{gate.name} {' '.join(str(qubits[t.value]) for t in gate.targets_copy())}"
            )
        return qubits[:4], qubits[4:]

    def purified_pair():
        origin, destination = pair()
        for row, error in enumerate(gf2.span(code.pair_generators).tolist()[1:], start=1):
            chance = likelihoods[row] / (1 + likelihoods[row:].sum())
            kind = "E" if row == 1 else "ELSE_CORRELATED_ERROR"
            lines.append(f"{kind}({chance}) {' '.join(targets(error, origin + destination))}")
        return origin, destination

    def cnots(controls, others, noise=0):
        qubits = " ".join(f"{a} {b}" for a, b in zip(controls, others, strict=True))
        lines.extend([f"CX {qubits}", f"DEPOLARIZE2({noise}) {qubits}"])

    def measure(basis, block, destination):
        qubits, flip = " ".join(map(str, block)), settings.meas
        lines.extend([f"PAULI_CHANNEL_1({flip}, 0, {flip}) {qubits}", f"M{basis} {qubits}"])
        for check in (s for s in code.stabilizers if pauli.basis_of(s) == basis):
            lines.append("DETECTOR " + " ".join(f"rec[{q - 4}]" for q in pauli.support(check)))
        fix = "CZ" if basis == "X" else "CX"
        lines.extend(f"{fix} rec[{i - 4}] {qubit}" for i, qubit in enumerate(destination))

    (first_reference, control), (second_reference, target) = pair(), pair()
    for _ in range(count):
        (first, new_control), (second, new_target) = purified_pair(), purified_pair()
        for ends in ((control, first), (second, target), (control, target)):
            cnots(*ends, settings.cnot)
        measure("X", control, new_control), measure("Z", first, new_control)
        measure("X", second, new_target), measure("Z", target, new_target)
        control, target = new_control, new_target
    if count % 2:
        cnots(control, target)
    for index, (block, reference) in enumerate(
        [(control, first_reference), (target, second_reference)]
    ):
        for check in code.stabilizers:
            lines.extend(["MPP " + "*".join(targets(check, block)), "DETECTOR rec[-1]"])
        for bit, logical in enumerate((LOGICAL_X, LOGICAL_Z)):
            lines.append("MPP " + "*".join(targets(logical, block) + targets(logical, reference)))
            lines.append(f"OBSERVABLE_INCLUDE({2 * index + bit}) rec[-1]")
    return stim.Circuit("\n".join(lines))


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings", [EXAMPLES[0], GOOD_CNOTS.replace(spectators="0", meas_ratio=2)]
)
def test_the_check_agrees_with_stim_on_two_real_teleported_cnots(settings):
    fidelities, variance = [], 0
    for count in (1, 2):
        sampler = teleported_cnots(settings, count).compile_detector_sampler(seed=count)
        checks, flips = sampler.sample(3_000_000, separate_observables=True, bit_packed=True)
        wrong = flips[~checks.any(axis=1)].any(axis=1)
        fidelities.append(1 - wrong.mean())
        variance += wrong.var() / len(wrong)
    sampled, margin = 1 - fidelities[1] / fidelities[0], 4 * variance**0.5
    assert sampled == pytest.approx(float(exact_cnot_errors(settings)[0]), abs=margin)
    assert abs(sampled - float(cnot_errors(settings)[0])) > margin  # The paper's fit is ruled out.
