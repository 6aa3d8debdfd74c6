"""The settings, on the left."""

from typing import Any

from dash import Dash, Input, dcc, html

from components.knill.edits import SLIDERS
from components.knill.panels.parts import explained
from components.knill.reports import noise
from components.knill.reports.settings import describe, describe_noise
from components.knill.view import View
from components.shared.formatting import percent, unbroken
from components.shared.page import widgets as w
from components.shared.page.panel import Panel, Props
from engine import EXAMPLES, Settings
from engine.knill.noise import UNIFORM
from engine.knill.settings import AUTO, CYCLES, MAX_LEVELS, MAX_SEARCHED_LEVELS, MODEL, PAPER, TIGHT
from engine.shared.parsing import plain

_RATE_MARKS = {exponent: percent(10.0**exponent) for exponent in range(-4, 0)}
_RESOLUTIONS = {"paper": "Paper", "32": "32²", "64": "64²", "128": "128²"}
_FITS = {PAPER: "Paper's", TIGHT: "Tight"}
_FIT_MEANINGS = {
    PAPER: "Meant as a bound. It can overstate errors many times over.",
    TIGHT: "An estimate. It leaves out correlations between neighbouring gates.",
}
_LINES = {
    "threshold": "Threshold and distillation limit",
    "threshold-only": "Threshold without that limit",
    "both-fits": "Thresholds of both fits",
    "break-even": "Break-even line",
}
_LEVELS = range(1, MAX_LEVELS + 1)


def _fold(title: Any, *children: Any) -> html.Details:
    return html.Details([html.Summary(title), *children], className="section")


def _spectators() -> html.Section:
    switches = [
        w.choice(f"spectator-{n}", f"Level {n}", {"+": "+", "0": "0", AUTO: "auto"})
        for n in _LEVELS
    ]
    presets = [
        w.edit_button("Paper", "spectators", EXAMPLES[0].spectators, title=EXAMPLES[0].spectators),
        w.edit_button(
            "All auto",
            "spectators",
            "auto",
            title="Each point takes the better spectator at each level",
        ),
        w.edit_button(
            "Find best",
            "tab",
            "schedule",
            id="find-best",
            title="Search all schedules at the selected point",
        ),
    ]
    return html.Section(
        [
            html.H2(explained("Spectators")),
            html.Div(switches, className="switches"),
            html.Div(presets, className="buttons"),
            html.P(
                f"Find best searches up to {MAX_SEARCHED_LEVELS} levels.",
                id="search-limit",
                className="remark",
                hidden=True,
            ),
        ]
    )


def _fit() -> html.Section:
    both = w.edit_button("Show both thresholds", "both-fits", id="both-fits")
    return html.Section(
        [
            w.choice("fit", explained("Fit"), _FITS, "segments titled"),
            w.message("fit"),
            html.P(id="fit-meaning", className="remark"),
            html.Div(both, className="buttons"),
        ],
        id="fit-section",
    )


def _noise() -> html.Details:
    cycles = {str(n): str(n) for n in range(int(CYCLES.low), int(CYCLES.high) + 1)}
    return _fold(
        ["Noise and purification", html.Span(id="noise-changed", className="badge")],
        w.choice("cycles", explained("Purification cycles"), cycles),
        w.text_box("bias", "Bias toward Z"),
        w.text_box("meas_ratio", "Measurement ÷ preparation"),
        html.P(id="noise-shape", className="remark"),
        html.Div(
            [
                dcc.Upload(html.Button("Upload"), id="noise-upload"),
                html.Button("Download", **w.attributes(data_download="noise.json")),
                w.edit_button("Reset", "noise"),
            ],
            className="buttons",
            role="group",
            **w.attributes(aria_label="Noise shape file"),
        ),
        w.message("noise"),
        html.Div(id="noise-reading", role="status"),
    )


