"""The options of the commands for Knill's scheme. They have the names of the URL's parameters."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable

from cache import Results
from cli import options, terminal
from components.knill.reports import noise
from components.knill.reports.settings import describe
from components.knill.reports.verdict import warnings
from components.knill.view import POINT, View
from components.shared.blocks import Report, Text
from components.shared.document import Document
from components.shared.params import PIN
from components.site.serving import announce_compiling
from engine import InputError, NoiseShape
from engine.knill.noise import MAX_FILE_BYTES
from engine.shared.text import read_file

# name: (placeholder, help)
_OPTIONS = {
    "cnot": ("RATE", "physical CNOT error, such as 0.03 or 3%% (0.03)"),
    "prep": ("RATE", "physical preparation and measurement error (0.01)"),
    "spectators": ("SCHEDULE", "+, 0 or a (automatic) for each level; or auto, or best (+000+)"),
    "levels": ("N", "cut the schedule short, or continue it automatically"),
    "cycles": ("N", "purification cycles, 1 to 4 (2)"),
    "bias": ("B", "weight of the errors that hold nothing but Z (1)"),
    "meas_ratio": ("R", "measurement error over preparation error (1)"),
    "noise": ("FILE", "JSON file of relative weights for the CNOT and Hadamard errors"),
    "fit": ("paper|tight", "the paper's fit, meant as a bound, or the tight estimate (paper)"),
    "digits": ("N", "compute to N significant digits, up to 200"),
    "resolution": ("paper|N", "the paper's grid, or N points per side (paper)"),
    "cnot_range": (
        "LOW:HIGH",
        "the CNOT errors that the grid spans, such as 3%%:5%% (the paper's)",
    ),
    "prep_range": ("LOW:HIGH", "the preparation errors that it spans (the paper's)"),
    "shading": ("refined|plain", "add points along the contours, or only interpolate (refined)"),
    "level": ("N", "the level that the map shows (the top one)"),
    "lines": (
        "LIST",
        "any of threshold, threshold-only (without the distillation limit), break-even and "
        "both-fits, with commas; or none (threshold)",
    ),
    "target": ("RATE", "target error per logical gate (1e-12)"),
    "tolerance": ("RATE", "error per qubit that the outer code tolerates (11%%)"),
    "gates": ("L", "gates in the outer code's encoding network (100)"),
    "outer_target": ("RATE", "the outer code's target error per gate (1e-4)"),
    "decoder": ("NAME", "decode, for the gates only, or decode_full, for all errors (decode)"),
    "input_error": ("RATE", "error of each raw magic state (that of injection, as in standard)"),
    "state_target": ("RATE", "error of a magic state at which distillation stops (the floor)"),
    "degree": ("N", "degree of the polynomials, 2 to 8 (4)"),
    "largest": ("RATE", "largest CNOT error for which dropped terms are bounded (0.1%%)"),
}


def add(parser: ArgumentParser, *names: str, pin: bool = False) -> None:
    """Add the named options, and `--no-cache`."""
    options.add_each(parser, {name: _OPTIONS[name] for name in names})
    if pin:
        text = "compare with the same settings but for this change, such as cycles=3; repeatable"
        parser.add_argument("--pin", action="append", metavar="NAME=VALUE", help=text)
    options.add_no_cache(parser)


def add_as(parser: ArgumentParser, flag: str, name: str) -> None:
    """Add an option under another flag than its own."""
    placeholder, text = _OPTIONS[name]
    parser.add_argument(flag, dest=name, metavar=placeholder, help=text)


def read(arguments: Namespace) -> tuple[View, Results]:
    """Check the options, and get ready to compute."""
    params = {
        name: value for name in _OPTIONS if (value := getattr(arguments, name, None)) is not None
    }
    if not hasattr(arguments, "prep"):
        if params.get("spectators", "").strip().lower() == "best":
            raise InputError(
                "The best schedule belongs to one point. Find it with the schedule command and "
                "give it here, or use auto."
            )
        params["prep"] = "0"  # No point is selected, so none may break the limit on measurement.
    if changes := options.read_pins(getattr(arguments, "pin", None), POINT):
        params |= {PIN + name: text for name, text in (params | changes).items() if name in POINT}
    for name in params.keys() & {"noise", PIN + "noise"}:
        params[name] = NoiseShape.from_json(read_file(params[name], MAX_FILE_BYTES)).to_json()
    view = View.from_params(params)
    for settings in filter(None, dict.fromkeys([view.settings, view.pinned])):
        terminal.warn(noise.warnings(settings, at_point=hasattr(arguments, "prep"), flags=True))

    announce_compiling()
    results = options.make_results(arguments)
    return view.resolved(results), results


def answer(
    format_: str | None,
    report: Callable[[View, Results], Report],
    document: Callable[[View, Results], Document],
    view: View,
    results: Results,
) -> None:
    """Write a result about the selected point, as a report or in the format that was asked for."""
    if format_:
        terminal.export(document(view, results), format_)
    else:
        terminal.show([Text(f"{describe(view.settings)}."), *report(view, results)])
    terminal.warn(warnings(results.point(view.settings)))
