"""The unit of work on a problem whose terms have signs: one slice, at one set of weights.

What the slices give is not normalised, and their mean is the problem's. It does not depend on how
a machine lays out its memory, so a slice can be added up anywhere, and kept.
"""

import hashlib
import operator
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.circuits import memory
from engine.circuits.memory import TooWideError
from engine.circuits.resources import Memo, Resources
from engine.circuits.running import derivatives, lanes, summing
from engine.circuits.running.lanes import Kind
from engine.circuits.running.long import Long
from engine.circuits.sums.problem import Problem
from engine.shared.progress import Progress, part, tally

_MOST_KEPT = 2**17
"""The entries of a slice's result that are still worth writing to disk."""
_STATES_KEPT = 4


class Slice(NamedTuple):
    """One run of a problem's plan.

    Attributes:
        number: Which of the problem's slices it is. The first has no signs of its own.
        listed: See `Problem.listed`.
        seed: If there is none, the result is the last state, by the binary number of its outputs.
            Otherwise it is the derivative of that state times this, by each weight at
            `Problem.addresses`.
    """

    number: int
    listed: tuple[Decimal, ...]
    kind: Kind
    seed: NDArray[np.float64] | None = None


def compute(problem: Problem, piece: Slice, allowed: int, progress: Progress) -> Long:
    """Add up one slice, on this machine's threads."""
    plan, (leg,), seed = problem.plan, problem.plan.legs, piece.seed
    outcomes = summing.table_of(leg)[1]
    room = 0 if seed is None else room_to_differentiate(problem, piece.kind, allowed)
    work = plan.costs.sum() if seed is None else derivatives.cost(plan, room)
    transformed: Callable[[Long], Long] = Long.walsh if plan.in_walsh else lambda x: x
    with problem.runner(piece.kind, allowed, tally(progress, work), room) as runner:
        summing.fill_tables(runner, problem.laid_out(Long.of_decimals(piece.listed), piece.number))
        if seed is None:
            summing.start(runner)
            runner.forward(leg.passes)
            return transformed(lanes.read_long(runner.state(), outcomes))
        slopes = derivatives.differentiate(
            runner, room, lambda last: lanes.write(last, outcomes, transformed(Long.of(seed)))
        )
    by_weight = lanes.read_long(slopes, slice(plan.state)).scaled(problem.signs(piece.number))
    return by_weight[problem.addresses]


def with_room_to_differentiate(problem: Problem, kind: Kind, resources: Resources) -> Problem:
    """Narrow a problem until the way back keeps enough states not to be slow, if it can be."""

    def need(states: int, narrowed: Problem) -> int:
        least, most = derivatives.room_wanted(narrowed.plan)
        return narrowed.bytes_needed(kind, narrowed.plan.size + min(most, states * least))

    try:
        narrowed = problem.within(resources, partial(need, _STATES_KEPT))
    except TooWideError:
        narrowed = problem.within(resources, partial(need, 1))
    plan = narrowed.plan
    work = derivatives.cost(plan, room_to_differentiate(narrowed, kind, resources.memory))
    runs = narrowed.effort(kind) * work / (plan.costs.sum() or 1)
    narrowed.check_time(runs, resources, ", and it has to be run backwards too")
    return narrowed


def room_to_differentiate(problem: Problem, kind: Kind, allowed: int) -> int:
    """Count the entries that are left for keeping states on the way forwards."""
    least, most = derivatives.room_wanted(problem.plan)
    wanted = problem.bytes_needed(kind, problem.plan.size + most)
    # A tenth is left over, since what is free changes from moment to moment.
    usable = min(allowed, memory.usable(allowed * 10 // 9, wanted) * 9 // 10 + 1)
    return max(least, most - max(0, -((usable - wanted) // lanes.bytes_each(kind))))


def in_turn(
    problem: Problem, pieces: Sequence[Slice], resources: Resources, progress: Progress
) -> Iterator[Long]:
    """Yield the result of each slice. Those that the memo has are not added up again."""
    for index, piece in enumerate(pieces):
        own = part(progress, index, len(pieces))
        yield kept(
            problem, resources.memo, piece, partial(compute, problem, piece, resources.memory, own)
        )
        own(1)


def kept(problem: Problem, memo: Memo[Any], piece: Slice, add_up: Callable[[], Long]) -> Long:
    """Recall a slice's result, or get it and keep it, so that an interrupted run can go on."""
    if problem.slices == 1 or entries(problem, piece) > _MOST_KEPT:
        return add_up()

    def parts() -> list[list[float]]:
        result = add_up()
        return [result.high.tolist(), result.low.tolist()]

    return Long(*map(np.array, memo(key(problem, piece), list[list[float]], parts)))


def entries(problem: Problem, piece: Slice) -> int:
    """Count the entries of a slice's result."""
    return 1 << len(problem.plan.legs[0].outputs) if piece.seed is None else len(problem.addresses)


def key(problem: Problem, piece: Slice) -> tuple[object, ...]:
    """List all that a slice's result depends on, apart from the engine."""
    given = repr(piece.listed).encode() + (b"" if piece.seed is None else piece.seed.tobytes())
    digest = hashlib.sha256(given).hexdigest()
    return "slice", problem.digest, piece.number, piece.kind.__name__, digest


def first_and_mean(
    problem: Problem, first: Slice, resources: Resources, progress: Progress
) -> tuple[Long, Long]:
    """Add up every slice of a problem. Return the first one's result, and the problem's."""
    pieces = [first._replace(number=number) for number in range(problem.slices)]
    results = (resources.add_slices or in_turn)(problem, pieces, resources, progress)
    unsigned = next(results)
    return unsigned, reduce(operator.add, results, unsigned).scaled(1 / problem.slices)
