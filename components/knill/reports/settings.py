"""Settings in words, and in the names of files."""

import hashlib
import re

from components.shared.formatting import count, percent
from engine import Settings
from engine.knill.noise import UNIFORM
from engine.knill.settings import PAPER, TIGHT
from engine.shared.decimals import context
from engine.shared.parsing import plain

FIT_NAMES = {PAPER: "paper's fit", TIGHT: "tight fit"}


def noise_label(settings: Settings) -> str:
    """Name a custom noise shape by a short hash, which tells two shapes apart."""
    return hashlib.sha256(settings.noise.to_json().encode()).hexdigest()[:6]


def describe_noise(settings: Settings) -> str:
    """List a custom noise shape's weights."""
    gates = {"CNOT": settings.noise.cnot, "Hadamard": settings.noise.hadamard}
    return "; ".join(
        f"{gate} weights " + ", ".join(f"{name} {plain(weight)}" for name, weight in weights)
        for gate, weights in gates.items()
    )


def describe(settings: Settings, *, rates: bool = True, schedule: bool = True) -> str:
    """Describe settings in a line. What is as in the paper goes without saying, bar the cycles."""
    parts = []
    if rates:
        parts += [f"CNOT {percent(settings.cnot, 6)}", f"preparation {percent(settings.prep, 6)}"]
    if schedule:
        automatic = settings.spectators in ("auto", "best")
        chosen = (
            f"{settings.spectators} ({count(settings.levels, 'level')})"
            if automatic
            else settings.schedule
        )
        parts.append(f"spectators {chosen}")
    parts.append(count(settings.cycles, "purification cycle"))
    if settings.bias != 1:
        parts.append(f"bias {plain(settings.bias)}")
    if settings.meas_ratio != 1:
        parts.append(f"measurement ratio {plain(settings.meas_ratio)}")
    if settings.noise != UNIFORM:
        parts.append(f"noise shape {noise_label(settings)}")
    if settings.fit != PAPER:
        parts.append(FIT_NAMES[settings.fit])
    return ", ".join(parts)


def file_stem(kind: str, settings: Settings, *details: str) -> str:
    """Name an export after its inputs.

    >>> file_stem("tables", Settings(bias=10))
    'tables_cnot0.03_prep0.01_+000+_cycles2_bias10'
    """
    rates = (f"{n}{plain(context(6).plus(getattr(settings, n)))}" for n in ("cnot", "prep"))
    chosen = f"auto{settings.levels}" if settings.spectators == "auto" else settings.schedule
    parts = [kind, *details, *rates, chosen, f"cycles{settings.cycles}"]
    parts += [f"bias{settings.bias:.6g}"] if settings.bias != 1 else []
    parts += [f"meas{settings.meas_ratio:.6g}"] if settings.meas_ratio != 1 else []
    parts += [f"noise-{noise_label(settings)}"] if settings.noise != UNIFORM else []
    parts += [settings.fit] if settings.fit != PAPER else []
    return re.sub(r"[^\w.+-]", "-", "_".join(parts))
