"""What each control does to the view, and what each shows of it."""

import base64
import math
from dataclasses import replace
from typing import Any

import numpy as np

from components.figures.marks import MOST_DOTS
from components.formatting import percent
from components.view import View
from engine import EXAMPLES, NoiseShape
from engine.knill.grid import axes
from engine.knill.noise import UNIFORM
from engine.knill.settings import AUTO, CNOT, MAX_LEVELS, PREP
from engine.shared.parsing import plain

SLIDERS = {"cnot": (-5.0, -0.6), "prep": (-5.0, -0.7)}
"""The log10 of the rates at each slider's ends. Lower rates can be typed."""

_SNAP = 0.012
"""A click this near a marked point, as a fraction of the map, selects that very point."""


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
        **{name: text[name] for name in ("levels", "cycles", "bias", "meas_ratio")},
        **{
            name: str(getattr(view, name))
            for name in ("resolution", "page", "tab", "decoder", "gates", "degree", "network")
        },
        "level": "paper" if view.level == "paper" else str(view.map_level),
        "lines": list(view.lines),
        "digits": str(view.digits or ""),
        **{name: plain(getattr(view, name)) for name in ("target", "outer_target")},
        **{name: percent(getattr(view, name), None) for name in ("tolerance", "largest")},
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
            settings = settings.replace(**_clicked_rates(view, *value))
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


def _clicked_rates(view: View, cnot: float, prep: float) -> dict[str, float | str]:
    """Round a click to three digits, unless it is on one of the paper's examples or a grid dot."""
    columns, rows = axes(view.settings, view.resolution)
    marked = [(float(example.cnot), float(example.prep)) for example in EXAMPLES]
    if len(columns) <= MOST_DOTS:
        marked += [(x, y) for x in columns.tolist() for y in rows.tolist()]
    extent = np.log10([columns[-1] / columns[0], rows[-1] / rows[0]])
    distances = np.hypot(*((np.log10(marked) - np.log10([cnot, prep])) / extent).T)
    if distances.min() < _SNAP:
        return dict(zip(("cnot", "prep"), marked[distances.argmin()], strict=True))
    return {"cnot": f"{cnot:.3g}", "prep": f"{prep:.3g}"}
