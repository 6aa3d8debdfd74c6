"""The tabs about the selected point."""

from dataclasses import replace

from dash import html

from components.page.panel import Panel, Props
from components.page.widgets import attributes, choice
from components.panels import (
    cost,
    errors,
    independence,
    orders,
    schedule,
    standard,
    tables,
    threshold,
)
from components.view import View

TABS = {
    "tables": tables.TAB,
    "errors": errors.TAB,
    "threshold": threshold.TAB,
    "schedule": schedule.TAB,
    "cost": cost.TAB,
    "independence": independence.TAB,
    "standard": standard.TAB,
    "orders": orders.TAB,
}


def _layout() -> html.Section:
    strip = choice(
        "tab",
        "Details of the selected point",
        {name: tab.label for name, tab in TABS.items()},
        "tabs",
    )
    bodies = [
        html.Div(tab.layout(), id=f"{name}-tab", className="tab-body", hidden=True)
        for name, tab in TABS.items()
    ]
    return html.Section([strip, *bodies], id="details", **attributes(aria_label="Selected point"))


def _props(view: View) -> Props:
    return {f"{name}-tab": {"hidden": name != view.tab} for name in TABS}


def _while_open(name: str) -> Panel:
    return replace(TABS[name], visible=lambda view: view.page == "explore" and view.tab == name)


PANEL = Panel(layout=_layout, props=_props)
PANELS = (PANEL, *map(_while_open, TABS))
