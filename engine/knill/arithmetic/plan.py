"""Plans: the sums of products that add up independent faults and postselect the result.

Applying a model, pairing two states, summing out bits and postselecting are all one operation on
two sources, a `Stage`. A plan depends on masks alone, never on rates.

Three things keep plans short. A source that flips nothing beyond what another can flip is folded
into that one first, while both are small. A stage computes only the outcomes from which the
remaining sources can still reach an accepted one. And of two orders of the sources, the widest
first or whichever leaves the fewest such outcomes, the cheaper is kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.shared import gf2
from engine.shared.faults import Source


@dataclass(frozen=True, eq=False)
class Stage:
    """`out[i] = sum over k of a[rows[0, i] ^ terms[0, k]] * b[rows[1, i] ^ terms[1, k]]`."""

    operands: tuple[int, int]
    """The positions of `a` and `b` among the plan's values."""
    rows: NDArray[np.intp]
    terms: NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Plan:
    """Stages to run in order. Its values are the inputs, then each stage's result."""

    input_sizes: tuple[int, ...]
    stages: tuple[Stage, ...]


class _Planner:
    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.stages: list[Stage] = []

    def join(self, left: Source, right: Source, wanted: Sequence[int] | None = None) -> Source:
        """Add the stage that convolves two sources, for the outcomes in the span of `wanted`."""
        masks = [*left.masks, *right.masks]
        kept = gf2.eliminate(masks if wanted is None else wanted).basis
        useful = gf2.eliminate(gf2.remainder(mask, kept) for mask in masks).kernel
        outcomes = gf2.eliminate(gf2.combine(masks, recipe) for recipe in useful)

        def row_pairs(recipes: Sequence[int]) -> NDArray[np.intp]:
            both = gf2.span([gf2.combine(useful, recipe) for recipe in recipes])
            return np.stack([both % 2 ** len(left.masks), both >> len(left.masks)])

        operands = left.value, right.value
        self.stages.append(Stage(operands, row_pairs(outcomes.recipes), row_pairs(outcomes.kernel)))
        return Source(self.inputs + len(self.stages) - 1, outcomes.basis)

    def fold(self, sources: Sequence[Source]) -> list[Source]:
        """Fold each source into the smallest before it that spans it, and return the rest."""
        hosts: list[Source] = []
        spans: list[list[int]] = []
        for source in sources:
            able = [
                position
                for position, basis in enumerate(spans)
                if not any(gf2.remainder(mask, basis) for mask in source.masks)
            ]
            if able:
                # A join also sums out a host's redundant bits, so prefer a host that has some.
                best = min(able, key=lambda i: (len(spans[i]), -len(hosts[i].masks)))
                hosts[best] = self.join(hosts[best], source)
            else:
                hosts.append(source)
                spans.append(gf2.eliminate(source.masks).basis)
        return hosts


def _masks(sources: Sequence[Source]) -> list[int]:
    return [mask for source in sources for mask in source.masks]


def _first(state: Source, pending: list[Source], outputs: list[int]) -> int:
    return 0


def _narrowest(state: Source, pending: list[Source], outputs: list[int]) -> int:
    """Choose the source that leaves the smallest state, where past and future spans overlap."""

    def overlap_plus_a_constant(i: int) -> int:
        future = outputs + _masks(pending[:i] + pending[i + 1 :])
        return gf2.rank(_masks([state, pending[i]])) + gf2.rank(future)

    return min(range(len(pending)), key=overlap_plus_a_constant)


def make_plan(sources: Sequence[Source], output_bits: int) -> Plan:
    """Plan the joint distribution of two or more sources, postselected.

    The result's rows are the lowest `output_bits` bits of the outcome. All higher bits are checks,
    and must come out 0. Sources may share an input, and must be able to reach every row.
    """
    outputs = [1 << bit for bit in range(output_bits)]
    plans = (_plan(sources, outputs, choose) for choose in (_first, _narrowest))
    return min(plans, key=lambda plan: sum(x.rows.size * x.terms.size for x in plan.stages))


def _plan(sources: Sequence[Source], outputs: list[int], choose: Callable[..., int]) -> Plan:
    sizes = {source.value: 2 ** len(source.masks) for source in sources}
    planner = _Planner(len(sizes))
    state, *others = sorted(sources, key=lambda source: -gf2.rank(source.masks))
    pending = planner.fold(others)
    while pending:
        source = pending.pop(choose(state, pending, outputs))
        state = planner.join(state, source, wanted=outputs + _masks(pending))
    if state.masks != outputs:
        raise ValueError("these faults cannot reach every output")
    return Plan(tuple(sizes[value] for value in sorted(sizes)), tuple(planner.stages))
