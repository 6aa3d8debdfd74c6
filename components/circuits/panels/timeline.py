"""The circuit's diagram."""

import re
from urllib.parse import quote

from dash import html
from markupsafe import Markup

from cache import Results
from components.circuits.figures.diagram import diagram
from components.circuits.figures.rotations import KEY
from components.circuits.panels import parts
from components.circuits.view import TEXT, CircuitView
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import tag
from components.shared.page.panel import Panel
from engine import InputError
from engine.shared.errors import LineError

_ZOOM = 0.7


def _show(view: CircuitView, results: Results) -> Markup:
    try:
        svg = diagram(view.circuit.text)
    except LineError:
        return parts.notice("There is no diagram until the circuit can be read.")
    except InputError as error:
        return parts.notice(str(error))
    (box,) = re.findall(r'viewBox="0 0 ([\d.e+]+) ([\d.e+]+)"', svg)
    width, height = (round(_ZOOM * float(length)) for length in box)
    # As an image, nothing in it can run or reach the page. `assets/circuits.js` loads it.
    source, text = "data:image/svg+xml," + quote(svg), "The circuit's timeline"
    image = tag("img", data_source=source, alt=text, width=width, height=height)
    where = {"role": "region", "aria_label": "Timeline, which scrolls"}
    key = parts.written(Text(KEY)) if view.circuit.outline.has_rotations else ""
    return tag("div", image, class_="timeline", tabindex=0, **where) + key


_DIAGRAM = Live(name="circuit-diagram", uses=TEXT, render=_show)


def _layout() -> html.Section:
    heading = [html.H2("Diagram"), w.download_row("Timeline", "circuit-diagram", ["svg"])]
    content = [html.Div(heading, className="toolbar"), _DIAGRAM.frame()]
    return w.region("circuit-timeline", "Diagram", content)


PANEL = Panel(layout=_layout, parts=[_DIAGRAM])
