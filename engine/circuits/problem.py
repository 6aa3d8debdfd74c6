"""A circuit with its postselection and its plan: all that does not depend on the rates."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

import numpy as np

from engine.arithmetic.wide import Wide
from engine.circuits import memory
from engine.circuits.options import postselection
from engine.circuits.planning import route as routes
from engine.circuits.planning.folding import fold
from engine.circuits.planning.plan import make_plan
from engine.circuits.planning.trellis import Incidence
from engine.circuits.program import Channel
from engine.circuits.reading.circuit import Circuit
from engine.circuits.running import readout, summing
from engine.circuits.running.runner import Runner
from engine.circuits.running.summing import Sums
from engine.shared.progress import Progress, Stages, tally
from engine.shared.threads import thread_pool

T = TypeVar("T")
Memo = Callable[[Sequence[object], Any, Callable[[], T]], T]
"""Returns the value for a key, given its type and a way to compute it."""

_SPEED = 1e10
"""Multiplications a second, roughly, on two cores."""


def compute_afresh(key: Sequence[object], kind: Any, compute: Callable[[], T]) -> T:
    """Be the `Memo` that remembers nothing."""
    return compute()


class Run(NamedTuple):
    """A finished run, whose runner still has the last state."""

    sums: Sums
    runner: Runner


class Problem:
    """A planned circuit.

    Attributes:
        postselected: How many detectors are.
        orderings: What the search found.
        channels: The distinct channels of the locations.

    Raises:
        TooWideError: If no plan was found that fits in `allowed` bytes.
    """

    def __init__(
        self, circuit: Circuit, rule: str, allowed: int, stages: Stages, memo: Memo[Any]
    ) -> None:
        self.circuit, faults = circuit, circuit.faults
        is_postselected, self.postselected = postselection(rule, faults)
        groups = fold(faults.locations, stages("Grouping the faults"))
        incidence = Incidence.of(groups, is_postselected)
        affordable = memory.affordable_width(allowed)
        if (least := incidence.output_width()) > affordable:
            why = " or more, for its observables and the detectors that are not postselected"
            memory.check(8 << least, allowed, least, why=why, advice="postselect more detectors")

        found: list[routes.Route] = []

        def search() -> routes.Orderings:
            progress = stages("Searching for an order")
            found.append(routes.find_route(groups, is_postselected, affordable, progress))
            return found[0].orderings

        shape = [(group.flips, group.terms) for group in groups], incidence.is_output.tolist()
        key = "orders", hashlib.sha256(repr(shape).encode()).hexdigest(), affordable
        self.orderings: routes.Orderings = memo(key, routes.Orderings, search)
        fresh = found and found[0].orderings == self.orderings
        route = found[0] if fresh else routes.follow(groups, is_postselected, self.orderings)
        if route.width > affordable:
            memory.check(8 << route.width, allowed, route.width)

        self.plan = make_plan(route, len(faults.locations), stages("Planning the passes"))
        self._can_discard = any(min(t.closes, default=len(x)) < len(x) for x, t in route.legs)
        decodes = self.postselected < faults.detectors
        self.readout = readout.Readout(self.plan.legs[-1].outputs, decodes=decodes)
        self._index_weights()

    def _index_weights(self) -> None:
        """Find where each weight of the plan is, in a list of 0, 1 and then each channel's."""
        starts: dict[Channel, int] = {}
        end = 2
        self._index = np.zeros(self.plan.state, dtype=np.int32)
        self._index[0] = 1
        for location, place in zip(
            self.circuit.faults.locations, self.plan.places.tolist(), strict=True
        ):
            size = 1 + len(location.channel.rows)
            if location.channel not in starts:
                starts[location.channel], end = end, end + size
            if place:
                start = starts[location.channel]
                self._index[place : place + size] = range(start, start + size)
        self.channels = list(starts)

    @property
    def seconds(self) -> float:
        """A rough estimate of one run's time."""
        return float(self.plan.costs.sum()) / _SPEED

    def bytes_needed(self, *, wide: bool, entries: int = 0) -> int:
        """Count the memory of a run that has so many entries to spare."""
        reading = readout.BYTES_PER_CLASS << len(self.readout.observables)
        return (self.plan.size + entries) * (16 if wide else 8) + reading

    def weights(self, of: Callable[[Channel], list[Decimal]]) -> Wide:
        """Lay out the plan's weights, given each channel's chance of no fault and of each fault."""
        listed = [Decimal(0), Decimal(1), *(w for channel in self.channels for w in of(channel))]
        return Wide.of_decimals(listed)[self._index]

    @contextmanager
    def running(
        self,
        weights: Wide,
        allowed: int,
        advance: Callable[[float], None],
        *,
        wide: bool,
        spare: int = 0,
    ) -> Iterator[Run]:
        """Add up the faults in one kind of number."""
        why = ", and it takes numbers beyond a double's range, which are twice as large" * wide
        memory.check(self.bytes_needed(wide=wide, entries=spare), allowed, self.plan.width, why=why)
        with thread_pool() as pool:
            runner = Runner(self.plan, pool, advance, wide=wide, spare=spare)
            observables = self.circuit.faults.observables
            yield Run(summing.add_up(runner, weights, self.readout, observables), runner)

    def run(self, weights: Wide, allowed: int, progress: Progress, *, wide: bool = False) -> Run:
        """Add up the faults in doubles if they can hold every result, and else in wide numbers."""
        advance = tally(progress, self.plan.costs.sum())
        with self.running(weights, allowed, advance, wide=wide) as run:
            if wide or summing.held_in_doubles(
                run.sums, self.readout, can_discard=self._can_discard
            ):
                return run
        del run  # Its memory may be needed.
        return self.run(weights, allowed, progress, wide=True)
