"""Writes a route out as the tables of numbers that the kernel runs.

A run has one memory: the number 1, some unfinished tables, the weights that each step reads, in
the order of the steps, and then the state. The tables of the groups are among those weights. Passes
of the same kind as the state's fill them first, from the probabilities of their locations.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from engine.arithmetic.simd import LANES, MOST_LANES
from engine.circuits.faults import Bits
from engine.circuits.planning import passes, walsh
from engine.circuits.planning.folding import Group
from engine.circuits.planning.route import Route
from engine.circuits.planning.trellis import Trellis
from engine.shared import gf2
from engine.shared.faults import Source
from engine.shared.progress import Progress, silent, tally

Table = NDArray[np.int64]
Entry = TypeVar("Entry")
"""A number, in one row of a table; or a whole column, in its transpose."""
_NEVER = 1 << 62


class StepRow(NamedTuple, Generic[Entry]):
    """`out[target ^ term] += weight * in[row]`, for each row and term. Beyond `out` is discarded.

    Attributes:
        walk: Where `bits` pairs start. They are a basis for the rows, each with its target.
        terms: Where `count` pairs start. Each is a term, and its weight's place after `weights`.
        mixed: How many of the basis's first rows are faults too, which lead from row to row. They
            are the low bits of the terms' order as well.
    """

    walk: Entry
    bits: Entry
    terms: Entry
    count_: Entry
    weights: Entry
    out_bits: Entry
    mixed: Entry


class PassRow(NamedTuple, Generic[Entry]):
    """Steps `first` to `stop`, for each block.

    Attributes:
        source: Where the state is read.
        target: Where it is written.
        gather: Where the pairs start that give each bit of a block's rows its address.
        scatter: The same after the last step.
        untouched: The other address bits. The lowest are the lanes, of which each processor has its
            own number, and the rest number the blocks.
        walsh: Whether the state is its Walsh transform. `walsh.py` then describes the steps, and
            `mixed` counts the parities that one closes.
    """

    source: Entry
    target: Entry
    first: Entry
    stop: Entry
    gather: Entry
    scatter: Entry
    untouched: Entry
    walsh: Entry


class Leg(NamedTuple):
    """The passes of a branch or of the trunk.

    Attributes:
        widths: The bits of the state before each pass, and after the last.
        outputs: For each bit of the result, its address and what it flips.
        table: Where a branch's result goes, to be applied by a later leg.
    """

    passes: range
    widths: list[int]
    outputs: list[tuple[int, Bits]]
    table: int


@dataclass(frozen=True, eq=False)
class Plan:
    """All that a run needs, apart from the probabilities.

    Attributes:
        places: Where each location's weights go, that of no fault first; 0 if it flips nothing.
        state: Where the state starts.
        costs: The multiplications of each pass, as lanes do them.
        folds: The passes that fill the tables.
        in_walsh: Whether the state is kept as its Walsh transform, to the end.
    """

    passes: Table
    steps: Table
    pairs: Table
    places: Table
    state: int
    costs: NDArray[np.float64]
    folds: range
    legs: list[Leg]
    width: int
    in_walsh: bool

    @property
    def size(self) -> int:
        """The entries of the memory."""
        return self.state + max(LANES, 1 << self.width)

    @cached_property
    def block(self) -> int:
        """The rows of the largest block."""
        steps = StepRow(*self.steps.T)
        return 1 << int(np.maximum(steps.bits, steps.out_bits).max(initial=0))

    @cached_property
    def laid_out(self) -> int:
        """The most weights that one pass lays out beside its blocks."""
        rows, before = PassRow(*self.passes.T), np.cumsum([0, *StepRow(*self.steps.T).count_])
        return int((before[rows.stop] - before[rows.first]).max(initial=0))


def make_plan(
    route: Route, locations: int, progress: Progress = silent, *, cancels: bool = False
) -> Plan:
    """Write out a route through the groups of so many locations."""
    in_walsh = cancels and all(group.tabulated for group in route.groups)
    writer = _Writer(
        locations,
        sum(map(_partial_tables, route.groups)),
        tally(progress, len(route.groups) + locations),
    )
    tables: dict[int, int] = {}
    legs = []
    for order, trellis in route.legs:
        groups = [route.groups[index] for index in order]
        leg, places = writer.leg(trellis, groups, in_walsh=in_walsh)
        legs.append(leg)
        tables |= dict(zip(order, places, strict=True))
    first_fold, given = len(writer.passes), len(route.groups) - len(legs) + 1
    for index, group in enumerate(route.groups[:given]):
        writer.fold(group, tables[index])

    state = -(-writer.size // MOST_LANES) * MOST_LANES
    rows = np.array(writer.passes, dtype=np.int64).reshape(-1, len(PassRow._fields))
    rows[:first_fold, :2] = state
    return Plan(
        passes=rows,
        steps=np.array(writer.steps, dtype=np.int64).reshape(-1, len(StepRow._fields)),
        pairs=np.array(writer.pairs, dtype=np.int64).reshape(-1, 2),
        places=np.array(writer.places, dtype=np.int64),
        state=state,
        costs=np.array(writer.costs),
        folds=range(first_fold, len(rows)),
        legs=[leg._replace(table=tables.get(given + i, 0)) for i, leg in enumerate(legs)],
        width=route.width,
        in_walsh=in_walsh,
    )


def _partial_tables(group: Group) -> int:
    """Count the entries of a table's unfinished copies, which the backward run will need."""
    return max(0, len(group.members) - 1) // passes.MOST_STEPS << len(group.flips)


