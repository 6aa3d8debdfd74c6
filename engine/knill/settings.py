"""The one record that says what to compute. It is checked when it is made."""

from dataclasses import dataclass, fields
from decimal import Decimal
from functools import cached_property
from typing import Any

from engine.knill.noise import UNIFORM, NoiseShape
from engine.shared.errors import InputError, quote
from engine.shared.parsing import EXACT, Limits, Typed, plain

AUTO = "a"
"""The letter in a schedule for a level that chooses its own spectator."""

FITS = PAPER, TIGHT = "paper", "tight"
"""The two ways to fit independent errors to a Bell pair's: meant as a bound, and an estimate."""

MODEL = ("cycles", "bias", "meas_ratio", "noise", "fit")
"""The settings that apply whatever the rates and the schedule."""

MAX_LEVELS = 16
MAX_SEARCHED_LEVELS = 10
_DEFAULT_LEVELS = 5

CNOT = Limits("cnot", "The CNOT error", "1e-9", "0.25")
PREP = Limits("prep", "The preparation error", "0", "0.2")
LEVELS = Limits("levels", "The number of levels", "1", str(MAX_LEVELS))
CYCLES = Limits("cycles", "The number of purification cycles", "1", "4")
BIAS = Limits("bias", "The bias", "1e-9", "1e9")
MEAS_RATIO = Limits("meas_ratio", "The measurement ratio", "0", "100")
DIGITS = Limits("digits", "The number of digits", "1", "200")


