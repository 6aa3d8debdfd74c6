"""The sum over a circuit's rotations, coins and signs, which gives each outcome's chance.

Faults shift that sum. It has a trellis of its own, much narrower than the circuit's, and all that
they change there is the value with which each parity must close, and the outputs at the end.
"""

import math
from collections.abc import Sequence, Set
from functools import reduce
from operator import xor

import numpy as np

from engine.circuits import memory
from engine.circuits.faults import Bits, Fixed, Webs
from engine.circuits.planning.folding import Group
from engine.circuits.planning.search import find_order, first_order
from engine.circuits.planning.signs import Signs
from engine.circuits.planning.trellis import Incidence, Trellis, rows_of
from engine.circuits.questions.failing.line import WORD, Words, assign_bits, packed
from engine.circuits.questions.failing.shifted import Steps
from engine.shared import gf2

_HOPELESS = 44
"""No memory holds a state of so many bits, and counting more could overflow."""


class FixedSum:
    """The planned sum. Every bit but the `outputs` and those `ignored` is postselected.

    Attributes:
        negated: What is flipped even without faults, besides the terms of the sum.
    """

    def __init__(self, webs: Webs, outputs: Sequence[int], ignored: Set[int], allowed: int) -> None:
        def kept(fixed: Fixed) -> Fixed:
            flips = (tuple(bit for bit in some if bit not in ignored) for some in fixed.flips)
            return fixed._replace(flips=tuple(flips))

        webs = Webs(tuple(map(kept, webs.rotations)), tuple(map(kept, webs.coins)), webs.minus)
        fixed = [*webs.rotations, *webs.coins]
        self._scalar = math.prod(float(sum(x.weights)) for x in fixed if not any(x.flips))
        fixed = [x for x in fixed if any(x.flips)]
        masks = [tuple(dict.fromkeys(filter(None, x.flips))) for x in fixed]
        groups = [Group(own, [], tabulated=True) for own in masks]
        incidence = Incidence.of(groups, lambda bit: bit not in outputs)
        order = find_order(first_order(incidence), memory.affordable_width(allowed))
        self._trellis = trellis = Trellis(incidence, order)
        signs = Signs(webs, trellis)
        self.negated: Bits = tuple(sorted(signs.unseen))

        columns = [flips for index in order for flips in masks[index]]
        parities = [tuple(column.tolist()) for column in rows_of(trellis.matrix.T)]
        named = dict(zip(columns, parities, strict=True)) | {(): ()}
        in_line = [
            Fixed(step, fixed[index].weights, tuple(named[x] for x in fixed[index].flips))
            for step, index in enumerate(order)
        ]
        self._factors = sorted([*in_line, *signs.factors(tuple)], key=lambda x: x.time)
        closing = np.argsort(trellis.closes, kind="stable")
        self._closing = closing[trellis.closes[closing] < len(order)]
        self._outputs = {x: packed([bits], outputs)[0] for x, bits in trellis.outputs().items()}
        self._parts = {bit: (set[int](), 0) for bit in ignored}
        self._split_bits(columns, parities, outputs)

    def _split_bits(
        self, columns: Sequence[Bits], parities: Sequence[Bits], outputs: Sequence[int]
    ) -> None:
        """Write each bit as a sum of columns and outputs, and a rest that nothing can undo."""
        tags = self._outputs | {
            parity: 1 << WORD * (2 + place // WORD) - 1 - place % WORD
            for place, parity in enumerate(self._closing.tolist())
        }
        shifts = [reduce(xor, map(tags.__getitem__, column), 0) for column in parities]
        checked = sorted({bit for column in columns for bit in column}.difference(outputs))
        bits = [*outputs, *checked]
        basis, recipes, _ = gf2.eliminate(packed(columns, bits))
        pivots = {row.bit_length() - 1: (row, x) for row, x in zip(basis, recipes, strict=True)}
        for place, bit in enumerate(bits):
            row, recipe = pivots.get(place, (0, 0))
            rest, shift = divmod(row ^ 1 << place, 2 ** len(outputs))
            checks = {checked[unit.bit_length() - 1] for unit in gf2.units(rest)}
            self._parts[bit] = checks, shift ^ gf2.combine(shifts, recipe)

    def split(self, flips: Sequence[Bits]) -> tuple[list[Bits], Words]:
        """For each of some flips, find the checks that it fails for certain, and its shift.

        A shift's first word is that of the outputs. The rest have the parities' values, from the
        top bit down, in the order that they close.
        """
        count = 1 + math.ceil(len(self._closing) / WORD)
        failed, shifts = [], np.zeros((len(flips), count), dtype=np.int64)
        for some, row in zip(flips, shifts, strict=True):
            parts = [self._parts.get(bit, ({bit}, 0)) for bit in some]
            failed.append(tuple(sorted(reduce(xor, (x for x, _ in parts), set[int]()))))
            shift = reduce(xor, (x for _, x in parts), 0)
            row[:] = [shift >> WORD * word & 2**WORD - 1 for word in range(count)]
        return failed, shifts

    def steps(self) -> Steps:
        """Lay the sum out for the kernel."""
        bits = 1 << np.array(assign_bits(self._trellis), dtype=np.int64)
        masks = np.zeros((len(self._factors), 4), dtype=np.int64)
        weights = np.zeros(masks.shape)
        for step, factor in enumerate(self._factors):
            span = gf2.span([int(bits[list(flips)].sum()) for flips in factor.flips])
            masks[step, : len(span)], weights[step, : len(span)] = span, factor.weights
        times = [factor.time for factor in self._factors]
        closed_by = np.searchsorted(times, self._trellis.closes[self._closing])
        closed = np.zeros(len(times), dtype=np.int64)
        np.bitwise_or.at(closed, closed_by, bits[self._closing])
        held = [0]
        for flipped, gone in zip(np.bitwise_or.reduce(masks, axis=1), closed, strict=True):
            held.append(int((held[-1] | flipped) & ~gone))
        return Steps(
            masks,
            weights,
            np.array(held),
            np.cumsum([0, *(1 << min(state.bit_length(), _HOPELESS) for state in held)]),
            np.append(closed_by, len(times)),
            bits[self._closing],
            gf2.span([int(bits[parity]) for parity in self._outputs]),
            gf2.span(list(self._outputs.values())),
            self._scalar,
        )