class _Writer:
    def __init__(self, locations: int, partial: int, advance: Callable[[float], None]) -> None:
        self._advance = advance
        self.passes: list[PassRow[int]] = []
        self.steps: list[StepRow[int]] = []
        self.pairs: list[tuple[int, int]] = []
        self.costs: list[float] = []
        self.places = [0] * locations
        self.size = 1 + partial
        self._partial = 1
        self._written: dict[tuple[tuple[int, int], ...], int] = {}
        self._described: dict[object, StepRow[int]] = {}

    def leg(
        self, trellis: Trellis, groups: Sequence[Group], *, in_walsh: bool
    ) -> tuple[Leg, list[int]]:
        """Write a leg's passes. Also return where each group's weights go."""
        first, widths, places, waiting = len(self.passes), [0], [], iter(groups)
        slots: list[int] = []
        for steps, layouts, addresses, untouched, slots in passes.cut(trellis, in_walsh=in_walsh):
            for i, (step, group) in enumerate(zip(steps, waiting, strict=False)):
                faults = None if group.tabulated else (0, *group.members[0].masks)
                how = (walsh.describe, untouched) if in_walsh else (_describe, faults)
                places.append(self._step(step, layouts[i], layouts[i + 1], *how))
            self._pass(0, 0, len(steps), layouts[0], addresses, untouched, in_walsh=in_walsh)
            widths.append(len(slots))
        outputs = [(1 << slots.index(parity), flips) for parity, flips in trellis.outputs().items()]
        return Leg(range(first, len(self.passes)), widths, outputs, 0), places

    def fold(self, group: Group, table: int) -> None:
        """Write the passes that fill a group's table."""
        if not group.tabulated:
            self.places[group.members[0].value] = table
            return
        full = tuple(gf2.units(2 ** len(group.flips) - 1))
        source, layout, members = 0, full[:0], iter(group.members)
        for left in range(len(group.members), 0, -passes.MOST_STEPS):
            before = layout
            for member in islice(members, passes.MOST_STEPS):
                self._member(member, layout, full)
                layout = full
            target = table
            if left > passes.MOST_STEPS:
                target, self._partial = self._partial, self._partial + 2 ** len(full)
            self._pass(source, target, min(left, passes.MOST_STEPS), before, full, 0)
            source = target

    def _member(self, member: Source, before: tuple[int, ...], full: tuple[int, ...]) -> None:
        step = passes.Step(full, 0 if before else sum(full), 0)
        self.places[member.value] = self._step(step, before, full, _describe, (0, *member.masks))

    def _step(
        self,
        step: passes.Step,
        before: tuple[int, ...],
        after: tuple[int, ...],
        describe: Callable[..., tuple[walsh.Pairs, walsh.Pairs, int]],
        detail: object,
    ) -> int:
        """Write a step as `describe` does, given one more `detail`. Return its weights' place."""
        key = step, before, after, detail
        if key not in self._described:
            walk, terms, mixed = describe(*key)
            count = len(terms) if describe is _describe else 2 ** len(step.masks)
            row = StepRow(self._write(walk), len(before), self._write(terms), count, 0, 0, mixed)
            self._described[key] = row._replace(out_bits=len(after))
        walk_at, bits, terms_at, count, _, out_bits, mixed = self._described[key]
        weights = self._reserve(count)
        self.steps.append(StepRow(walk_at, bits, terms_at, count, weights, out_bits, mixed))
        return weights

    def _pass(
        self,
        source: int,
        target: int,
        steps: int,
        before: Sequence[int],
        after: Sequence[int],
        untouched: int,
        *,
        in_walsh: bool = False,
    ) -> None:
        gather, scatter = (
            self._write((1 << i, address) for i, address in enumerate(x)) for x in (before, after)
        )
        stop = len(self.steps)
        self.passes.append(
            PassRow(source, target, stop - steps, stop, gather, scatter, untouched, in_walsh)
        )
        per_block = sum(
            walsh.EFFORT << step.mixed + step.out_bits if in_walsh else step.count_ << step.bits
            for step in self.steps[-steps:]
        )
        self.costs.append(per_block << max(passes.LANE_BITS, untouched.bit_count()))
        self._advance(steps)

    def _reserve(self, size: int) -> int:
        self.size += size
        return self.size - size

    def _write(self, pairs: Iterable[tuple[int, int]]) -> int:
        key = tuple(pairs)
        if key not in self._written:
            self._written[key] = len(self.pairs)
            self.pairs += key
        return self._written[key]


