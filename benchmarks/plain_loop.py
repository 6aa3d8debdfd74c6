"""The circuit kernel's yardstick: the same order, but a plain pass for each group, on one core."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.jit import called, kernel
from engine.circuits.planning.folding import Group, fold
from engine.circuits.planning.route import follow
from engine.circuits.rates import Factors
from engine.circuits.sums.problem import Problem

Doubles = NDArray[np.float64]


@called
def _squeeze(index: int, closing: Any) -> int:
    """Take some bits out of an index, the highest first."""
    for bit in closing:
        index = index >> bit + 1 << bit | index & (1 << bit) - 1
    return index


@kernel
def _pass(old: Doubles, new: Doubles, faults: Any, weights: Doubles, closing: Any) -> None:
    checks = 0
    for bit in closing:
        checks |= 1 << bit
    shifts = np.array([_squeeze(fault, closing) for fault in faults])
    for index in range(len(old)):
        place = _squeeze(index, closing)
        for k in range(len(faults)):
            if not (index ^ faults[k]) & checks:
                new[np.uint64(place ^ shifts[k])] += weights[k] * old[index]


def _table(group: Group, problem: Problem, factors: Factors) -> Doubles:
    rows = np.arange(2 ** len(group.flips))
    table: Doubles = (rows == 0) * 1.0
    for location, masks in group.members:
        weights = factors.weights(problem.circuit.faults.locations[location].channel)
        table = np.sum(
            [float(w) * table[rows ^ m] for w, m in zip(weights, (0, *masks), strict=True)], axis=0
        )
    return table


def acceptance(problem: Problem, factors: Factors) -> float:
    """Add up the faults of a problem that postselects every detector, and has no branches."""
    route = follow(fold(problem.circuit.faults.locations), lambda _: True, problem.orderings)
    ((order, trellis),) = route.legs
    state, slots = np.ones(1), list[int]()
    for step, index in enumerate(order):
        slots += np.flatnonzero(trellis.opens == step).tolist()
        masks = trellis.matrix[:, trellis.columns[step] : trellis.columns[step + 1]]
        faults = np.zeros(1, dtype=np.int64)
        for flipped in masks.toarray()[slots].T:
            faults = np.append(faults, faults ^ flipped @ (1 << np.arange(len(slots))))
        closing = np.flatnonzero(trellis.closes[slots] == step)[::-1].copy()
        slots = [parity for parity in slots if trellis.closes[parity] != step]
        old, state = state, np.zeros(2 ** len(slots))
        _pass(old, state, faults, _table(route.groups[index], problem, factors), closing)
    return float(state.sum())
