"""The budget of each gate."""

import math

import pytest
import stim

from tests.engine.circuits.conftest import analyze


def named(entries):
    return {(x.line, x.name, x.targets): x.sensitivity for x in entries}


def test_a_gate_has_the_noise_next_to_it_in_every_repetition():
    text = """R 0 1 2
        X_ERROR(0.01) 0
        TICK
        REPEAT 3 {
            CX[link] 0 1
            DEPOLARIZE2(0.01) 1 0
            X_ERROR(0.02) 0 2
            TICK
        }
        X_ERROR(0.03) 1
        M(0.04) 1 2
        OBSERVABLE_INCLUDE(0) rec[-1] rec[-2]"""
    budget = analyze(text, budget=True).budget

    def on(targets, *lines):
        own = (x for x in budget.locations if x.line in lines and x.targets == targets)
        return sum(x.sensitivity for x in own)

    assert named(budget.gates) == pytest.approx(
        {
            (1, "R", "0"): on("0", 2),
            (5, "CX[link]", "0 1"): on("1 0", 6),
            (7, "X_ERROR", "0"): on("0", 7),
            (7, "X_ERROR", "2"): on("2", 7),
            (11, "M", "1"): on("1", 10, 11),
            (11, "M", "2"): on("2", 11),
        }
    )


def test_added_noise_belongs_to_its_gate_and_the_ranking_is_whole():
    circuit = stim.Circuit.generated("surface_code:rotated_memory_z", distance=3, rounds=3)
    gates = analyze(circuit, two_qubit=0.001, one_qubit=0.001, budget=True).budget.gates
    assert {x.name for x in gates} == {"R", "H", "CX", "MR", "M"}
    assert [x.sensitivity for x in gates] == sorted((x.sensitivity for x in gates), reverse=True)
    assert math.fsum(x.share for x in gates) == pytest.approx(1)


def test_each_error_of_a_model_stands_for_itself():
    budget = analyze("error(0.1) L0\nerror(0.2) L0", budget=True).budget
    assert named(budget.gates) == named(budget.locations)
