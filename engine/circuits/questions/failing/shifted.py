"""Runs the fixed sum for many shifts, and starts each where it parts from the one before."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.jit import inlined, kernel
from engine.circuits.questions.failing.effort import BATCH, Effort, check_room
from engine.circuits.questions.failing.line import WORD, Words

Chances = NDArray[np.float64]

_CANCELLED = 1e-13
"""A state that one step shrinks by so much is nothing but rounding."""
_ROUNDING = 1e-15
"""What each step may add to a chance's error."""
_ENTRIES_PER_WORK = 6
_UNKNOWN = -1


class Steps(NamedTuple):
    """The sum, one factor to a step.

    Attributes:
        masks: What each of a step's four terms flips in the state.
        held: The bits of the state before each step, and after the last.
        starts: Where each of those states is kept, and where the last one ends.
        closed_by: The step that closes each parity, in that order; and then the number of steps.
        bits: Each of those parities' bit.
        ends: The entries of the last state.
        outcomes: The value of the outputs for each of those.
        scalar: The product of the factors that flip nothing.
    """

    masks: Words
    weights: Chances
    held: Words
    starts: Words
    closed_by: Words
    bits: Words
    ends: Words
    outcomes: Words
    scalar: float


class _Last(NamedTuple):
    """The last run's states, their norms, and the values of the bits that each step closed."""

    states: Chances
    norms: Chances
    values: Words


class Shifted:
    """Tells the chance of being accepted and wrong, to the decimal places that rounding leaves.

    An outcome's lowest bits are its class of the observables, and `choices` has the right class
    for each value of the rest, or is negative where the decoder discards.
    """

    def __init__(
        self, steps: Steps, classes: int, choices: NDArray[np.integer], allowed: int
    ) -> None:
        self.size = 8 * (int(steps.starts[-1]) + len(choices))
        check_room(self.size, allowed, "with these rotations")
        self._given = steps, classes, choices.astype(np.int64, copy=False)
        count = len(steps.held)
        self._last = _Last(np.ones(steps.starts[-1]), np.ones(count), np.full(count, _UNKNOWN))
        self.places = math.floor(-math.log10(_ROUNDING * (100 + len(steps.masks))))

    def __call__(self, shifts: Words, effort: Effort) -> Chances:
        """Find the chance for each of some shifts. See `FixedSum.split`."""
        order = np.lexsort([shifts[:, 0], *shifts.T[:0:-1]])
        chances, done = np.zeros(len(shifts)), 0
        while done < len(order):
            done, work = _run(*self._given, self._last, shifts, order, done, chances)
            effort.spend(work)
        return chances.round(self.places).clip(0, 1)


@inlined
def _apply(steps: Steps, step: int, values: int, states: Chances) -> tuple[float, int]:
    """Take a step whose closing bits have some values. Return the state's norm, and its size."""
    before, after = steps.held[step], steps.held[step + 1]
    old, new = steps.starts[step], steps.starts[step + 1]
    entry, entries, norm = 0, 0, 0.0
    while not entries or entry:
        total = 0.0
        for term in range(4):
            source = (entry | values) ^ steps.masks[step, term]
            if not source & ~before:
                total += steps.weights[step, term] * states[old + source]
        states[new + entry], norm = total, norm + abs(total)
        entry, entries = entry - after & after, entries + 1
    return norm, entries


@kernel
def _run(
    steps: Steps,
    classes: int,
    choices: Any,
    last: _Last,
    shifts: Words,
    order: Words,
    done: int,
    chances: Chances,
) -> tuple[int, int]:
    work, count = 0, len(steps.masks)
    while done < len(order) and work < BATCH * _ENTRIES_PER_WORK:
        shift, parity, step, alive = shifts[order[done]], 0, 0, True
        while alive and step < count:
            wanted = 0
            while steps.closed_by[parity] == step:
                is_set = shift[1 + parity // WORD] >> WORD - 1 - parity % WORD & 1
                wanted, parity = wanted | steps.bits[parity] * is_set, parity + 1
            if wanted != last.values[step]:
                last.norms[step + 1], entries = _apply(steps, step, wanted, last.states)
                last.values[step], last.values[step + 1] = wanted, _UNKNOWN
                work += entries
            step, alive = step + 1, last.norms[step + 1] > _CANCELLED * last.norms[step]
        for index in range(len(steps.ends) if alive else 0):
            outcome = steps.outcomes[index] ^ shift[0]
            chosen = choices[outcome >> classes]
            if chosen >= 0 and chosen != outcome & (1 << classes) - 1:
                entry = steps.starts[count] + steps.ends[index]
                chances[order[done]] += steps.scalar * last.states[entry]
        done, work = done + 1, work + step + len(steps.ends) * alive
    return done, work // _ENTRIES_PER_WORK
