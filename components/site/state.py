"""The one function that owns the view. `assets/state.js` is the other end.

The browser sends the last good query and the edits made since. The server checks them, and replies
with the new query and all that follows from it. It keeps nothing, so tabs are independent.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from dash import ClientsideFunction, Dash, Input

from cache import Results
from components.circuits import edits as circuits
from components.knill import edits as knill
from components.knill.exports.circuits import stim
from components.shared.page.live import Message
from components.shared.page.panel import Panel, Props
from components.shared.page.widgets import to_script
from components.site.view import SiteView, read_query
from engine import InputError


def control_values(view: SiteView) -> dict[str, Any]:
    """Say what each control shows, by its id."""
    own = {"page": view.page}
    return own | knill.control_values(view.knill) | circuits.control_values(view.circuits)


def apply_edit(view: SiteView, name: str, value: Any) -> SiteView:
    """Apply an edit to the view that it is for. A bad entry raises `InputError`."""
    if name == "page":
        return SiteView.from_params(view.to_params() | {name: str(value)})
    if name == "analyse":
        network = circuits.own_circuit(stim(value, view.knill), f"Knill's {value}")
        return replace(view, page="circuits", circuits=circuits.loaded(view.circuits, network))
    if name.startswith(circuits.PREFIX):
        return replace(view, circuits=circuits.apply_edit(view.circuits, name, value))
    return replace(view, knill=knill.apply_edit(view.knill, name, value))


def respond(
    request: Mapping[str, Any], panels: Sequence[Panel[SiteView]], results: Results
) -> Message:
    """Apply the edits in order. A bad one gets a message, and leaves the view as it was."""
    view, link_problems = read_query(request["query"])
    view = replace(view, knill=view.knill.resolved(results))
    messages = {"link": "\n".join(link_problems)} if link_problems else {}
    for name, value in request["edits"]:
        box = name.removesuffix("-slider")
        try:
            view = apply_edit(view, name, value)
            messages.pop(box, None)
        except InputError as error:
            messages[box] = str(error)

    # A box with a message keeps its text, to be corrected. A switch goes back.
    kept = messages.keys() - {"fit", "circuit-noise_model"}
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
        app,
        "state",
        "controlChanged",
        *(Input(name, "value") for name in control_values(SiteView())),
    )
