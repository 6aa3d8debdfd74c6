"""Labelled controls, buttons and graphs. A control's id is the name of the edit that it makes."""

from collections.abc import Iterable, Mapping
from typing import Any

from dash import ClientsideFunction, Dash, Input, dcc, html

from components.shared.formatting import unbroken
from components.shared.style import CLEAN_MARK, layout
from components.shared.terms import Terms, split

_GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "responsive": True,
    "doubleClick": False,
    "showTips": False,
    "showAxisDragHandles": False,
}
_FORMAT_NAMES = {"tex": "LaTeX", "stim": "Stim"}
_BLANK = {"data": [], "layout": layout(xaxis={"visible": False}, yaxis={"visible": False})}


def attributes(**values: str) -> dict[str, Any]:
    """Spell `data-` and `aria-` attributes as keywords."""
    return {name.replace("_", "-"): value for name, value in values.items()}


def region(name: str, label: str, content: Any) -> html.Section:
    """Make a region that a screen reader can name."""
    return html.Section(content, id=name, **attributes(aria_label=label))


def menu(name: str, title: str, content: Any) -> html.Details:
    """Make a menu that drops down."""
    return html.Details([html.Summary(title), html.Div(content)], id=name, className="menu")


def message(name: str) -> html.P:
    """Make the place where a control's bad entry is explained."""
    return html.P(id=f"{name}-message", className="message", role="alert")


def text_box(name: str, label: str, *below: Any, placeholder: str = "") -> html.Div:
    """Make a box whose text counts once the user presses Enter or leaves it."""
    box = dcc.Input(
        id=name,
        type="text",
        debounce=True,
        autoComplete="off",
        spellCheck=False,
        placeholder=placeholder,
    )
    return html.Div(
        [html.Label(label, htmlFor=name), box, *below, message(name)], className="field"
    )


def slider_box(
    name: str, label: str, low: float, high: float, step: float, marks: Mapping[Any, str]
) -> html.Div:
    """Make a text box with a slider under it."""
    slider = dcc.Slider(
        low,
        high,
        step,
        marks=dict(marks),
        value=low,
        id=f"{name}-slider",
        updatemode="drag",
        allow_direct_input=False,
    )
    return text_box(
        name, label, html.Div(slider, className="slider", **attributes(data_slider_for=name))
    )


def options(labels: Mapping[str, str]) -> list[Any]:
    """List the choices of a group."""
    return [{"value": value, "label": label} for value, label in labels.items()]


def choice(
    name: str, legend: str | list[Any], labels: Mapping[str, str], look: str = "segments"
) -> html.Fieldset:
    """Make a group of radio buttons."""
    buttons = dcc.RadioItems(options(labels), id=name, inline=True)
    return html.Fieldset([html.Legend(legend), buttons], id=f"{name}-group", className=look)


def edit_button(label: str, name: str, value: str | None = None, **props: Any) -> html.Button:
    """Make a button that edits the view."""
    data = attributes(data_edit=name) | ({} if value is None else attributes(data_value=value))
    return html.Button(label, **data, **props)


def download_row(label: str, name: str, formats: Iterable[str]) -> html.Div:
    """Make a button for each format of one export."""
    names = {suffix: _FORMAT_NAMES.get(suffix, suffix.upper()) for suffix in formats}
    buttons = [
        html.Button(
            text,
            **attributes(data_download=f"{name}.{suffix}", aria_label=f"{label}: download {text}"),
        )
        for suffix, text in names.items()
    ]
    return html.Div([html.Span(label), *buttons], className="downloads")


def value_downloads(label: str, name: str) -> html.Div:
    """Make the buttons that export some values."""
    return download_row(label, name, ["csv", "json"])


def figure_downloads(name: str, *, values: bool = True) -> html.Div:
    """Make the buttons that export a figure in each style, and the values behind it."""
    rows = [
        download_row("Figure", name, ["png", "svg"]),
        download_row("Clean, for a paper", name + CLEAN_MARK, ["png", "svg"]),
    ]
    if values:
        rows.append(value_downloads("Values", name))
    return html.Div(rows, className="exports")


def graph(name: str, description: str) -> html.Figure:
    """Make a graph that fills the box that the style sheet gives it."""
    plot = dcc.Graph(
        id=name, figure=_BLANK, config=_GRAPH_CONFIG, responsive=True, style={"height": "100%"}
    )
    return html.Figure(
        plot,
        id=f"{name}-box",
        className="graph",
        **attributes(aria_label=description, data_graph=name),
    )


def explained(text: str, terms: Terms) -> list[Any]:
    """Write a text in which each term explains itself, where it first appears."""
    return [
        html.Span(piece, className="term", tabIndex=0, **attributes(aria_description=meaning))
        if meaning
        else piece
        for piece, meaning in split(unbroken(text), terms, set())
    ]


def guide(text: str, terms: Terms) -> html.P:
    """Make the line on how to read something."""
    return html.P(explained(text, terms), className="remark")


def introduction(name: str, *paragraphs: str, terms: Terms) -> html.Details:
    """Make a fold that starts open, until this browser's user closes it."""
    summary = html.Summary(["What is this?", html.Span("Dismiss")])
    body = [html.P(explained(text, terms)) for text in paragraphs]
    return html.Details([summary, *body], id=name, className="introduction")


def to_script(app: Dash, namespace: str, function: str, *inputs: Input) -> None:
    """Register a callback that one of the scripts in `assets/` handles."""
    handler = ClientsideFunction(namespace, function)
    app.clientside_callback(handler, *inputs, prevent_initial_call=True)
