"""Everything about one pair of error rates, level by level."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from engine import sweep
from engine.arithmetic.arrays import Numbers
from engine.arithmetic.decimals import context
from engine.arithmetic.digits import Digits
from engine.arithmetic.wide import Wide
from engine.noise import PAULIS
from engine.physics import models
from engine.physics.level import Level, decode, next_level, with_choice
from engine.progress import Progress, part, silent
from engine.schedules import resolve
from engine.settings import AUTO, Settings

UNRELIABLE_QUALITY = 100
"""The paper distrusts its heuristic where `ratio_max` is above this."""
LEAST_BOUNDING_RATIO = 0.999
"""Where `ratio_min` is below this, the independent model does not bound the computed one."""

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
    return PointResult(tuple(_levels(resolve(settings), progress)))


def _levels(settings: Settings, progress: Progress) -> Iterator[LevelResult]:
    write: _Writer
    advance: Callable[..., Level]
    if settings.digits is None:
        physical = sweep.start([float(settings.cnot)], [float(settings.prep)], settings)
        advance, write = sweep.advance, Wide.to_decimals
    else:
        digits = Digits(settings.digits)
        rates = digits.array(settings.cnot), digits.array(settings.prep)
        physical = models.physical_models(*rates, settings, digits.number)
        advance, write = _advance_as_given, digits.to_decimals

    below, decode_full = physical, None
    for index, choice in enumerate(settings.schedule):
        report = part(progress, index, settings.levels)
        level = advance(
            below, choice, cycles=settings.cycles, first_level=index == 0, progress=report
        )
        published, decode_full = decode(level.code, level.fit.block, physical, decode_full)
        result = _describe(
            index + 1, level, {"decode": published, "decode_full": decode_full}, write
        )
        yield result
        if result.failed:
            return
        below = level.models


def _advance_as_given(
    below: models.Models, choice: str, *, cycles: int, first_level: bool, progress: Progress
) -> Level:
    """Like `sweep.advance`, but stay in the arithmetic that `below` is in."""

    def build(spectator: str) -> Level:
        report = part(progress, "+0".index(spectator), 2) if choice == AUTO else progress
        return next_level(below, spectator, cycles=cycles, first_level=first_level, progress=report)

    return with_choice(choice, build)


def _describe(
    number: int, level: Level, decoded: dict[str, Numbers], write: _Writer
) -> LevelResult:
    def by_pauli(gate: str, model: Numbers) -> dict[str, Decimal]:
        names = {"prep": "XZ", "meas": "XZ", "cnot": PAULIS["cnot"]}.get(gate, PAULIS["hadamard"])
        return dict(zip(names, write(model[1 : len(names) + 1]), strict=True))

    def summed_up(gate: str, model: Numbers) -> dict[str, Decimal]:
        if gate in ("prep", "meas"):
            return {"max": write(models.worse_basis_error(model))[0]}
        return {"total": write(models.total_error(model))[0]}

    gates = level.models._asdict() | decoded
    probabilities = {
        gate: by_pauli(gate, models.probabilities(model)) | summed_up(gate, model)
        for gate, model in gates.items()
    }
    marginals = models.probabilities(models.marginals(level.models.cnot))
    probabilities["cnot_marginal"] = by_pauli("cnot_marginal", marginals)
    acceptances = zip(("meas", "cnot", "hadamard"), write(level.gate_acceptance), strict=True)
    return LevelResult(
        level=number,
        spectator=level.code.spectator,
        max_error=write(level.max_error)[0],
        ratio_min=write(level.fit.ratio_min)[0],
        ratio_max=write(level.fit.ratio_max)[0],
        failed=bool(level.failed[0]),
        likelihoods={gate: by_pauli(gate, model) for gate, model in gates.items()},
        probabilities=probabilities,
        purification_acceptance=tuple(write(level.step_acceptance)),
        gate_acceptance=dict(acceptances),
    )
