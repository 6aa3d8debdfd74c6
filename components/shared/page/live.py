"""Parts of the page that the server fills in, with progress. `assets/live.js` is the other end.

The browser sends one request at a time for each part, and asks again until the answer is final.
So answers arrive in order, and an old one can never overwrite a newer one.
"""

import hashlib
import logging
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html
from markupsafe import Markup

from cache import Results
from cache.results import Reporter
from components.knill.view import View, read_query
from components.shared.page.jobs import Jobs
from engine import InputError

Message = dict[str, Any]
Content = Markup | Message
"""HTML; or `figures`, by the id of their graph; or a `file` to save."""
Render = Callable[[View, Results], Content]

_FIRST_WAIT, _LATER_WAIT = 0.25, 0.02
"""Seconds that a request waits. Quick work needs no second one, and slow work gives way soon."""

_log = logging.getLogger(__name__)


@dataclass(frozen=True, kw_only=True)
class Live:
    """One part of the page.

    Attributes:
        uses: The view's parameters that it depends on. Others can change without redrawing it.
        drafts: What to show, in turn, while `render` is still at work. One that is not needed
            gives `None`.
    """

    name: str
    uses: Collection[str]
    render: Render
    drafts: Sequence[Callable[[View, Results], Content | None]] = ()

    def key(self, params: dict[str, str]) -> str:
        """Sum up what the content depends on."""
        used = [item for item in params.items() if item[0] in self.uses]
        return hashlib.sha256(repr(used).encode()).hexdigest()[:16]

    def frame(self, *graphs: Any) -> html.Div:
        """Lay out the part."""
        return frame(self.name, *graphs)


def frame(name: str, *graphs: Any, buttons: Sequence[Any] = ()) -> html.Div:
    """Lay out a place for HTML or for graphs, under a progress bar that shows when it is needed."""
    bar = html.Progress(value="0", max="1", title="Progress")
    status = [html.Span(role="status"), bar, *buttons]
    body = html.Div(list(graphs), id=f"{name}-content", className="live-body")
    return html.Div(
        [html.Div(status, className="live-status"), body], id=f"{name}-live", className="live"
    )


def _payload(content: Content) -> Message:
    return {"html": str(content)} if isinstance(content, Markup) else content


def answer(live: Live, request: Message, results: Results, jobs: Jobs) -> Message:
    """Say how things stand with a part, and give its content if that is ready."""
    owner = request["client"], live.name
    if request["key"] is None:  # The part has gone out of sight.
        jobs.release(owner)
        return {"state": "final"}
    query, drafted = request["query"], int(request["drafted"])

    def work(report: Reporter) -> Message:
        view, followed = read_query(query)[0], results.reporting_to(report)
        for done, draft in enumerate(live.drafts[drafted:], start=drafted + 1):
            if content := draft(view, followed):
                return {"state": "draft", "drafted": done, **_payload(content)}
        return {"state": "final", **_payload(live.render(view, followed))}

    patience = _LATER_WAIT if request["repeat"] else _FIRST_WAIT
    job = jobs.poll(owner, (live.name, request["key"], query, drafted), work, patience)
    if not job.future.done() or job.cancelled:
        return {
            "state": "working",
            "text": f"{job.task}…",
            "fraction": job.fraction,
            "pause": jobs.pause(job),
        }
    jobs.release(owner)
    try:
        return dict(job.future.result())
    except InputError as error:
        return {"state": "error", "text": str(error)}
    except Exception as error:  # The page must say so, or it would go on showing an old result.
        _log.exception("Could not compute the %s for ?%s", live.name, query)
        return {"state": "error", "text": f"This could not be computed: {error!r}."}
