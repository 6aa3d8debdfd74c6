"""The method page: the networks, our values beside the paper's, and a network of the user's own."""

from urllib.parse import quote

from dash import dcc, html
from markupsafe import Markup

from cache import Results
from components.knill.figures.diagram import KEY, diagram
from components.knill.panels.parts import explained, guide, report, written
from components.knill.reports import paper
from components.knill.reports.network import network
from components.knill.view import POINT, View
from components.shared import citation
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import tag
from components.shared.page.panel import Panel
from engine import EXAMPLES
from engine.knill.physics import networks
from engine.knill.physics.circuit import Network
from engine.knill.physics.code import CODES
from engine.knill.script import SYNTAX
from engine.knill.stim_circuits import CIRCUITS

_STEPS = (
    "Prepare a Bell pair encoded in two blocks of a four-qubit error-detecting code, and track the "
    "likelihood of each of its 256 syndromes.",
    "Purify it: check it against copies of itself, and keep it only if no error shows.",
    "Bound its remaining errors by errors that act on the two blocks independently. This is the "
    "heuristic step.",
    "Teleport each logical gate through such pairs, and keep the runs in which no error shows. "
    "Their errors are the input to the next level.",
)


def _diagram(title: str, drawn: Network) -> html.Figure:
    source = "data:image/svg+xml," + quote(diagram(drawn))
    return html.Figure(
        [html.Figcaption(title), html.Img(src=source, alt=f"Circuit diagram: {title}")]
    )


def _networks() -> html.Div:
    code = CODES["+"]  # Only their checks differ, in the networks that are drawn once.
    drawn = {
        **{f"Raw Bell pair, spectator {s}": networks.raw_pair(c) for s, c in CODES.items()},
        **{f"Decoder, spectator {s}": networks.decoder(c) for s, c in CODES.items()},
        "Logical Z measurement": networks.measurement(code, "Z"),
        "Logical Hadamard, level 1": networks.hadamard(code, first_level=True),
        **{f"Purification, {basis} step": networks.purification(code, basis) for basis in "ZX"},
        "Logical CNOT, level 1": networks.cnot(code, first_level=True),
    }
    return html.Div([_diagram(*entry) for entry in drawn.items()], className="diagrams")


def _circuit_buttons(name: str) -> html.Div:
    label = w.attributes(aria_label=f"{name}: Open in Circuits")
    opener = w.edit_button("Open in Circuits", "analyse", name, **label)
    return html.Div([w.download_row(name, name, ["stim"]), opener], className="downloads")


def _comparison(view: View, results: Results) -> Markup:
    printed = (tag("div", written(paper.printed_table(n, results))) for n in range(len(EXAMPLES)))
    return written([paper.high_precision(results)]) + tag("div", *printed, class_="columns")


_COMPARISON = Live(name="comparison", uses=(), render=_comparison)
_OWN = report("own-network", (*POINT, "network"), network)


def layout(beside: html.Section) -> html.Article:
    """Lay out the page, with another method `beside` this one's steps."""
    editor = [
        html.Label("Operations, one to a line", htmlFor="network"),
        dcc.Textarea(id="network", rows=9, spellCheck=False),
        w.message("network"),
        guide(f"A line is {SYNTAX}. Named models have the rates set in the controls."),
    ]
    source = html.A(f"arXiv:{citation.PAPER_EPRINT}", href=citation.PAPER_URL)
    steps = [
        html.H2("Knill's scheme"),
        html.P(
            [
                "This is the analysis of E. Knill, ",
                html.Cite(citation.PAPER_TITLE),
                " (",
                source,
                "). It is a heuristic analysis of Pauli noise, not a proof. Each level takes "
                "four steps.",
            ]
        ),
        html.Ol([html.Li(explained(step)) for step in _STEPS]),
    ]
    content = [
        html.Div([html.Section(steps), beside], className="columns"),
        html.H2("Knill's networks"),
        html.P(
            "These are drawn from the data that the engine runs. The networks were recovered by "
            f"matching the paper's high-precision numbers. {KEY}"
        ),
        _networks(),
        html.H3("Check them with Stim"),
        html.P(
            "Each file is a level-1 circuit, with the rates, noise and first spectator set in "
            "the controls."
        ),
        html.Div(
            [html.Div([_circuit_buttons(name), guide(text)]) for name, text in CIRCUITS.items()],
            className="circuit-files",
        ),
        w.message("analyse"),
        html.H2("A network of your own"),
        html.Div([html.Div(editor, className="editor"), _OWN.layout()], className="columns"),
        html.H2("Our values beside the paper's"),
        _COMPARISON.frame(),
    ]
    return html.Article(content, id="method-page", hidden=True)


PANEL = Panel(parts=[_COMPARISON, *_OWN.parts])
