"""The likeliest failing sets, against known answers and against trying every set."""

import json
import math
import random
from collections import defaultdict
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from pathlib import Path

import pytest
import stim

from engine.circuits.analysis import Analyst
from engine.circuits.options import CircuitOptions
from engine.circuits.questions import failing_sets as module
from engine.circuits.questions.failing import shortlist
from engine.circuits.resources import Resources
from engine.shared.errors import InputError
from engine.shared.progress import silent
from tests.engine.circuits.conftest import analyze
from tests.engine.circuits.reference import RandomCircuit, distribution

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(autouse=True)
def _as_many_groups_as_sets(monkeypatch):
    monkeypatch.setattr(module, "MOST_GROUPS", math.inf)


def failures(text, count, progress=silent, allowed=None, **options):
    analyst, given = Analyst(lambda stage: silent), CircuitOptions(**options)
    problem, factors = analyst.problem(str(text), given), analyst.factors(str(text), given)
    return module.failing_sets(
        problem, factors, count, Resources(allowed or given.memory), progress
    )


def case(name, count, **options):
    return failures((CASES / name).read_text(), count, **options)


def said(found):
    return [(fault.line, fault.targets, fault.pauli) for fault in found.faults]


def every_group(locations, postselected, detectors):
    """List the probabilities of each failing group's sets, by growing every set that is right."""
    checks, guesses = sum(1 << d for d in postselected), defaultdict(int)
    if len(postselected) < detectors:
        state, _ = distribution(locations)
        for syndrome, observables in sorted(state, key=lambda key: (state[key], -key[1])):
            guesses[syndrome] = observables
    effects = defaultdict(list)
    for index, faults in enumerate(locations):
        for p, *flips in faults:
            effects[tuple(flips)].append((index, p))

    groups, harmless, names = [], {(): (0, 0)}, sorted(effects)
    while harmless:
        smaller, harmless = harmless, {}
        for members, (syndrome, observables) in smaller.items():
            for last in (name for name in names if not members or name > members[-1]):
                grown, flips = (*members, last), (syndrome ^ last[0], observables ^ last[1])
                parts = combinations(grown, len(members))
                if flips == (0, 0) or not all(part in smaller for part in parts):
                    continue
                if flips[0] & checks or guesses[flips[0]] == flips[1]:
                    harmless[grown] = flips
                    continue
                sets = (x for x in product(*map(effects.get, grown)) if len(dict(x)) == len(x))
                groups.append([math.prod(p for _, p in faults) for faults in sets])
    return [group for group in groups if group]


def assert_same(found, groups, count):
    def close(exact):
        return pytest.approx([float(x) for x in exact[:count]], rel=1e-13, abs=0)

    sets = sorted((p for group in groups for p in group), reverse=True)
    assert [float(x.probability) for x in found.sets] == close(sets)
    totals = sorted(map(sum, groups), reverse=True)
    assert [float(x.probability) for x in found.groups] == close(totals)
    if count >= len(groups):
        assert sorted(x.sets for x in found.groups) == sorted(map(len, groups))
    assert len({x.faults for x in found.sets}) == len(found.sets)
    assert all(len({f.location for f in x.faults}) == len(x.faults) for x in found.sets)
    assert not found.notes


def test_the_four_qubit_code():
    seven = case("c422.stim", 7).sets
    assert [x.probability for x in seven[:6]] == [Decimal("1e-4")] * 6
    assert float(seven[6].probability) == pytest.approx(6.666666667e-6)
    assert all(x.chance == 1 and x.weight == x.probability for x in seven)


@pytest.mark.parametrize(
    ("name", "size", "count", "total"),
    [("c422.stim", 2, 350, 1.101333333e-3), ("steane-verified.stim", 3, 8200, 7.672888889e-6)],
)
def test_the_smallest_sets_add_up_to_the_leading_coefficient(name, size, count, total):
    found = case(name, count + 10, scale="1e-9")
    smallest = [x.probability for x in found.sets if len(x.faults) == size]
    groups = [x for x in found.groups if len(x.members) == size]
    assert len(smallest) == sum(x.sets for x in groups) == count
    for summed in sum(smallest), sum(x.probability for x in groups):
        assert float(summed) * 1e9**size == pytest.approx(total, rel=1e-9)


def test_the_likeliest_set_of_the_steane_code():
    (found,) = case("steane-verified.stim", 1).sets
    assert len(found.faults) == 3
    assert float(found.probability) == pytest.approx(6.666666667e-8, rel=1e-9)


@cache
def random_circuit(seed):
    circuit = RandomCircuit(seed)
    return circuit, circuit.locations()


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 7, 8, 9, 11, 12, 14, 15])  # Quick to try in full.
def test_random_circuits(seed):
    circuit, locations = random_circuit(seed)
    count = circuit.detectors
    for postselected in (range(count), range(0, count, 2), ()):
        groups = every_group(locations, postselected, count)
        for wanted in (1, 12, 300):
            assert_same(failures(circuit, wanted, postselect=postselected), groups, wanted)


