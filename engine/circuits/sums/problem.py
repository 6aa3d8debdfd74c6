"""A circuit with its postselection and its plan: all that does not depend on the rates."""

import copy
import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.wide import Wide
from engine.circuits import memory
from engine.circuits.faults import Webs
from engine.circuits.options import postselection
from engine.circuits.planning.plan import make_plan
from engine.circuits.program import Channel
from engine.circuits.reading.circuit import Circuit
from engine.circuits.resources import Resources, seconds_for
from engine.circuits.running import dropping, lanes, ranking, readout, summing
from engine.circuits.running.lanes import Doubles, Kind, Wides
from engine.circuits.running.long import Long
from engine.circuits.running.runner import Runner
from engine.circuits.running.summing import Run
from engine.circuits.sums.arranging import Arrangement, Searches, why_slow
from engine.shared.progress import Progress, tally
from engine.shared.threads import thread_pool

Weigh = Callable[[Channel], Sequence[Decimal]]
"""Gives a channel's weight of no fault, and then that of each fault."""

_SECONDS_A_SLICE, _SECONDS_A_WEIGHT = 1e-3, 5e-8
_BYTES_AN_OUTCOME = 80
"""The memory that adding up the slices' last states takes, for each of their entries."""


class Problem:
    """A planned circuit.

    Attributes:
        postselected: How many detectors are.
        width: That of the circuit. The plan's is less if there are slices.
        slices: How many there are.
        positive: Whether all its terms are, so that nothing cancels.
        orderings: What the search found for the locations as the circuit has them.
        in_line: Those locations that flip anything, in that order.
        searches: All that was searched for. With these and a width, anyone gets the same slices.
        channels: The distinct channels of the locations.
        max_discard: Up to this whole discard, the decoder drops syndromes. See `discarding`.

    Raises:
        TooWideError: If the outputs do not fit, or the slices would take too long.
    """

    def __init__(
        self,
        circuit: Circuit,
        rule: str,
        resources: Resources,
        width: int | None = None,
        known: Searches | None = None,
    ) -> None:
        """Plan within a width, which by default is the most that the memory allows."""
        self.circuit, self.rule, faults = circuit, rule, circuit.faults
        is_postselected, self.postselected = postselection(rule, faults)
        self.most_width = memory.affordable_width(resources.memory) if width is None else width
        arranged = Arrangement(faults, is_postselected, self.most_width, resources, known or {})
        route, product = arranged.route, arranged.product
        self.orderings, self.searches = arranged.orderings, arranged.searches
        self.in_line = arranged.in_line
        self.width, self._least_width = arranged.whole_width, arranged.least_width
        self.slices = 1 << product.left_out
        cancels = bool(faults.webs and faults.webs.signed)
        self.positive = self.slices == 1 and not cancels

        if not self.positive:
            route = product.with_scalars(route)
        progress = resources.stages("Planning the passes")
        self.plan = make_plan(route, len(product.locations), progress, cancels=cancels)
        self._can_discard = any(min(t.closes, default=len(x)) < len(x) for x, t in route.legs)
        self.decodes = self.postselected < faults.detectors
        self.readout = readout.Readout(self.plan.legs[-1].outputs, decodes=self.decodes)
        self._index_weights(product.fixed)
        self._signs = np.zeros(self.plan.state if self.slices > 1 else 1, dtype=np.int64)
        for location, signs in product.signs.items():
            self._signs[self.plan.places[location] + 1 :][: len(signs)] = signs
        self._narrower: dict[int, Problem] = {}
        self.max_discard: Decimal | None = None

    def discarding(self, most: Decimal | None) -> "Problem":
        """Share the plan with a problem whose decoder drops the syndromes it is least sure of."""
        if most == self.max_discard:
            return self
        problem = copy.copy(self)
        problem.max_discard = most
        return problem

    def _index_weights(self, fixed: Sequence[tuple[Decimal, ...]]) -> None:
        """Find where each weight of the plan is, in the list that `listed` makes."""
        channels = [location.channel for location in self.circuit.faults.locations]
        self.channels, self._fixed = list(dict.fromkeys(channels)), list(dict.fromkeys(fixed))
        sizes = {x: 1 + len(x.rows) for x in self.channels} | {x: len(x) for x in self._fixed}
        starts = dict(zip(sizes, np.cumsum([2, *sizes.values()]).tolist(), strict=False))
        self._index = np.zeros(self.plan.state, dtype=np.int32)
        self._index[0] = 1
        keys: list[Channel | tuple[Decimal, ...]] = [*channels, *fixed]
        for key, place in zip(keys, self.plan.places.tolist(), strict=True):
            if place:
                self._index[place : place + sizes[key]] = range(
                    starts[key], starts[key] + sizes[key]
                )

    @property
    def seconds(self) -> float:
        """A rough estimate of the time for one set of rates, in doubles."""
        each = 0 if self.slices == 1 else _SECONDS_A_SLICE + _SECONDS_A_WEIGHT * self.plan.state
        return self.slices * (seconds_for(float(self.plan.costs.sum())) + each)

    def effort(self, kind: Kind) -> int:
        """Tell about how many runs in doubles one run in a kind of number takes as long as."""
        return 1 if kind is Doubles else 3 if self.plan.in_walsh else 8

    def check_time(self, runs: float, resources: Resources, what: str = "") -> None:
        """Refuse so many runs if they take too long. Positive ones have only the user's limit."""
        if not self.positive or resources.time_limit:
            rotations = len((self.circuit.faults.webs or Webs()).rotations)
            why = why_slow(self.width, rotations, sliced=self.slices > 1)
            busy = replace(resources, speedup=min(resources.speedup, self.slices))
            busy.check_time(runs * self.seconds, self.width, why + what)

    def bytes_needed(self, kind: Kind = Doubles, entries: int = 0) -> int:
        """Count the memory of a run that has so many entries to spare."""
        reading = readout.BYTES_PER_CLASS << len(self.readout.observables)
        if self.max_discard is not None:
            reading += ranking.BYTES_PER_SYNDROME << len(self.readout.detectors)
        adding = 0 if self.positive else _BYTES_AN_OUTCOME << self._least_width
        return (self.plan.size + entries) * lanes.bytes_each(kind) + reading + adding

    def within(
        self, resources: Resources, need: Callable[["Problem"], int] = bytes_needed, **why: str
    ) -> "Problem":
        """Find this problem or one with narrower slices, of which `need` fits in the memory.

        Raises:
            TooWideError: If none does. `why` is for `memory.check`.
        """
        needed = need(self)
        can_have = max(1, memory.usable(resources.memory, needed))
        if needed <= can_have:
            return self
        width = max(self.plan.width - math.ceil(math.log2(needed / can_have)), self._least_width)
        if width >= self.plan.width:
            if self._least_width > len(self.readout.observables):
                why.setdefault("advice", "postselect more detectors")
            memory.check(needed, resources.memory, self.width, **why)
            return self
        if width not in self._narrower:
            self._narrower[width] = Problem(
                self.circuit, self.rule, resources, width, self.searches
            )
        return self._narrower[width].discarding(self.max_discard).within(resources, need, **why)

    def listed(self, weigh: Weigh) -> tuple[Decimal, ...]:
        """List every distinct weight: 0 and 1, then each channel's, then those that are fixed."""
        own = (*map(weigh, self.channels), *self._fixed)
        return Decimal(0), Decimal(1), *(weight for weights in own for weight in weights)

    def weights(self, weigh: Weigh) -> Wide:
        """Lay out the weights of a problem that has one slice."""
        return Wide.of_decimals(self.listed(weigh))[self._index]

    def laid_out(self, listed: Long, index: int) -> Long:
        """Lay out the weights of one slice."""
        return listed[self._index].scaled(self.signs(index))

    def signs(self, index: int) -> NDArray[np.float64]:
        """Tell by what one slice multiplies each of the plan's weights."""
        return np.where(np.bitwise_count(self._signs & index) & 1, -1.0, 1.0)

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        """How many weights each location of the circuit has."""
        locations = self.circuit.faults.locations
        return np.array([1 + len(x.channel.rows) for x in locations], dtype=np.intp)

    @cached_property
    def addresses(self) -> NDArray[np.intp]:
        """Where those weights are, one location after another; 0 if the plan has no use for one."""
        places = self.plan.places[: len(self.sizes)]
        within = np.arange(self.sizes.sum()) - np.repeat(
            self.sizes.cumsum() - self.sizes, self.sizes
        )
        return np.asarray(
            np.repeat(places, self.sizes) + within * np.repeat(places > 0, self.sizes)
        )

    @cached_property
    def digest(self) -> str:
        """Names all that a slice's result depends on, apart from the weights."""
        plan = self.plan
        tables = plan.passes, plan.steps, plan.pairs, plan.places, self._index, self._signs
        rest = repr((plan.legs, len(self.sizes), [len(table) for table in tables])).encode()
        return hashlib.sha256(b"".join([rest, *(table.tobytes() for table in tables)])).hexdigest()

    @contextmanager
    def runner(
        self, kind: Kind, allowed: int, advance: Callable[[float], None], spare: int = 0
    ) -> Iterator[Runner]:
        """Lend the memory and the threads for a run."""
        wide = ", and it takes numbers beyond a double's range, which are twice as large"
        why = wide if kind is Wides else ""
        memory.check(self.bytes_needed(kind, spare), allowed, self.plan.width, why=why)
        with thread_pool() as pool:
            yield Runner(self.plan, pool, advance, kind, spare)

    def run(self, weights: Wide, allowed: int, progress: Progress, kind: Kind = Doubles) -> Run:
        """Add up a positive problem: in doubles if they hold every result, else in wide numbers."""
        with self.runner(kind, allowed, tally(progress, self.plan.costs.sum())) as runner:
            run = summing.add_up(runner, weights, self.readout, self.circuit.faults.observables)
        run = dropping.within(run, self.max_discard)
        can_discard = self._can_discard or run.readout.dropped is not None
        if kind is Wides or summing.held_in_doubles(run, can_discard=can_discard):
            return run
        del run, runner  # Their memory may be needed.
        return self.run(weights, allowed, progress, Wides)
