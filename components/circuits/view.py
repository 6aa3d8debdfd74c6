"""What the Circuits page shows, as one record. It is part of the URL."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from components.circuits.chosen import ALL_KINDS, KINDS, MODEL_RATE, ChosenCircuit, clean_name
from components.circuits.gallery import FIRST, GALLERY, example_text
from components.circuits.wording import reworded
from components.shared.maps.window import Window
from components.shared.packing import pack, unpack
from components.shared.params import (
    PIN,
    Params,
    one_of,
    option,
    range_within,
    read_options,
    readers,
    write_options,
)
from engine import InputError
from engine.circuits.options import SEED, TARGET, CircuitOptions
from engine.circuits.reading.completion import NOMINAL_RATE
from engine.shared.parsing import Limits
from engine.shared.ranges import Range

LONGEST_LINK = 8000
"""Characters of a query. Common proxies refuse a longer request line."""
LEFT_OUT = "too-long"
"""Stands in a link for a circuit that does not fit."""
TABS = ("tables", "budget", "failures", "detectors", "discarding", "scaling", "target", "sample")
SORTS = ("index", "fires", "accepted", "wrong")
"""What the detectors can be sorted by. A minus sign puts the largest first."""
SHOTS = ("1e5", "1e6", "1e7", "1e8")
GO, STOP = "yes", "no"

AXES = {
    "two_qubit": Limits("two_qubit_range", "The two-qubit range", "1e-30", "0.75"),
    "one_qubit": Limits("one_qubit_range", "The one-qubit range", "1e-30", "0.75"),
    "scale": Limits("scale_range", "The range of scales", "1e-30", "1e30"),
    MODEL_RATE: Limits("rate_range", "The range of the model's rate", "1e-30", "0.75"),
}
"""What a figure can have along an axis, and how far."""

TEXT = ("example", "circuit")
NOISE = (*KINDS, "scale", MODEL_RATE)
_READING = ("postselect", "gauge", "noise_model", "max_discard")
_AS_TEXT = tuple(name for name in (*NOISE, *_READING) if name != "gauge")
_CHOICE = (*TEXT, "name", *NOISE, *_READING)
_PINNED = tuple(PIN + name for name in _CHOICE)
_BEFORE = "before_"
_POINT = (*TEXT, *NOISE, *_READING)
_RANGES = tuple(limits.field for limits in AXES.values())
TASKS = {
    "plan": (*TEXT, *_READING, *_PINNED),
    "answer": (*_POINT, *_PINNED),
    "map": (*TEXT, *_READING, *_PINNED, *_RANGES, "grid"),
    "curve": (*TEXT, *_READING, *_PINNED, *_RANGES),
    "scaling": (*TEXT, *KINDS, *_READING, *_PINNED, "scale_range"),
    "budget": _POINT,
    "sample": (*_POINT, "shots"),
    "faults": (*_POINT, "faults"),
    "detectors": _POINT,
    "discarding": (*(name for name in _POINT if name != "max_discard"), *_PINNED),
    "target": (*TEXT, *ALL_KINDS, *_READING, "wanted_error"),
}
"""The pieces of work that can wait for a go-ahead or be cancelled, and what each depends on."""
PRIVATE = ("seed", *(f"go_{task}" for task in TASKS), *(_BEFORE + x for x in _CHOICE))
"""What one visitor has asked to run, or can undo. A link lacks it, and starts no long work."""

_GRID = Limits("grid", "The grid's points per side", "3", "128")
_FAULTS = Limits("faults", "The number of failing sets", "1", "100")
_MARK = Limits("mark", "The number of the marked set", "0", "100")
_WANTED = Limits("wanted_error", "The wanted error", TARGET.low, TARGET.high)


def _read_grid(text: str) -> int | str:
    return text if text == "auto" else _GRID.whole(text)


def example(name: str) -> ChosenCircuit:
    """Take a circuit from the gallery."""
    text = example_text(one_of("example", *GALLERY)(name))
    return ChosenCircuit(text, name=GALLERY[name].title, example=name)


@dataclass(frozen=True)
class CircuitView:
    """A circuit, one pinned for comparison, and how to present them.

    A link leaves out whatever has its default, so these defaults must never change.

    Attributes:
        grid: The map's points per side, or `"auto"` for as many as are quick.
        show: The open tab.
        seed: That of the sample on show. With 0, none has been asked for.
        decisions: `GO` or `STOP`, for each of the `TASKS` that the visitor has ruled on.
        faults: How many failing sets are listed.
        failing: Whether they are listed as `"groups"`, or as single `"sets"`.
        mark: The number of the one that is marked, from 1. With 0, none is.
        sort: The order of the detectors, from `SORTS`.
        against: What the error is traded against.
        before: The circuit whose text was last replaced by itself as analysed.
    """

    circuit: ChosenCircuit = field(default_factory=lambda: example(FIRST))
    pinned: ChosenCircuit | None = None
    two_qubit_range: Range | None = option(range_within(AXES["two_qubit"]), "")
    one_qubit_range: Range | None = option(range_within(AXES["one_qubit"]), "")
    scale_range: Range | None = option(range_within(AXES["scale"]), "")
    grid: int | str = option(_read_grid, "auto")
    show: str = option(one_of("show", *TABS), "tables")
    shots: str = option(one_of("shots", *SHOTS), "1e6")
    seed: int = option(SEED.whole, "0")
    decisions: tuple[tuple[str, str], ...] = ()
    rate_range: Range | None = option(range_within(AXES[MODEL_RATE]), "")
    faults: int = option(_FAULTS.whole, "10")
    failing: str = option(one_of("failing", "groups", "sets"), "groups")
    mark: int = option(_MARK.whole, "0")
    sort: str = option(one_of("sort", *SORTS, *(f"-{name}" for name in SORTS)), "index")
    against: str = option(one_of("against", "discard", "attempts"), "discard")
    wanted_error: Decimal = option(_WANTED.rate, "1e-9")
    before: ChosenCircuit | None = None

    @property
    def axes(self) -> tuple[str, ...]:
        """What the main figure is drawn over: two rates for a map, or one axis for a curve."""
        return self.circuit.outline.kinds or ("scale",)

    @property
    def has_map(self) -> bool:
        """Whether the main figure is a map."""
        return len(self.axes) == len(KINDS)

    @property
    def tabs(self) -> tuple[str, ...]:
        """The tabs on offer. Where the main figure is a curve, no tab repeats it."""
        return tuple(tab for tab in TABS if self.has_map or tab != "scaling")

    @property
    def tab(self) -> str:
        """The tab that is open."""
        return self.show if self.show in self.tabs else TABS[0]

    @property
    def shows_mark(self) -> bool:
        """Whether a failing set is marked in the text and on the timeline."""
        return bool(self.mark) and self.tab == "failures"

    @property
    def window(self) -> Window:
        """The rates that the map spans."""
        return Window(*map(self.span, KINDS))

    def axes_of(self, figure: str) -> tuple[str, ...]:
        """Tell what a figure is drawn over. A curve of a circuit that has a map takes the scale."""
        if figure == "scaling" or (figure == "curve" and self.has_map):
            return ("scale",)
        return () if figure in ("budget", "discard", "attempts") else self.axes

    def chosen_span(self, axis: str) -> Range | None:
        """Give the range that the user chose for an axis."""
        chosen: Range | None = getattr(self, AXES[axis].field)
        return chosen

    def span(self, axis: str) -> Range:
        """Give an axis's range: the user's, or else one around the file's own noise."""
        if chosen := self.chosen_span(axis):
            return chosen
        if axis == "scale":
            noisiest = float(max(map(self.circuit.rate, ALL_KINDS))) or 1
            return Range(0.01, max(1, min(100, _round_down(0.5 / noisiest))))
        own = [float(rate) for rate in self.circuit.outline.rates.values()] or [0.01]
        low = 10.0 ** math.floor(math.log10(min(own)) - 1 + 1e-9)
        high = min(max(_round_down(10 * max(own)), 0.03), 0.5 if max(own) <= 0.5 else 0.75)
        return Range(min(max(low, float(AXES[axis].low)), 1e-4), high)

    @classmethod
    def from_params(cls, params: Mapping[str, str]) -> "CircuitView":
        """Read parameters. An `InputError` lists the ones at fault in its `fields`."""
        options = read_options(cls, params)
        decisions = tuple(
            (task, one_of(name, GO, STOP)(params[name]))
            for task in TASKS
            if (name := f"go_{task}") in params
        )
        pinned, before = (
            _read_circuit(params, prefix) if any(prefix + x in params for x in TEXT) else None
            for prefix in (PIN, _BEFORE)
        )
        return cls(_read_circuit(params, ""), pinned, **options, decisions=decisions, before=before)

    def to_params(self) -> Params:
        """Write whatever differs from the default. The long parts come last."""
        params = {f"go_{task}": decision for task, decision in self.decisions}
        params |= write_options(self)
        params |= _write_circuit(self.circuit)
        if self.circuit.example == FIRST:
            del params["example"]
        for prefix, other in ((PIN, self.pinned), (_BEFORE, self.before)):
            if other:
                params |= {prefix + name: text for name, text in _write_circuit(other).items()}
        return params