@pytest.mark.parametrize("seed", range(40))
def test_random_error_models_down_to_the_last_set(seed):
    """Their rates span many orders, and equivalent faults can add up to more than 1."""
    rng, detectors = random.Random(seed), 8
    rates = rng.choice([(0.001, 0.002), (0.43, 0.31, 0.27), (0.3, 1e-3, 1e-9, 1e-14)])
    lines, locations = ["detector D7"], []
    for _ in range(13):
        start = rng.randrange(detectors)
        syndrome = (rng.randrange(1, 8) << start) % 2**detectors
        observables = rng.choice([0, 0, 0, 1, 2, 3])
        targets = [f"D{i}" for i in range(detectors) if syndrome >> i & 1]
        targets += [f"L{i}" for i in range(2) if observables >> i & 1]
        for _ in range(rng.choice([1, 1, 1, 4])):
            p = f"{rng.choice(rates) * rng.uniform(0.9, 1):.6e}"
            lines.append(f"error({p}) {' '.join(targets)}")
            locations.append([(Fraction(p), syndrome, observables)])
    for postselected in (range(detectors), range(3), ()):
        groups = every_group(locations, postselected, detectors)
        for wanted in (3, 10**5):
            assert_same(failures("\n".join(lines), wanted, postselect=postselected), groups, wanted)


@pytest.mark.parametrize("seed", range(16))
def test_the_named_faults_fail_when_stim_is_given_them(seed):
    circuit, _ = random_circuit(seed)
    lines = str(circuit).split("\n")
    for found in failures(circuit, 25).sets:
        pieces, line = [], 1
        for piece in circuit.pieces:
            after = line + piece.text.count("\n") + 1
            here = [fault for fault in found.faults if line <= fault.line < after]
            pieces.append(made_certain(*here, lines[here[0].line - 1]) if here else piece.quiet)
            line = after
        sampler = stim.Circuit("\n".join(pieces)).compile_detector_sampler()
        detectors, observables = sampler.sample(1, separate_observables=True)
        assert observables.any()
        assert not detectors.any()


def made_certain(fault, written):
    assert written.endswith(fault.targets)
    if fault.pauli == "flipped result":
        return f"{fault.name}(1) {fault.targets}"
    if fault.name == "E":
        return f"E(1) {fault.targets}"
    letters = "I" if fault.pauli == "herald alone" else fault.pauli.removeprefix("heralded ")
    paulis = [p + q for p, q in zip(letters, fault.targets.split(), strict=True) if p != "I"]
    return f"E(1) {' '.join(paulis)}" + ("\nMPAD(1) 0" if "herald" in fault.pauli else "")


