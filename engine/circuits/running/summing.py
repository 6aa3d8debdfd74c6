"""One run from start to end: fill the tables, sum up each branch, and then the trunk."""

from typing import NamedTuple

import numpy as np

from engine.arithmetic.wide import FLOOR, Wide
from engine.circuits.planning.plan import Leg
from engine.circuits.running import lanes
from engine.circuits.running.lanes import Planes
from engine.circuits.running.long import Long
from engine.circuits.running.ranking import Ranking
from engine.circuits.running.readout import Addresses, Readout
from engine.circuits.running.runner import Runner
from engine.shared import gf2

ONE = Wide.of([1.0])


class Sums(NamedTuple):
    """What a run finds.

    Attributes:
        branches: The chance that each branch accepts, given that those inside it do.
        classes: The trunk's weight of each class of the observables, if the branches accept.
        errors: The same weight for each observable's being wrong.
    """

    acceptance: Wide
    discard: Wide
    branches: list[Wide]
    classes: Wide
    errors: Wide

    @property
    def wrong(self) -> Wide:
        """The trunk's weight of logical errors."""
        return self.classes[1:].sum(keepdims=True)

    @property
    def accepted(self) -> Wide:
        """The trunk's whole weight."""
        return self.classes.sum(keepdims=True)


class Run(NamedTuple):
    """A finished run.

    Attributes:
        state: The last one.
        kind: The kind of number that was needed.
        rounding: An estimate of how far cancellation has moved each sum. `None` if all terms are
            positive, and each sum is therefore accurate however small.
        ranking: That of the syndromes, if the decoder was allowed to drop some.
    """

    sums: Sums
    readout: Readout
    state: Planes
    kind: lanes.Kind
    rounding: Sums | None = None
    ranking: Ranking | None = None


def fill_tables(runner: Runner, weights: Wide | Long) -> None:
    """Write a plan's weights, and fold them into the tables of their groups."""
    lanes.write(runner.memory, slice(len(weights)), weights)
    runner.forward(runner.plan.folds)


def start(runner: Runner) -> None:
    """Set the state to that of no parities, which has one entry."""
    lanes.write(runner.state(), slice(1), ONE)


def table_of(leg: Leg) -> tuple[slice, Addresses]:
    """Tell where a branch's table is in the memory, and where each of its rows is in the state."""
    addresses = gf2.span([address for address, _ in leg.outputs])
    return slice(leg.table, leg.table + len(addresses)), addresses


def add_up(runner: Runner, weights: Wide, readout: Readout, observables: int) -> Run:
    """Run a plan on weights that are chances."""
    fill_tables(runner, weights)
    acceptance, discard, branches = ONE, Wide.of([0.0]), []
    for leg in runner.plan.legs:
        start(runner)
        discard = discard + acceptance * runner.forward(leg.passes)
        if leg is not runner.plan.legs[-1]:
            # Tables have to add up to 1, for later legs' discards to be chances.
            table, addresses = table_of(leg)
            result = lanes.read(runner.state(), addresses)
            branches.append(passed := result.sum(keepdims=True))
            lanes.write(runner.memory, table, result / passed if passed.mantissa[0] else result)
            acceptance = acceptance * passed
    classes = readout.classes(runner.state())
    acceptance = acceptance * classes.sum(keepdims=True)
    sums = Sums(acceptance, discard, branches, classes, readout.errors(classes, observables))
    return Run(sums, readout, runner.state(), runner.kind)


def held_in_doubles(run: Run, *, can_discard: bool) -> bool:
    """Tell whether every result is so far above the doubles' underflow that it has lost nothing."""
    sums = run.sums
    if not sums.acceptance.to_doubles()[0] > FLOOR:
        return False
    errors = sums.errors[list(run.readout.flipped)] * sums.acceptance / sums.accepted
    results = Wide.joined([errors, sums.discard[: int(can_discard)]])
    return bool(np.all(results.to_doubles() > FLOOR))