def _layout() -> html.Section:
    examples = [
        w.edit_button(f"Example {n}", "example", str(n), title=describe(example))
        for n, example in enumerate(EXAMPLES, start=1)
    ]
    lines = dcc.Checklist(w.options(_LINES), id="lines")
    compare = [
        w.edit_button(
            "Pin to compare",
            "pin",
            "on",
            id="pin",
            title="Keep these settings on screen while you change them",
        ),
        w.edit_button("Unpin", "pin", "off", id="unpin", hidden=True),
    ]
    sections = [
        html.Section(
            [
                html.H2("Physical errors"),
                w.slider_box("cnot", "CNOT", *SLIDERS["cnot"], 0.01, _RATE_MARKS),
                w.slider_box(
                    "prep", "Preparation and measurement", *SLIDERS["prep"], 0.01, _RATE_MARKS
                ),
                html.Div(examples, className="buttons"),
            ],
            id="rates",
        ),
        _fit(),
        html.Section(
            w.slider_box(
                "levels", "Levels", 1, MAX_LEVELS, 1, {n: str(n) for n in (1, 5, 10, MAX_LEVELS)}
            )
        ),
        _spectators(),
        html.Section(
            [
                w.choice("resolution", "Grid", _RESOLUTIONS, "segments titled"),
                w.choice(
                    "shading",
                    "Shading",
                    {"refined": "Refined", "plain": "Plain"},
                    "segments titled",
                ),
            ],
            className="switches",
        ),
        html.Section(
            [html.Div(compare, className="buttons"), html.P(id="pinned", className="remark")]
        ),
        _noise(),
        _fold(
            "Lines on the map",
            html.Fieldset([html.Legend("Lines on the map"), lines], className="checks"),
        ),
    ]
    return w.region("controls", "Settings", sections)


def _other_reading(settings: Settings) -> list[Any]:
    """Offer the rates at which a noise file's entries are probabilities, if they look like them."""
    offers = []
    rates = noise.unmatched_rates(settings).items()
    for (name, rate), warning in zip(rates, noise.warnings(settings), strict=True):
        button = w.edit_button(f"Set it to {percent(rate, 6)}", name, plain(rate))
        offers += [html.P(unbroken(warning.text), className="warning"), button]
    return [offer.to_plotly_json() for offer in offers]


def _props(view: View) -> Props:
    settings, paper = view.settings, EXAMPLES[0]
    own = any(getattr(settings, n) != getattr(paper, n) for n in MODEL if n != "fit")
    shape = "uniform" if settings.noise == UNIFORM else describe_noise(settings)
    resolutions = _RESOLUTIONS | (
        {} if view.resolution == "paper" else {str(view.resolution): f"{view.resolution}²"}
    )
    too_deep = settings.levels > MAX_SEARCHED_LEVELS
    fits = [x | {"disabled": x["value"] not in settings.possible_fits} for x in w.options(_FITS)]
    has_both = len(settings.possible_fits) > 1
    only = "" if has_both else " The paper's fit cannot take this noise."
    return {
        **{f"spectator-{n}-group": {"hidden": n > settings.levels} for n in _LEVELS},
        "resolution": {"options": w.options(resolutions)},
        "find-best": {"disabled": too_deep},
        "search-limit": {"hidden": not too_deep},
        "fit": {"options": fits},
        "fit-meaning": {"children": _FIT_MEANINGS[settings.fit] + only},
        "both-fits": {
            "children": "Show one threshold"
            if "both-fits" in view.lines
            else "Show both thresholds",
            "disabled": not has_both,
        },
        "noise-changed": {"children": "changed" if own else ""},
        "noise-shape": {"children": f"Noise shape: {shape}."},
        "noise-reading": {"children": _other_reading(settings)},
        "pin": {"children": "Pin these instead" if view.pinned else "Pin to compare"},
        "unpin": {"hidden": not view.pinned},
        "pinned": {
            "children": unbroken(f"Pinned: {describe(view.pinned)}.") if view.pinned else ""
        },
    }


def _register(app: Dash) -> None:
    w.to_script(app, "state", "uploaded", Input("noise-upload", "contents"))


PANEL = Panel(layout=_layout, props=_props, register=_register)
