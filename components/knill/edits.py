"""What each control does to the view, and what each shows of it."""

import base64
import math
from dataclasses import replace
from typing import Any

from components.knill.figures import marks
from components.knill.view import QUESTIONS, View
from components.shared.formatting import percent
from components.shared.maps.window import Window
from engine import EXAMPLES, NoiseShape
from engine.knill.grid import CNOT_RANGE, PREP_RANGE
from engine.knill.noise import UNIFORM
from engine.knill.settings import AUTO, CNOT, MAX_LEVELS, PREP
from engine.shared.parsing import plain
from engine.shared.ranges import Range

SLIDERS = {"cnot": (-5.0, -0.6), "prep": (-5.0, -0.7)}
"""The log10 of the rates at each slider's ends. Lower rates can be typed."""

_WIDEST = Window(*(Range(float(x.low), float(x.high)) for x in (CNOT_RANGE, PREP_RANGE)))


def can_reveal(view: View) -> bool:
    """Tell whether the selected point is off the map, and a wider map could show it."""
    point = marks.rates(view.settings)
    return not view.window.holds(point) and _WIDEST.holds(point)


def control_values(view: View) -> dict[str, Any]:
    """Say what each control shows, by its id."""
    settings = view.settings
    text = settings.to_text()
    rates = {"cnot": settings.cnot, "prep": settings.prep}
    return {
        **{name: percent(rate, None) for name, rate in rates.items()},
        **{
            f"{name}-slider": round(math.log10(max(float(rates[name]), 10**low)), 2)
            for name, (low, _) in SLIDERS.items()
        },
        "levels-slider": settings.levels,
        **{f"spectator-{n}": s for n, s in enumerate(_whole_schedule(view), start=1)},
        **{name: text[name] for name in ("levels", "cycles", "bias", "meas_ratio", "fit")},
        **{name: _range_text(getattr(view, name)) for name in ("cnot_range", "prep_range")},
        "question": view.question,
        "shading": view.shading,
        **{
            name: str(getattr(view, name))
            for name in ("resolution", "tab", "decoder", "gates", "degree", "network")
        },
        "level": "paper" if view.level == "paper" else str(view.map_level),
        "lines": list(view.lines),
        "digits": str(view.digits or ""),
        **{name: plain(getattr(view, name)) for name in ("target", "outer_target")},
        **{name: percent(getattr(view, name), None) for name in ("tolerance", "largest")},
        "input_error": "" if view.input_error is None else percent(view.input_error, None),
        "state_target": "" if view.state_target is None else plain(view.state_target),
    }


def apply_edit(view: View, name: str, value: Any) -> View:
    """Apply what the user did to one control, button or map. A bad entry raises `InputError`."""
    settings = view.settings
    match name.split("-"):
        case ["cnot" | "prep" as rate, "slider"]:
            highest = float({"cnot": CNOT, "prep": PREP}[rate].high)
            settings = settings.replace(**{rate: f"{min(10**value, highest):.3g}"})
        case ["levels"] | ["levels", "slider"]:
            settings = settings.replace(levels=value or "")
        case ["spectator", level]:
            schedule = list(_whole_schedule(view))
            schedule[int(level) - 1] = value
            chosen = "".join(schedule).rstrip(AUTO) or "auto"
            settings = settings.replace(spectators=chosen, levels=settings.levels)
        case ["spectators"]:
            settings = settings.replace(spectators=value, levels=settings.levels)
        case ["example"]:
            settings = EXAMPLES[int(value) - 1]
        case ["noise"]:
            shape = NoiseShape.from_json(base64.b64decode(value)) if value is not None else UNIFORM
            settings = settings.replace(noise=shape, bias=1)
        case ["point"]:
            marked = [*map(marks.rates, EXAMPLES), *marks.dots(*view.axes)]
            cnot, prep = view.window.clicked(tuple(value), marked)
            settings = settings.replace(cnot=cnot, prep=prep)
        case ["zoom"] if value is None:
            return replace(view, cnot_range=None, prep_range=None)
        case ["zoom"]:
            return _with_window(view, view.window.dragged(*value))
        case ["reveal"]:
            return _with_window(view, view.window.including(marks.rates(settings), _WIDEST))
        case ["both", "fits"]:
            return apply_edit(view, "lines", list({*view.lines} ^ {"both-fits"}))
        case ["question"]:
            return view if value == view.question else replace(view, tab=QUESTIONS[value][0])
        case ["pin"]:
            return replace(view, pinned=settings if value == "on" else None)
        case ["level"] if value == str(settings.levels):
            return replace(view, level="top")  # It then follows the number of levels.
        case _:
            text = ",".join(value) if isinstance(value, list) else str(value or "")
            return View.from_params(view.to_params() | {name: text})
    return replace(view, settings=settings)


def _whole_schedule(view: View) -> str:
    return view.settings.replace(levels=MAX_LEVELS).schedule


def _range_text(ends: Range | None) -> str:
    return f"{percent(ends.low, None)} to {percent(ends.high, None)}" if ends else ""


def _with_window(view: View, window: Window) -> View:
    """Give the map a range of its own on each axis that changes."""
    names = "cnot_range", "prep_range"
    changes = zip(names, window, view.window, strict=True)
    ranges = {name: str(new) for name, new, old in changes if new != old}
    return View.from_params(view.to_params() | ranges)