@dataclass(frozen=True, init=False, repr=False)
class Settings:
    """A physical error model and a scheme. The defaults are the paper's first example.

    Args:
        cnot: The probability that a CNOT errs. Numbers may be text, such as `"3%"`.
        prep: The probability that a preparation errs.
        spectators: `+`, `0` or `a` (automatic) for each level; or `"auto"`, or `"best"`.
        levels: Cuts the schedule short, or continues it automatically.
        cycles: Purification cycles, of two steps each.
        bias: A factor on the weights of the errors that hold nothing but Z.
        meas_ratio: The measurement error over the preparation error.
        noise: Relative weights of the CNOT's and the Hadamard's errors.
        digits: Significant digits for `analyze`, which otherwise has those of a double.
        fit: `"paper"`, which is meant to bound the Bell pair's errors; or `"tight"`, an estimate
            that leaves out the correlations between neighbouring gates.

    Raises:
        InputError: If a value is malformed or beyond the limits.

    >>> Settings(cnot="0.8 %", spectators="+0", levels=4).schedule
    '+0aa'
    """

    cnot: Decimal
    prep: Decimal
    spectators: str
    levels: int
    cycles: int
    bias: Decimal
    meas_ratio: Decimal
    noise: NoiseShape
    digits: int | None
    fit: str

    def __init__(
        self,
        *,
        cnot: Typed = "0.03",
        prep: Typed = "0.01",
        spectators: str = "+000+",
        levels: int | str | None = None,
        cycles: int | str = 2,
        bias: Typed = 1,
        meas_ratio: Typed = 1,
        noise: NoiseShape = UNIFORM,
        digits: int | str | None = None,
        fit: str = PAPER,
    ) -> None:
        spectators = _read_spectators(spectators)
        if levels is None:
            levels = _DEFAULT_LEVELS if spectators in ("auto", "best") else len(spectators)
        vars(self).update(
            cnot=CNOT.rate(cnot),
            prep=PREP.rate(prep),
            spectators=spectators,
            levels=LEVELS.whole(levels),
            cycles=CYCLES.whole(cycles),
            bias=BIAS.number(bias),
            meas_ratio=MEAS_RATIO.number(meas_ratio),
            noise=noise,
            digits=None if digits is None else DIGITS.whole(digits),
            fit=_read_fit(fit),
        )
        self._check_together()

    def __repr__(self) -> str:
        """Give the rates, the schedule, and whatever else differs from the default."""
        usual = Settings(spectators=self.spectators).to_text() | {"spectators": None}
        usual |= {"cnot": None, "prep": None}
        given = {name: repr(text) for name, text in self.to_text().items() if text != usual[name]}
        if "noise" in given:
            given["noise"] = f"NoiseShape.from_json({given['noise']})"
        return f"Settings({', '.join(f'{name}={text}' for name, text in given.items())})"

    def _check_together(self) -> None:
        if self.meas > Decimal(PREP.high):
            raise InputError(
                f"The measurement error must be at most {PREP.high}, but the measurement ratio "
                f"times the preparation error is {self.meas:.4g}.",
                "meas_ratio",
                "prep",
            )
        if self.spectators == "best" and self.levels > MAX_SEARCHED_LEVELS:
            raise InputError(
                f"The best schedule can be searched for up to {MAX_SEARCHED_LEVELS} levels, "
                f"not {self.levels}. Use auto for more.",
                "spectators",
                "levels",
            )
        if not isinstance(self.noise, NoiseShape):
            raise InputError("The noise must be a NoiseShape.", "noise")
        if self.fit not in self.possible_fits:
            absent = self.noise.absent
            raise InputError(
                f"The noise shape leaves the CNOT's {' and '.join(absent)} marginal at zero. The "
                "paper's fit ranks errors by the X, Y and Z marginals, and bounds nothing without "
                f"all three. Use the tight fit, or give weight to a Pauli such as {absent[0]}I.",
                "noise",
                "fit",
            )
        try:
            self.biased_noise  # noqa: B018
        except InputError as error:
            raise InputError(f"With this bias: {error}", "bias", "noise") from None

    @property
    def possible_fits(self) -> tuple[str, ...]:
        """The fits that can take this noise shape."""
        return (TIGHT,) if self.noise.absent else FITS

    @property
    def meas(self) -> Decimal:
        """The probability that a measurement errs."""
        return EXACT.multiply(self.meas_ratio, self.prep)

    @property
    def highest_prep(self) -> float:
        """The largest preparation error that keeps the measurement error within its limit too."""
        return float(Decimal(PREP.high) / max(self.meas_ratio, Decimal(1)))

    @cached_property
    def biased_noise(self) -> NoiseShape:
        """The noise shape with the bias applied."""
        return self.noise if self.bias == 1 else self.noise.biased(self.bias)

    @property
    def schedule(self) -> str:
        """`+`, `0` or `a` for each level."""
        if self.spectators == "best":
            raise ValueError("the best schedule has to be searched for first")
        chosen = "" if self.spectators == "auto" else self.spectators
        return chosen.ljust(self.levels, AUTO)[: self.levels]

    def replace(self, **changes: Any) -> "Settings":
        """Copy with changes. A new schedule brings its own length, unless `levels` is given."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        if _read_spectators(changes.get("spectators", "auto")) not in ("auto", "best"):
            del values["levels"]
        return Settings(**values | changes)

    def to_text(self) -> dict[str, str]:
        """Write each setting exactly, and in one way only: for links and cache keys."""
        return {
            "cnot": plain(self.cnot),
            "prep": plain(self.prep),
            "spectators": self.spectators,
            "levels": str(self.levels),
            "cycles": str(self.cycles),
            "bias": plain(self.bias),
            "meas_ratio": plain(self.meas_ratio),
            "noise": "" if self.noise == UNIFORM else self.noise.to_json(),
            "digits": str(self.digits or ""),
            "fit": self.fit,
        }


def _read_fit(given: str) -> str:
    if (text := str(given).strip().lower()) not in FITS:
        raise InputError(f"The fit must be {' or '.join(FITS)}, not {quote(given)}.", "fit")
    return text


def _read_spectators(given: str) -> str:
    text = str(given).strip().lower()
    if text not in ("auto", "best") and (not text or text.strip("+0" + AUTO)):
        raise InputError(
            f"The spectators must be auto, best, or a + or 0 for each level, such as +000+; "
            f"not {quote(given)}.",
            "spectators",
        )
    if len(text) > MAX_LEVELS:
        message = f"A schedule can have up to {MAX_LEVELS} levels, not {len(text)}."
        raise InputError(message, "spectators")
    return text


EXAMPLES = (
    Settings(cnot="0.03", prep="0.01", spectators="+000+"),
    Settings(cnot="0.008", prep="0.002", spectators="+00"),
)
"""The paper's two examples."""
