"""Everything about one pair of error rates, level by level."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

import numpy as np

from engine.arithmetic.arrays import Numbers, join
from engine.arithmetic.decimals import context
from engine.arithmetic.digits import Digits
from engine.arithmetic.wide import Wide
from engine.knill import sweep
from engine.knill.noise import PAULIS
from engine.knill.physics import models
from engine.knill.physics.level import Decoded, Level, decode, next_level, with_choice
from engine.knill.schedules import resolve
from engine.knill.settings import AUTO, Settings
from engine.shared.progress import Progress, part, silent

UNRELIABLE_QUALITY = 100
"""The paper distrusts its heuristic where `ratio_max` is above this."""
LEAST_BOUNDING_RATIO = 0.999
"""Where `ratio_min` is below this, the independent model does not bound the computed one."""

_ERRORS = {"prep": "XZ", "meas": "XZ", "cnot": PAULIS["cnot"]}
_GATES = ("meas", "cnot", "hadamard")
_Writer = Callable[[Numbers], list[Decimal]]


@dataclass(frozen=True, kw_only=True)
class LevelResult:
    """One level at one point.

    Attributes:
        max_error: The error probability of the worst logical gate.
        ratio_min: The least ratio of the independent Bell-error model to the computed one.
        ratio_max: The greatest such ratio: the paper's *independence quality*.
        likelihoods: By Pauli, for `prep`, `meas`, `cnot`, `hadamard`, `decode` and `decode_full`.
        probabilities: The same as probabilities, each with its `total` (`max` for `prep` and
            `meas`), and also the `cnot_marginal` of the paper's tables.
        purification_acceptance: The chance that each purification step accepts.
        gate_acceptance: The same for `meas` (in its worse basis), `cnot` and `hadamard`.
        purification_discard: The chance that each step rejects, accurate however small it is.
        gate_discard: The same for the gates.
    """

    level: int
    spectator: str
    max_error: Decimal
    ratio_min: Decimal
    ratio_max: Decimal
    failed: bool
    likelihoods: dict[str, dict[str, Decimal]]
    probabilities: dict[str, dict[str, Decimal]]
    purification_acceptance: tuple[Decimal, ...]
    gate_acceptance: dict[str, Decimal]
    purification_discard: tuple[Decimal, ...] = ()
    gate_discard: dict[str, Decimal] = field(default_factory=dict)

    @property
    def log10_max_error(self) -> float:
        """`max_error` in a form that a double can hold."""
        return float(self.max_error.log10(context()))

    @property
    def qubits(self) -> int:
        """The physical qubits in one logical qubit."""
        return 1 << 2 * self.level


@dataclass(frozen=True)
class PointResult:
    """The levels of one point, up to the first that fails."""

    levels: tuple[LevelResult, ...]

    @property
    def failed_at(self) -> int | None:
        """The level whose `max_error` is above 0.25, if there is one."""
        return self.levels[-1].level if self.levels[-1].failed else None

    @property
    def schedule(self) -> str:
        """The spectators that were used."""
        return "".join(level.spectator for level in self.levels)

    @property
    def unreliable_levels(self) -> list[LevelResult]:
        """The levels whose independence quality is above 100."""
        return [level for level in self.levels if level.ratio_max > UNRELIABLE_QUALITY]

    @property
    def unbounded_levels(self) -> list[LevelResult]:
        """The levels, short of failure, where the independent model understates some error."""
        return [x for x in self.levels if x.ratio_min < LEAST_BOUNDING_RATIO and not x.failed]

    def first_level_below(self, target: Decimal) -> LevelResult | None:
        """Find the fewest levels whose `max_error` is at most `target`."""
        return next((x for x in self.levels if x.max_error <= target and not x.failed), None)


def analyze(settings: Settings, *, progress: Progress = silent) -> PointResult:
    """Compute every level at the point that `settings` selects.

    >>> result = analyze(Settings(cnot="3%", prep="1%"))
    >>> f"{result.levels[-1].max_error:.2e}"
    '6.87e-8'
    """
    settings = resolve(settings)
    advance: Callable[..., Level]
    write: _Writer
    if settings.digits is None:
        physical = sweep.start([float(settings.cnot)], [float(settings.prep)], settings)
        advance, write = partial(sweep.advance, discards=True), Wide.to_decimals
    else:
        digits = Digits(settings.digits)
        rates = digits.array(settings.cnot), digits.array(settings.prep)
        physical = models.physical_models(*rates, settings, digits.number)
        advance, write = _advance_as_given, digits.to_decimals

    levels: list[Level] = []
    decoded: list[Decoded] = []
    for index, choice in enumerate(settings.schedule):
        below = levels[-1].models if levels else physical
        report = part(progress, index, settings.levels)
        level = advance(
            below, choice, cycles=settings.cycles, first_level=not levels, progress=report
        )
        levels.append(level)
        decoded.append(decode(level, physical, decoded[-1] if decoded else None))
        if level.failed[0]:
            break
    return PointResult(tuple(_describe(join(levels), join(decoded), write)))


def _advance_as_given(
    below: models.Models, choice: str, *, cycles: int, first_level: bool, progress: Progress
) -> Level:
    """Like `sweep.advance`, but stay in the arithmetic that `below` is in."""

    def build(spectator: str) -> Level:
        report = part(progress, "+0".index(spectator), 2) if choice == AUTO else progress
        return next_level(
            below, spectator, cycles=cycles, first_level=first_level, discards=True, progress=report
        )

    return with_choice(choice, build)


def _describe(levels: Level, decoded: Decoded, write: _Writer) -> Iterator[LevelResult]:
    """Write out a batch that has one level of the point in each of its places."""
    count = len(levels.is_plus)

    def by_level(array: Numbers) -> list[list[Decimal]]:
        numbers = write(array)
        return [numbers[index::count] for index in range(count)]

    def by_pauli(gate: str, model: Numbers) -> list[dict[str, Decimal]]:
        names = _ERRORS.get(gate, PAULIS["hadamard"])
        return [dict(zip(names, row, strict=True)) for row in by_level(model[1 : len(names) + 1])]

    gates = levels.models._asdict() | decoded._asdict()
    likelihoods = {gate: by_pauli(gate, model) for gate, model in gates.items()}
    with_marginal = gates | {"cnot_marginal": models.marginals(levels.models.cnot)}
    probabilities = {g: by_pauli(g, models.probabilities(m)) for g, m in with_marginal.items()}
    for gate, model in gates.items():
        one_basis = gate in ("prep", "meas")
        summary = models.worse_basis_error(model) if one_basis else models.total_error(model)
        for entries, value in zip(probabilities[gate], write(summary), strict=True):
            entries["max" if one_basis else "total"] = value

    worst = by_level(np.stack([levels.max_error, levels.fit.ratio_min, levels.fit.ratio_max]))
    steps, accepted = by_level(levels.step_acceptance), by_level(levels.gate_acceptance)
    rejected = by_level(levels.discards)
    for index, (max_error, ratio_min, ratio_max) in enumerate(worst):
        yield LevelResult(
            level=index + 1,
            spectator="+" if levels.is_plus[index] else "0",
            max_error=max_error,
            ratio_min=ratio_min,
            ratio_max=ratio_max,
            failed=bool(levels.failed[index]),
            likelihoods={gate: entries[index] for gate, entries in likelihoods.items()},
            probabilities={gate: entries[index] for gate, entries in probabilities.items()},
            purification_acceptance=tuple(steps[index]),
            gate_acceptance=dict(zip(_GATES, accepted[index], strict=True)),
            purification_discard=tuple(rejected[index][: -len(_GATES)]),
            gate_discard=dict(zip(_GATES, rejected[index][-len(_GATES) :], strict=True)),
        )
