"""What the pages about Knill's scheme show, as one record. It is part of the URL."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import Decimal
from typing import Any

from cache import Results
from components.shared.maps.window import Window
from components.shared.params import (
    PIN,
    Params,
    one_of,
    option,
    or_none,
    range_within,
    read_options,
    readers,
    write_options,
)
from engine import Distillation, Grid, InputError, NoiseShape, Settings
from engine.distillation.results import INPUT_ERROR, TARGET
from engine.knill.formal import DEGREE, LARGEST
from engine.knill.grid import CNOT_RANGE, PREP_RANGE, Floats, Resolution, axes, read_resolution
from engine.knill.script import EXAMPLE_SCRIPT, read_script
from engine.knill.settings import DIGITS, MAX_LEVELS
from engine.knill.standard import DECODERS, GATES, OUTER_TARGET, TOLERANCE
from engine.shared.parsing import Limits, plain
from engine.shared.ranges import Range

POINT = tuple(f.name for f in fields(Settings) if f.name != "digits")
"""The settings that matter to a point."""
SCHEME = tuple(name for name in POINT if name not in ("cnot", "prep"))
"""The settings that matter to a whole map."""
PINNED = tuple(PIN + name for name in POINT)
GRID = ("resolution", "cnot_range", "prep_range")
"""What chooses the points of a map's grid."""
DISTILLATION = ("input_error", "state_target", "decoder")
"""What distillation is asked, beyond the point."""
QUESTIONS = {
    "how-good": ("tables", "errors"),
    "why": ("budget", "orders"),
    "limits": ("ray", "threshold", "bias"),
    "trust": ("check", "independence"),
    "price": ("cost", "schedule", "standard", "distill"),
}
"""The tabs, under the question that they answer."""
TABS = tuple(tab for tabs in QUESTIONS.values() for tab in tabs)
LINES = ("threshold", "break-even", "both-fits", "threshold-only")

_LEVEL = Limits("level", "The map's level", "1", str(MAX_LEVELS))
_TARGET = Limits("target", "The target error", "1e-1000000", "0.25")


def _read_level(text: str) -> int | str:
    return text if text in ("top", "paper") else _LEVEL.whole(text)


def _read_lines(text: str) -> tuple[str, ...]:
    chosen = {one_of("lines", *LINES, "none")(line.strip()) for line in text.split(",") if line}
    return tuple(line for line in LINES if line in chosen)


