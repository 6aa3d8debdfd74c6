"""The circuit's diagram."""

import re
from urllib.parse import quote

from dash import html
from markupsafe import Markup

from cache import Results
from components.circuits.admission import HeldBackError
from components.circuits.evaluator import Evaluator
from components.circuits.figures.diagram import diagram
from components.circuits.figures.marking import marked_diagram
from components.circuits.figures.rotations import KEY
from components.circuits.panels import parts
from components.circuits.view import TEXT, CircuitView
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import tag
from components.shared.page.panel import Panel, Props
from engine import InputError
from engine.shared.errors import LineError

_ZOOM, _MOST_JUMPS = 0.7, 12
_MARK_KEYS = {
    "sets": "Set {} is ringed, on the noise as analysed.",
    "groups": "Group {} is ringed: it takes one fault of each letter.",
}


def _plain(view: CircuitView, results: Results) -> Markup:
    try:
        return _picture(view, diagram(view.circuit.text))
    except LineError:
        return parts.notice("There is no diagram until the circuit can be read.")
    except InputError as error:
        return parts.notice(str(error))


def _marked(view: CircuitView, evaluator: Evaluator) -> Markup:
    try:
        svg, places = marked_diagram(view, evaluator)
    except HeldBackError:  # The list has the button.
        return parts.notice("The marks come with the list of failures.")
    jumps = (
        tag("button", f"Line {line}", data_scroll=round(_ZOOM * x))
        for line, x in list(places.items())[:_MOST_JUMPS]
    )
    key = tag("span", _MARK_KEYS[view.failing].format(view.mark))
    return (tag("div", key, *jumps, class_="jumps") if places else Markup()) + _picture(view, svg)


def _picture(view: CircuitView, svg: str) -> Markup:
    (box,) = re.findall(r'viewBox="0 0 ([\d.e+]+) ([\d.e+]+)"', svg)
    width, height = (round(_ZOOM * float(length)) for length in box)
    # As an image, nothing in it can run or reach the page. `assets/circuits.js` loads it.
    source, text = "data:image/svg+xml," + quote(svg), "The circuit's timeline"
    image = tag("img", data_source=source, alt=text, width=width, height=height)
    where = {"role": "region", "aria_label": "Timeline, which scrolls"}
    key = parts.written(Text(KEY)) if view.circuit.outline.has_rotations else ""
    return tag("div", image, class_="timeline", tabindex=0, **where) + key


_PLAIN = Live(name="circuit-diagram", uses=TEXT, render=_plain)
_MARKED = parts.panel("marked", "faults", _marked, also=["failing", "mark"])


def _layout() -> html.Section:
    heading = [html.H2("Diagram"), w.download_row("Timeline", "circuit-diagram", ["svg"])]
    plain = html.Div(_PLAIN.frame(), id="circuit-diagram-part")
    content = [html.Div(heading, className="toolbar"), plain, _MARKED.layout()]
    return w.region("circuit-timeline", "Diagram", content)


def _props(view: CircuitView) -> Props:
    return {
        "circuit-diagram-part": {"hidden": view.shows_mark},
        "circuit-marked-part": {"hidden": not view.shows_mark},
    }


PANEL = Panel(
    layout=_layout, parts=[_PLAIN], visible=lambda view: not view.shows_mark, props=_props
)
MARKED_PANEL = Panel(parts=_MARKED.parts, visible=lambda view: view.shows_mark)
