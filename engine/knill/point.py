"""Everything about one pair of error rates, level by level."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal, DivisionByZero, localcontext

import numpy as np

from engine.knill.arithmetic.arrays import Numbers, join
from engine.knill.ascent import Writer, ascend
from engine.knill.noise import PAULIS
from engine.knill.physics import independent, models
from engine.knill.physics.level import Decoded, Level, decode
from engine.knill.settings import PAPER, Settings
from engine.shared.decimals import context
from engine.shared.display import Row, Tabular
from engine.shared.progress import Progress, silent

UNRELIABLE_QUALITY = 100
"""The paper distrusts its heuristic where the independence quality is above this."""
LEAST_BOUNDING_RATIO = 0.999
"""Where `ratio_min` is below this, the paper's fit does not bound the computed one."""

_ERRORS = {"prep": "XZ", "meas": "XZ", "cnot": PAULIS["cnot"]}
_GATES = ("meas", "cnot", "hadamard")
_COLUMNS = ("level", "spectator", "qubits", "max_error", "log10_max_error", "quality", "failed")


@dataclass(frozen=True, kw_only=True, repr=False)
class LevelResult(Tabular):
    """One level at one point.

    Attributes:
        max_error: The error probability of the worst logical gate.
        ratio_min: The least ratio of the independent Bell-error model to the computed one.
        ratio_max: The greatest such ratio.
        likelihoods: By Pauli, for `prep`, `meas`, `cnot`, `hadamard`, `decode` and `decode_full`.
        probabilities: The same as probabilities, each with its `total` (`max` for `prep` and
            `meas`), and also the `cnot_marginal` of the paper's tables.
        purification_acceptance: The chance that each purification step accepts.
        gate_acceptance: The same for `meas` (in its worse basis), `cnot` and `hadamard`.
        purification_discard: The chance that each step rejects, accurate however small it is.
        gate_discard: The same for the gates.
        fit: Which fit made the independent model.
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
    fit: str = PAPER

    @property
    def quality(self) -> Decimal:
        """The *independence quality*: the factor by which the fit misses most. 1 is perfect."""
        with localcontext(context(max(17, len(self.ratio_min.as_tuple().digits)))) as digits:
            digits.traps[DivisionByZero] = False  # It is infinite if the fit rules an error out.
            return Decimal(independent.quality(self.fit, self.ratio_min, self.ratio_max))

    @property
    def log10_max_error(self) -> float:
        """`max_error` in a form that a double can hold."""
        return float(self.max_error.log10(context()))

    @property
    def qubits(self) -> int:
        """The physical qubits in one logical qubit."""
        return 1 << 2 * self.level

    def _headline(self) -> Row:
        return {name: getattr(self, name) for name in ("level", "spectator", "max_error", "failed")}

    def _flat(self) -> Iterator[Row]:
        for gate, likelihoods in self.likelihoods.items():
            for name, likelihood in likelihoods.items():
                error = {"likelihood": likelihood, "probability": self.probabilities[gate][name]}
                yield {"level": self.level, "gate": gate, "pauli": name} | error


@dataclass(frozen=True, repr=False)
class PointResult(Tabular):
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
        return [level for level in self.levels if level.quality > UNRELIABLE_QUALITY]

    @property
    def unbounded_levels(self) -> list[LevelResult]:
        """The levels, short of failure, where the paper's fit understates some error."""
        meant_to_bound = (x for x in self.levels if x.fit == PAPER and not x.failed)
        return [x for x in meant_to_bound if x.ratio_min < LEAST_BOUNDING_RATIO]

    def first_level_below(self, target: Decimal) -> LevelResult | None:
        """Find the fewest levels whose `max_error` is at most `target`."""
        return next((x for x in self.levels if x.max_error <= target and not x.failed), None)

    def _headline(self) -> Row:
        top = self.levels[-1]
        return {"schedule": self.schedule, "max_error": top.max_error, "failed_at": self.failed_at}

    def _flat(self) -> Iterator[Row]:
        return ({name: getattr(level, name) for name in _COLUMNS} for level in self.levels)


def analyze(settings: Settings, *, progress: Progress = silent) -> PointResult:
    """Compute every level at the point that `settings` selects.

    >>> result = analyze(Settings(cnot="3%", prep="1%"))
    >>> f"{result.levels[-1].max_error:.2e}"
    '6.87e-8'
    """
    physical, levels, write = ascend(settings, progress, discards=True)
    decoded: list[Decoded] = []
    for level in levels:
        decoded.append(decode(level, physical, decoded[-1] if decoded else None))
    return PointResult(tuple(_describe(join(levels), join(decoded), write, settings.fit)))


def _describe(levels: Level, decoded: Decoded, write: Writer, fit: str) -> Iterator[LevelResult]:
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
            fit=fit,
        )
