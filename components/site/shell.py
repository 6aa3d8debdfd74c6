"""The page's frame: where each panel goes."""

from collections.abc import Callable
from html import escape
from string import Template

from dash import Dash, html

from cache import Results
from components.circuits.panels import method as circuit_method
from components.circuits.panels import page as circuits
from components.circuits.panels.source import link_warning
from components.knill.panels import controls, method
from components.knill.panels import page as explore
from components.shared.page import live
from components.shared.page.jobs import Jobs
from components.shared.page.live import V
from components.shared.page.panel import Panel, Props
from components.shared.page.widgets import choice, message
from components.site import about, manual, state
from components.site.routes import routes
from components.site.view import PAGES, SiteView


def _on(page: str, select: Callable[[SiteView], V], *panels: Panel[V]) -> list[Panel[SiteView]]:
    return [panel.within(select, lambda view: view.page == page) for panel in panels]


def _props(view: SiteView) -> Props:
    hidden = {f"{page}-page": {"hidden": page != view.page} for page in PAGES}
    return hidden | {"controls": {"hidden": view.page == "circuits"}} | link_warning(view.to_link())


PANELS = (
    *_on("explore", lambda view: view.knill, controls.PANEL, *explore.PANELS),
    *_on("circuits", lambda view: view.circuits, *circuits.PANELS),
    *_on("method", lambda view: view.knill, method.PANEL),
    Panel(props=_props),
)

_INDEX = Template("""<!DOCTYPE html>
<html lang="en" data-root="$root">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="$icon">{%css%}</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>""")


def _layout(root: str) -> html.Div:
    header = [
        html.H1("Threshold Explorer"),
        html.P("Postselected error correction, computed live"),
        about.links(root),
        html.Nav(choice("page", "Page", {page: page.title() for page in PAGES}, "tabs")),
    ]
    main = [
        html.Div([message("server"), message("link")], className="notices"),
        controls.PANEL.layout(),
        explore.layout(),
        circuits.layout(),
        method.layout(beside=circuit_method.layout()),
        live.frame("download"),
    ]
    return html.Div([html.Header(header), html.Main(main)])


def install(app: Dash, results: Results, jobs: Jobs) -> None:
    """Give an app its layout, its callbacks and its routes, all under Dash's URL prefixes."""
    root, served = app.config.requests_pathname_prefix, app.config.routes_pathname_prefix
    icon = app.get_asset_url("icon.svg")
    app.index_string = _INDEX.substitute(root=escape(root), icon=escape(icon))
    app.layout = _layout(root)
    state.register(app)
    for panel in PANELS:
        panel.register(app)
    app.server.register_blueprint(routes(PANELS, results, jobs), url_prefix=f"{served}_page")
    pages = manual.routes(root, app.get_asset_url)
    app.server.register_blueprint(pages, url_prefix=f"{served}manual")
