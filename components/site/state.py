"""The one function that owns the view. `assets/state.js` is the other end.

The browser sends the last good query and the edits made since. The server checks them, and replies
with the new query and all that follows from it. It keeps nothing, so tabs are independent.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import ClientsideFunction, Dash, Input

from cache import Results
from components.knill.edits import apply_edit, control_values
from components.knill.view import View, read_query
from components.shared.page.live import Message
from components.shared.page.panel import Panel, Props
from components.shared.page.widgets import to_script
from engine import InputError


def respond(request: Mapping[str, Any], panels: Sequence[Panel], results: Results) -> Message:
    """Apply the edits in order. A bad one gets a message, and leaves the view as it was."""
    view, link_problems = read_query(request["query"])
    view = view.resolved(results)
    messages = {"link": "\n".join(link_problems)} if link_problems else {}
    for name, value in request["edits"]:
        box = name.removesuffix("-slider")
        try:
            view = apply_edit(view, name, value)
            messages.pop(box, None)
        except InputError as error:
            messages[box] = str(error)

    # A box with a message keeps its text, to be corrected. A switch goes back.
    kept = messages.keys() - {"fit"}
    values = control_values(view).items()
    props: Props = {name: {"value": value} for name, value in values if name not in kept}
    for panel in panels:
        for name, changes in panel.props(view).items():
            props[name] = props.get(name, {}) | changes
    params = view.to_params()
    return {
        "query": view.to_query(),
        "link": view.to_link(),
        "messages": messages,
        "props": props,
        "selections": {n: place for p in panels for n, place in p.selections(view).items()},
        "parts": {
            part.name: part.key(params) if panel.visible(view) else None
            for panel in panels
            for part in panel.parts
        },
    }


def register(app: Dash) -> None:
    """Tell the script when the page has loaded, and when a control changes."""
    app.clientside_callback(ClientsideFunction("state", "start"), Input("controls", "id"))
    to_script(
        app, "state", "controlChanged", *(Input(name, "value") for name in control_values(View()))
    )
