"""Why the error is what it is: how strongly it depends on each kind of physical fault."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.arithmetic.arrays import Numbers, each, take
from engine.knill.ascent import ascend
from engine.knill.noise import PAULIS
from engine.knill.physics import bell, independent, networks
from engine.knill.physics.code import Code
from engine.knill.physics.level import logical_gates
from engine.knill.physics.models import Models, max_error, probabilities
from engine.knill.settings import Settings
from engine.shared.display import Row, Tabular
from engine.shared.progress import Progress, part, silent

SOURCES = ("cnot", "prep", "meas", "hadamard")

_STEP = 1e-6
"""The relative change in a central difference. Its error is below 1e-6 of the sum."""


@dataclass(frozen=True, repr=False)
class Sensitivity(Tabular):
    """`d ln(max_error) / d ln(probabilities)` of some faults: 1 % fewer gives so many % less error.

    Attributes:
        level: Whose `max_error` it is: the top level, or the one where the point fails.
        by_source: For `cnot`, `prep`, `meas` and `hadamard`.
        by_stage: The same sum, split among `raw_pair`, `step_1`, `step_2`, ... and `gates`.
            Only level 1 has physical faults, so these are its stages.
        by_pauli: The CNOT's part, split among its 15 errors.
    """

    level: int
    by_source: dict[str, float]
    by_stage: dict[str, float]
    by_pauli: dict[str, float]

    @property
    def total(self) -> float:
        """The sensitivity to all faults together. A part's *share* is its own over this."""
        return sum(self.by_source.values())

    def _headline(self) -> Row:
        return {"level": self.level, "total": self.total, **self.by_source}

    def _flat(self) -> Iterator[Row]:
        splits = {"source": self.by_source, "stage": self.by_stage, "pauli": self.by_pauli}
        for split, parts in splits.items():
            for name, value in parts.items():
                yield {"split": split, "name": name, "sensitivity": value}


class _Faults(NamedTuple):
    """Some of the physical faults."""

    stages: Collection[str]
    sources: Collection[str] = SOURCES
    rows: slice = slice(None)
    """Among a model's errors."""


def find_sensitivity(settings: Settings, *, progress: Progress = silent) -> Sensitivity:
    """Differentiate at the selected point, with the schedule held fixed.

    >>> f"{find_sensitivity(Settings()).by_source['cnot']:.3f}"
    '34.805'
    """
    physical, levels, _ = ascend(settings.replace(digits=None), silent)
    stages = ["raw_pair", *(f"step_{n + 1}" for n in range(2 * settings.cycles)), "gates"]
    splits = [
        {source: _Faults(stages, [source]) for source in SOURCES},
        {stage: _Faults([stage]) for stage in stages},
        {p: _Faults(stages, ["cnot"], slice(i, i + 1)) for i, p in enumerate(PAULIS["cnot"])},
    ]
    varied = [faults for split in splits for faults in split.values()]
    # Each is raised at an even point of one batch, and lowered at the next.
    plain = take(physical, np.zeros(2 * len(varied), dtype=int))
    models = _first_level(
        [_nudged(plain, varied, stage) for stage in stages], plain, levels[0].code, settings
    )
    for index, level in enumerate(levels[1:]):
        report = part(progress, index, len(levels) - 1)
        spectator = level.code.spectator
        models = sweep.advance(
            models, spectator, settings, first_level=False, progress=report
        ).models
    errors = max_error(models)
    rises = np.log((errors[::2] / errors[1::2]).to_doubles())
    slopes = iter((rises / (2 * _STEP)).tolist())
    return Sensitivity(len(levels), *({name: next(slopes) for name in split} for split in splits))


def _nudged(plain: Models, varied: Sequence[_Faults], stage: str) -> Models:
    """Make one stage's models, with each point's own faults a little more or less probable."""

    def nudge(source: str, model: Numbers) -> Numbers:
        errors = probabilities(model).to_doubles()[1:]
        for index, faults in enumerate(varied):
            if stage in faults.stages and source in faults.sources:
                errors[faults.rows, 2 * index : 2 * index + 2] *= math.exp(_STEP), math.exp(-_STEP)
        return np.vstack([np.ones_like(errors[0]), errors / (1 - errors.sum(axis=0))])

    return each(Wide.of, Models(*map(nudge, Models._fields, plain)))


def _first_level(stages: Sequence[Models], plain: Models, code: Code, settings: Settings) -> Models:
    """Compute level 1 with separate physical models for each of its stages.

    The paper's fit ranks errors by the `plain` CNOT. A nudge would break its ties, and so cause a
    jump where a slope is wanted.
    """
    raw, *steps, gates = stages
    pair = bell.raw_pair(code, raw)
    for basis, models in zip(networks.CYCLE[code.spectator] * settings.cycles, steps, strict=True):
        pair = bell.step(pair, code, models, basis).likelihoods
    block = independent.fit(settings.fit, pair, code, plain.cnot).block
    return logical_gates(block, code, gates, first_level=True).models
