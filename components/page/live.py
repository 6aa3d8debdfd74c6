"""Parts of the page that the server fills in, with progress. `assets/live.js` is the other end.

The browser sends one request at a time for each part, and asks again until the answer is final.
So answers arrive in order, and an old one can never overwrite a newer one.
"""

import hashlib
import logging
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html, no_update

from cache import Results
from cache.results import Reporter
from components.page.jobs import Jobs
from components.view import PIN, SCHEME_NAMES, SETTING_NAMES, View, read_query
from engine import InputError

Render = Callable[[View, Results], Any]
Message = dict[str, Any]

POINT, SCHEME = SETTING_NAMES, SCHEME_NAMES
PINNED = tuple(PIN + name for name in SETTING_NAMES)

_FIRST_WAIT, _LATER_WAIT = 0.25, 0.02
"""Seconds that a request waits. Quick work needs no second one, and slow work gives way soon."""

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Live:
    """One part of the page.

    Attributes:
        uses: The view's parameters that it depends on. Others can change without redrawing it.
        draft: Something to show while `render` is still at work, or `None` if there is no need.
        as_data: Whether the content goes to a store for a script to use, not onto the page.
    """

    name: str
    uses: Collection[str]
    render: Render
    draft: Render | None = None
    as_data: bool = False

    def key(self, view: View) -> str:
        """Sum up what the content depends on."""
        used = [item for item in view.to_params().items() if item[0] in self.uses]
        return hashlib.sha256(repr(used).encode()).hexdigest()[:16]

    def frame(self, *children: Any) -> html.Div:
        """Lay out the content, under a progress bar that shows only when needed."""
        return frame(self.name, *children, as_data=self.as_data)


def frame(name: str, *children: Any, as_data: bool) -> html.Div:
    """Lay out a live part, with the stores that carry its requests and replies."""
    status = [html.Span(role="status"), html.Progress(max="1", title="Progress")]
    content = dcc.Store(f"{name}-content") if as_data else html.Div(id=f"{name}-content")
    return html.Div(
        [
            html.Div(status, className="live-status"),
            html.Div([content, *children], className="live-body"),
            dcc.Store(f"{name}-request"),
            dcc.Store(f"{name}-reply"),
        ],
        id=f"{name}-live",
        className="live",
    )


class Answerer:
    """Answers the browser's requests for live parts."""

    def __init__(self, results: Results, jobs: Jobs) -> None:
        self._results, self._jobs = results, jobs

    def answer(self, live: Live, request: Message) -> tuple[Any, Message]:
        """Return the content, if it is ready, and a reply that says how things stand."""
        owner = request["client"], live.name
        reply = {"name": live.name, "serial": request["serial"]}
        if request["key"] is None:  # The part has gone out of sight.
            self._jobs.release(owner)
            return no_update, reply | {"state": "final"}

        def work(report: Reporter) -> tuple[Any, str]:
            view, results = read_query(request["query"])[0], self._results.reporting_to(report)
            if (
                live.draft
                and not request["drafted"]
                and (draft := live.draft(view, results)) is not None
            ):
                return draft, "draft"
            return live.render(view, results), "final"

        patience = _LATER_WAIT if request["repeat"] else _FIRST_WAIT
        job = self._jobs.poll(owner, (request["key"], request["drafted"]), work, patience)
        if not job.future.done() or job.cancelled:
            return no_update, reply | {
                "state": "working",
                "text": f"{job.task}…",
                "fraction": job.fraction,
            }
        self._jobs.release(owner)
        try:
            content, state = job.future.result()
        except InputError as error:
            return no_update, reply | {"state": "error", "text": str(error)}
        except Exception as error:  # The page must say so, or it would go on showing an old result.
            _log.exception("Could not compute the %s for ?%s", live.name, request["query"])
            return no_update, reply | {
                "state": "error",
                "text": f"This could not be computed: {error!r}.",
            }
        return content, reply | {"state": state}


def connect(
    app: Dash, name: str, answer: Callable[[Message], tuple[Any, Message]], *, as_data: bool
) -> None:
    """Register the callbacks of one live part."""
    content = Output(f"{name}-content", "data" if as_data else "children")
    reply, request = Output(f"{name}-reply", "data"), Input(f"{name}-request", "data")
    app.callback(content, reply, request, prevent_initial_call=True)(answer)
    to_script(app, "live", "receive", Input(f"{name}-reply", "data"))


def to_script(app: Dash, namespace: str, function: str, *dependencies: Any) -> None:
    """Register a callback that one of the scripts in `assets/` handles."""
    app.clientside_callback(
        ClientsideFunction(namespace, function), *dependencies, prevent_initial_call=True
    )
