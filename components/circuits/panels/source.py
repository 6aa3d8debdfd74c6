"""Where the circuit comes from: the gallery, a file, or the editor. See `assets/circuits.js`."""

from dash import html

from components.circuits.gallery import GALLERY
from components.circuits.view import LEFT_OUT, LONGEST_LINK, CircuitView
from components.shared.packing import LONGEST_TEXT, TOO_LONG, pack
from components.shared.page import widgets as w
from components.shared.page.panel import Panel, Props

_HINT = "Paste, edit or drop a Stim circuit, T gates allowed, or a detector error model."


def _gallery() -> html.Details:
    entries = [
        html.Button(
            [html.B(example.title), html.Span(example.lesson)],
            **w.attributes(data_edit="circuit-example", data_value=name),
        )
        for name, example in GALLERY.items()
    ]
    return w.menu("circuit-gallery", "Gallery", entries)


def _editor() -> html.Div:
    text = html.Textarea(
        id="circuit-text",
        wrap="off",
        spellCheck="false",
        **w.attributes(
            aria_label="The circuit's text",
            aria_describedby="circuit-lesson",
            data_longest=str(LONGEST_TEXT),
            data_too_long=TOO_LONG,
        ),
    )
    numbers = html.Pre(id="circuit-numbers", **w.attributes(aria_hidden="true"))
    return html.Div([numbers, text], id="circuit-editor")


def _layout() -> html.Section:
    buttons = [
        _gallery(),
        html.Button("Open a file", id="circuit-open"),
        html.Button("Enlarge", id="circuit-enlarge", **w.attributes(aria_pressed="false")),
    ]
    content = [
        html.Div(
            [html.H2(id="circuit-title"), html.Div(buttons, className="tools")], className="toolbar"
        ),
        html.P(id="circuit-lesson", className="remark"),
        _editor(),
        *(w.message(f"circuit-{name}") for name in ("example", "file", "paste", "text")),
        html.P(id="circuit-refusal", role="alert"),
        html.P(id="circuit-link", className="warning", role="status", hidden=True),
    ]
    return w.region("circuit-source", "Circuit", content)


def link_warning(link: str) -> Props:
    """Say so if the link lacks a circuit."""
    params = link.split("&")
    names = {"circuit": "this circuit", "pin_circuit": "the pinned circuit"}
    missing = " or ".join(name for key, name in names.items() if f"{key}={LEFT_OUT}" in params)
    warning = missing and (
        f"The link does not hold {missing}: it has room for {LONGEST_LINK:,} characters. "
        "Share the file instead."
    )
    return {"circuit-link": {"children": warning, "hidden": not warning}}


def _props(view: CircuitView) -> Props:
    circuit = view.circuit
    lesson = GALLERY[circuit.example].lesson if circuit.example else _HINT
    return {
        "circuit-title": {"children": circuit.title},
        "circuit-lesson": {"children": lesson},
        "circuit-editor": {"data-packed": pack(circuit.text)},
    }


PANEL = Panel(layout=_layout, props=_props)