def test_the_links_of_a_chain_have_their_own_lines_and_exclude_each_other():
    text = """E[a](0.1) X0 Z5
        ELSE_CORRELATED_ERROR(0.5) Y1
        X_ERROR(0.01) 0
        M 0 1
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    found = failures(text, 5)
    (only,), (group,) = found.sets, found.groups
    assert said(only) == [(2, "Y1", "Y"), (3, "0", "X")]
    assert [(x.name, x.location) for x in only.faults] == [("E[a]", 0), ("X_ERROR", 1)]
    assert (only.probability, group.probability, group.sets) == (Decimal("0.0045"),) * 2 + (1,)
    first, second = group.members
    assert (first.detectors, first.observables, first.probability) == ((0,), (), Decimal("0.11"))
    assert said(first) == [(1, "X0 Z5", "XZ"), (3, "0", "X")]
    assert (second.detectors, second.observables) == ((0,), (0,))


def test_a_fault_in_a_block_says_in_which_repetition():
    text = """REPEAT 3 {
            X_ERROR(0.1) 0
            MR 0
        }
        DETECTOR rec[-1] rec[-2]
        OBSERVABLE_INCLUDE(0) rec[-1]"""
    (row,) = failures(text, 5).rows()
    assert row["faults"] == "line 2 (repetition 2): X on 0; line 2 (repetition 3): X on 0"


def test_the_errors_of_a_model_and_the_records_as_json():
    found = failures("error(0.1) D0\nerror(0.2) D0 L0", 5)
    assert said(found.sets[0]) == [(1, "D0", "error"), (2, "D0 L0", "error")]
    assert json.loads(json.dumps(asdict(found), default=float))["sets"][0]["probability"] == 0.02
    assert found.rows()[0]["faults"] == "line 1: error on D0; line 2: error on D0 L0"


def test_a_decoder_that_expects_a_fault_is_wrong_without_any():
    found = failures("error(0.9) L0\nerror(0.1) D0", 5, postselect="none")
    assert [(x.faults, x.probability) for x in found.sets] == [((), 1)]
    assert [(x.members, x.sets) for x in found.groups] == [((), 1)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("error(0.1) D0", {}),
        ("error(0.1) D0 L0", {}),
        ("error(0.1) D0 L0", {"postselect": "none"}),
        ("error(0.1) L0", {"scale": 0}),
        ("error(0.1) L0\nerror(0.1) D0", {"scale": 0, "postselect": "none"}),
        ("M 0\nOBSERVABLE_INCLUDE(0) rec[-1]", {}),
        ("DEPOLARIZE2(0.1) 0 1\nM 0 1\nDETECTOR rec[-1]", {}),
    ],
)
def test_nothing_fails(text, options):
    found = failures(text, 5, **options)
    assert (found.sets, found.groups, found.notes) == ((), (), ())


def test_ties_go_by_the_order_of_the_circuit():
    longer = case("c422.stim", 60).sets
    assert all(case("c422.stim", count).sets == longer[:count] for count in (1, 3, 7, 20))
    places = [[fault.location for fault in x.faults] for x in longer[:6]]
    assert places == sorted(places)


def chain(length, copies=1):
    ends = ["L0", *(f"D{i}" for i in range(length - 1)), ""]
    return "\n".join(f"error(0.001) {ends[i]} {ends[i + 1]}" for i in [*range(length)] * copies)


def test_a_long_set_with_countless_ties_far_below_the_range_of_doubles():
    found = failures(chain(120, copies=2), 3, scale="1e-50")
    assert [(len(x.faults), x.probability) for x in found.sets] == [(120, Decimal("1e-6360"))] * 3
    assert [x.sets for x in found.groups] == [2**120]


def test_a_likelier_set_is_found_after_more_ties_than_are_kept(monkeypatch):
    monkeypatch.setattr(shortlist, "_MOST_TIES", 2)
    text = "\n".join(
        f"error(0.01) D{i} L0\nerror(0.01{'0001' if i == 17 else ''}) D{i}" for i in range(30)
    )
    assert [str(x.probability) for x in failures(text, 2).sets] == ["0.00010001", "0.0001"]


@pytest.mark.parametrize(
    ("name", "distance"), [("surface_code:rotated_memory_z", 3), ("repetition_code:memory", 9)]
)
def test_the_smallest_groups_of_a_memory_add_up_to_its_leading_coefficient(name, distance):
    circuit = stim.Circuit.generated(
        name, distance=distance, rounds=2, after_clifford_depolarization=0.001
    )
    groups = failures(circuit, 3000, scale="1e-12").groups
    assert len(groups[-1].members) > distance
    total = sum(x.probability for x in groups if len(x.members) == distance)
    expected = analyze(circuit, orders=True).leading_coefficient / 10 ** (12 * distance)
    assert float(total / expected) == pytest.approx(1, rel=1e-12)


@pytest.mark.slow
def test_the_sets_of_four_faults_in_cultivation_add_up_to_its_leading_coefficient(published):
    found = failures(published("cultivation-d5.stim").read_text(), 1000, scale="1e-9")
    assert {len(x.faults) for x in found.sets} == {4}
    assert len(found.groups[-1].members) == 5
    total = sum(x.probability for x in found.groups if len(x.members) == 4)
    assert float(total) * 1e36 == pytest.approx(5.27e-12, rel=1e-3, abs=0)


def test_little_memory_gives_the_same_lists_or_a_refusal():
    assert case("steane-verified.stim", 40, allowed=200_000) == case("steane-verified.stim", 40)
    with pytest.raises(InputError, match=r"needs .* of memory, and 10 kB can be had"):
        case("steane-verified.stim", 40, allowed=10_000)


def test_a_search_that_takes_too_long_keeps_what_is_certain_or_refuses(monkeypatch):
    text = f"{chain(24)}\nerror(0.01) L1"
    whole = failures(text, 50, postselect="0-9")
    monkeypatch.setattr(module, "PER_SECOND", 10_000)
    found = failures(text, 50, postselect="0-9")
    assert found.sets == whole.sets[:1]
    assert "failing sets would take too long, and was given up after 1." in found.notes[0]
    with pytest.raises(InputError, match="given up after 0"):
        failures(chain(24), 50, postselect="0-9")


def test_progress_rises_and_can_stop_the_search():
    seen = []
    case("steane-verified.stim", 2000, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)

    def stop(fraction):
        if 0.3 < fraction < 1:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        case("steane-verified.stim", 2000, progress=stop)


def test_a_fault_that_is_certain_is_pointed_out():
    found = case("never-accepted.stim", 1)
    assert [fault.line for fault in found.sets[0].faults] == [3]
    assert found.notes[0].startswith("The noise on line 2 always errs")


def test_the_result_is_indexed_as_the_json_is():
    found = analyze((CASES / "c422.stim").read_text(), faults=7).faults
    assert (len(found), found[6], tuple(found)) == (7, found.sets[6], found.sets)
