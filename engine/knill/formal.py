"""The first level's Bell-pair likelihoods as polynomials: the paper's "formal" computation."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np

from engine.knill import pauli
from engine.knill.arithmetic.series import Parameter, Series, TailTooLargeError
from engine.knill.physics import bell
from engine.knill.physics.code import CODES, Code
from engine.knill.physics.models import physical_models
from engine.knill.point import analyze
from engine.knill.schedules import resolve
from engine.knill.settings import Settings
from engine.shared.display import Row, Tabular
from engine.shared.errors import InputError
from engine.shared.parsing import Limits, Typed, plain
from engine.shared.progress import Progress, silent

DEGREE = Limits("degree", "The degree", "2", "8")
LARGEST = Limits("largest", "The largest CNOT error", "1e-9", "0.25")

_BLOCK_CHECKS = 0b111111


@dataclass(frozen=True)
class FormalLikelihood(Tabular):
    """One syndrome's likelihood, as a function of the CNOT error probability `c`.

    Attributes:
        syndrome: Bit `i` is set if the pair's stabilizer `i` is flipped.
        min_weight: The fewest qubits whose errors can cause this syndrome.
        coefficients: The exact coefficients of `c**0`, `c**1`, ... up to the degree.
        tail: The dropped terms are at most `tail * c**(degree + 1)` in size, up to the largest `c`.
    """

    syndrome: int
    min_weight: int
    coefficients: tuple[Fraction, ...]
    tail: float

    @property
    def order(self) -> int | None:
        """The leading power of `c`, or `None` if it is above the degree."""
        return next((k for k, coefficient in enumerate(self.coefficients) if coefficient), None)

    @property
    def undetected(self) -> bool:
        """Whether this is a logical error that neither block's stabilizers notice."""
        return self.syndrome > 0 and not self.syndrome & _BLOCK_CHECKS

    def _flat(self) -> Iterator[Row]:
        about = {n: getattr(self, n) for n in ("syndrome", "min_weight", "undetected", "order")}
        yield about | {f"c{k}": x for k, x in enumerate(self.coefficients)} | {"tail": self.tail}


@dataclass(frozen=True, repr=False)
class FormalPair(Tabular):
    """`after[n][s]` is the likelihood of syndrome `s` after `n` purification cycles."""

    spectator: str
    stabilizers: tuple[str, ...]
    degree: int
    largest: Decimal
    after: tuple[tuple[FormalLikelihood, ...], ...]

    def _headline(self) -> Row:
        cycles = len(self.after) - 1
        return {"spectator": self.spectator, "cycles": cycles, "degree": self.degree}

    def _flat(self) -> Iterator[Row]:
        for cycles, likelihoods in enumerate(self.after):
            yield from ({"cycles": cycles} | row for x in likelihoods for row in x._flat())


def expand_pair(
    settings: Settings, *, degree: Typed = 4, largest: Typed = "0.001", progress: Progress = silent
) -> FormalPair:
    """Expand in the CNOT error `c`, with all other errors in the proportion that `settings` has.

    The bounds on the dropped terms hold for every `c` up to `largest`.
    """
    degree, largest = DEGREE.whole(degree), LARGEST.rate(largest)
    code = CODES[analyze(resolve(settings).replace(levels=1, digits=None)).schedule]
    slope = Fraction(settings.prep) / Fraction(settings.cnot)
    c = Parameter(degree, Fraction(largest), _clearing_scale(settings, slope)).variable()
    try:
        models = physical_models(c, c * slope, settings, Fraction)
        pairs = [bell.raw_pair(code, models)]
        for count, step in enumerate(bell.purify(pairs[0], code, models, settings.cycles), start=1):
            progress(count / (2 * settings.cycles))
            if count % 2 == 0:
                pairs.append(step.likelihoods)
    except TailTooLargeError:
        raise InputError(
            f"The dropped terms cannot be bounded up to a CNOT error of {plain(largest)}. "
            "Choose a smaller largest error, or a lower preparation error.",
            "largest",
        ) from None
    stabilizers = tuple(pauli.name(stabilizer, 8) for stabilizer in code.pair_stabilizers)
    after = tuple(_describe(pair, code) for pair in pairs)
    return FormalPair(code.spectator, stabilizers, degree, largest, after)


def _clearing_scale(settings: Settings, slope: Fraction) -> int:
    """Find a scale that makes every coefficient an integer, even after averaging two pairs."""
    c = Parameter(degree=1, largest=Fraction(0), scale=1).variable()
    prep, meas, cnot, _ = physical_models(c, c * slope, settings, Fraction)
    first_order = (x for model in (prep, meas, cnot) for x in model.scaled[1].flat)
    return 2 * math.lcm(*(x.denominator for x in first_order))


def _minimum_weights(code: Code) -> list[int]:
    errors = np.arange(4**8)
    weights = sum((errors >> 2 * qubit & 3) > 0 for qubit in range(8))
    least = np.full(256, 8)
    np.minimum.at(least, code.syndromes(pauli.generators(8), range(8)), weights)
    return [int(weight) for weight in least]


def _describe(pair: Series, code: Code) -> tuple[FormalLikelihood, ...]:
    unit = float(pair.parameter.largest ** (pair.parameter.degree + 1))
    tails = [0.0, *(pair.tail[1:, 0] / unit).tolist()]  # Syndrome 0 is exactly 1, by definition.
    return tuple(
        FormalLikelihood(syndrome, weight, tuple(pair[syndrome].coefficients()), tails[syndrome])
        for syndrome, weight in enumerate(_minimum_weights(code))
    )