def _describe(
    step: passes.Step, before: tuple[int, ...], after: tuple[int, ...], faults: Sequence[int] | None
) -> tuple[list[tuple[int, int]], list[tuple[int, int]], int]:
    """Find a step's walk and terms, and how many bits it mixes.

    It has a weight for each of `faults`, or else for every product of its masks.
    """
    ending = gf2.units(step.closes & ~step.opens)

    def target(vector: int) -> int:
        """Number a direction by its row afterwards, and above that by the checks that it fails."""
        failed = gf2.coordinates(vector, ending) << len(after)
        never = _NEVER if vector & step.closes & step.opens else 0
        return gf2.coordinates(vector, after) | failed | never

    # The faults that open nothing lead from row to row, so their rows are walked first.
    within = [] if faults else gf2.eliminate(mask & step.opens for mask in step.masks).kernel
    leading = [gf2.coordinates(gf2.combine(step.masks, fault), before) for fault in within]
    rows = _completed(leading, len(before))
    walk = [(row, target(gf2.combine(before, row))) for row in rows]
    if faults:
        terms = [(target(gf2.combine(step.masks, fault)), k) for k, fault in enumerate(faults)]
    else:
        order, flips = gf2.span(_completed(within, len(step.masks))).tolist(), [0]
        for mask in step.masks:
            flips += [flip ^ mask for flip in flips]
        terms = [(target(flips[fault]), fault) for fault in order]
    return walk, terms, len(within)


def _completed(vectors: list[int], bits: int) -> list[int]:
    """Follow some independent vectors with the units that make them a basis of so many bits."""
    pivots = sum(1 << row.bit_length() - 1 for row in gf2.eliminate(vectors).basis)
    return vectors + gf2.units(2**bits - 1 ^ pivots)