PARAMETERS = frozenset((*_CHOICE, *_PINNED, *readers(CircuitView), *PRIVATE))


def for_link(params: Params, length: Callable[[Params], int]) -> Params:
    """Keep what belongs in a link. If it is too long, the longer circuit goes first."""
    kept = {name: text for name, text in params.items() if name not in PRIVATE}
    circuits = [name for name in ("circuit", PIN + "circuit") if name in kept]
    for name in sorted(circuits, key=lambda name: -len(kept[name])):
        if length(kept) > LONGEST_LINK:
            prefix = name.removesuffix("circuit")  # Its options would only mislead without it.
            gone = {prefix + each for each in _CHOICE}
            kept = {key: text for key, text in kept.items() if key not in gone} | {name: LEFT_OUT}
    return kept


def _round_down(number: float) -> float:
    exponent = math.floor(math.log10(number) + 1e-9)
    lead = max(lead for lead in (1, 2, 3, 5) if lead <= number / 10.0**exponent + 1e-6)
    return float(f"{lead}e{exponent}")


def _read_circuit(params: Mapping[str, str], prefix: str) -> ChosenCircuit:
    given = {name: params[prefix + name] for name in _CHOICE if prefix + name in params}
    chosen: dict[str, Any] = {n: given[n] for n in _AS_TEXT if n in given}
    if "noise_model" in chosen:
        chosen.setdefault(MODEL_RATE, NOMINAL_RATE)
    try:
        chosen["gauge"] = one_of("gauge", "yes", "no")(given.get("gauge", "no")) == "yes"
        options = CircuitOptions(**chosen)
        if given.get("circuit") == LEFT_OUT:
            raise InputError("It was too long for a link: ask its sender for the file.")
        if "circuit" in given:
            return ChosenCircuit(
                unpack(given["circuit"]), options, clean_name(given.get("name", ""))
            )
        return example(given.get("example", FIRST)).at(**chosen)
    except InputError as error:
        raise reworded(error, prefix) from None


def _write_circuit(circuit: ChosenCircuit) -> Params:
    given, defaults = circuit.options.to_text(), CircuitOptions().to_text()
    params = {name: given[name] for name in _AS_TEXT if given[name] != defaults[name]}
    if circuit.options.gauge:
        params["gauge"] = "yes"
    if circuit.example:
        return {"example": circuit.example} | params
    return (
        params | ({"name": circuit.name} if circuit.name else {}) | {"circuit": pack(circuit.text)}
    )