@dataclass(frozen=True)
class View:
    """The settings, those pinned for comparison, and how to present them.

    A link leaves out whatever has its default, so these defaults must never change.
    """

    settings: Settings = field(default_factory=Settings)
    """Without `digits`: only the tables use those."""
    pinned: Settings | None = None

    digits: int | None = option(or_none(DIGITS.whole), "")
    resolution: Resolution = option(read_resolution, "paper")
    level: int | str = option(_read_level, "top")
    lines: tuple[str, ...] = option(_read_lines, "threshold")
    tab: str = option(one_of("tab", *TABS), "tables")
    target: Decimal = option(_TARGET.rate, "1e-12")
    tolerance: Decimal = option(TOLERANCE.rate, "0.11")
    gates: int = option(GATES.whole, "100")
    outer_target: Decimal = option(OUTER_TARGET.rate, "1e-4")
    decoder: str = option(one_of("decoder", *DECODERS), "decode")
    degree: int = option(DEGREE.whole, "4")
    largest: Decimal = option(LARGEST.rate, "0.001")
    network: str = option(read_script, EXAMPLE_SCRIPT)
    shading: str = option(one_of("shading", "refined", "plain"), "refined")
    cnot_range: Range | None = option(range_within(CNOT_RANGE), "")
    prep_range: Range | None = option(range_within(PREP_RANGE), "")
    input_error: Decimal | None = option(or_none(INPUT_ERROR.rate), "")
    state_target: Decimal | None = option(or_none(TARGET.rate), "")

    def __post_init__(self) -> None:
        for settings in (self.settings, self.pinned):
            if settings and self.prep_range:
                axes(settings, 2, None, self.prep_range)  # Refuses a range that is out of reach.

    @property
    def axes(self) -> tuple[Floats, Floats]:
        """The CNOT and preparation errors of the map's grid."""
        return axes(self.settings, self.resolution, self.cnot_range, self.prep_range)

    @property
    def window(self) -> Window:
        """The rates that the map spans."""
        return Window.spanning(*self.axes)

    @property
    def zoomed(self) -> bool:
        """Whether the map has ranges of its own."""
        return bool(self.cnot_range or self.prep_range)

    @property
    def range_labels(self) -> list[str]:
        """The map's own ranges, for the name of a file."""
        ranges = {"x": self.cnot_range, "y": self.prep_range}
        return [f"{name}{ends.low:.6g}to{ends.high:.6g}" for name, ends in ranges.items() if ends]

    @property
    def question(self) -> str:
        """The question that the open tab answers."""
        return next(question for question, tabs in QUESTIONS.items() if self.tab in tabs)

    def grid(self, results: Results, settings: Settings | None = None) -> Grid:
        """Compute the map's grid, for the view's own settings or for others."""
        where = self.resolution, self.cnot_range, self.prep_range
        return results.grid(settings or self.settings, *where)

    def distillation(self, results: Results) -> Distillation:
        """Distil at the selected point."""
        return results.distillation(
            self.settings,
            input_error=self.input_error,
            target=self.state_target,
            decoder=self.decoder,
        )

    @property
    def precise(self) -> Settings:
        """The settings, with the digits that the tables ask for."""
        return self.settings.replace(digits=self.digits)

    @property
    def map_level(self) -> int:
        """The level of the large map."""
        top = self.settings.levels
        return min(self.level, top) if isinstance(self.level, int) else top

    def require_level(self) -> None:
        """Refuse a level above the top one, where the page would show the top one instead."""
        if isinstance(self.level, int) and self.level > (top := self.settings.levels):
            raise InputError(f"There is no level {self.level}: the schedule has {top}.", "level")

    def resolved(self, results: Results) -> "View":
        """Replace the spectators `best` with the schedules that they stand for."""
        pinned = self.pinned and results.resolve(self.pinned)
        return replace(self, settings=results.resolve(self.settings), pinned=pinned)

    @classmethod
    def from_params(cls, params: Mapping[str, str]) -> "View":
        """Read parameters. An `InputError` lists the ones at fault in its `fields`."""
        for name in params:
            if name not in readers(cls) and name.removeprefix(PIN) not in POINT:
                raise InputError("There is no such parameter.", name)
        pinned = _read_settings(params, PIN) if any(p.startswith(PIN) for p in params) else None
        return cls(_read_settings(params, ""), pinned, **read_options(cls, params))

    def to_params(self) -> Params:
        """Write whatever differs from the default."""
        params = _write_settings(self.settings)
        if self.pinned:
            pinned = {"cnot": plain(self.pinned.cnot)} | _write_settings(self.pinned)
            params |= {PIN + name: text for name, text in pinned.items()}
        return params | write_options(self)


def _read_settings(params: Mapping[str, str], prefix: str) -> Settings:
    given: dict[str, Any] = {n: params[prefix + n] for n in POINT if prefix + n in params}
    try:
        if "noise" in given:
            given["noise"] = NoiseShape.from_json(given["noise"])
        return Settings(**given)
    except InputError as error:
        raise InputError(str(error), *(prefix + name for name in error.fields)) from None


def _write_settings(settings: Settings) -> Params:
    implied = Settings(spectators=settings.spectators).levels
    defaults = Settings().to_text() | {"levels": str(implied)}
    return {name: text for name, text in settings.to_text().items() if text != defaults[name]}
