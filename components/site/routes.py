"""The routes that the page's scripts call. They are private, and may change.

They are not Dash callbacks because a round trip through Dash's renderer, with a table's cells as
components, takes several times as long as computing the table.

The browser sends one request at a time for each part, and asks again until the answer is final.
So answers arrive in order, and an old one can never overwrite a newer one.
"""

import logging
from collections.abc import Sequence
from functools import partial

from flask import Blueprint, request
from markupsafe import Markup

from cache import Results
from cache.claims import Reporter
from components.circuits import files as circuit_files
from components.circuits.edits import PREFIX
from components.knill import files as knill_files
from components.shared.page.jobs import Jobs
from components.shared.page.live import Content, Live, Message
from components.shared.page.panel import Panel
from components.site.state import respond
from components.site.view import SiteView, read_query
from engine import InputError

_FIRST_WAIT, _LATER_WAIT = 0.25, 0.02
"""Seconds that a request waits. Quick work needs no second one, and slow work gives way soon."""

_log = logging.getLogger(__name__)


def routes(panels: Sequence[Panel[SiteView]], results: Results, jobs: Jobs) -> Blueprint:
    """Make the routes for a page's panels."""
    blueprint = Blueprint("page", __name__)
    parts = {part.name: part for panel in panels for part in panel.parts}

    @blueprint.post("/state")
    def state() -> Message:
        return respond(request.get_json(), panels, results)

    @blueprint.post("/download")
    def download() -> Message:
        message = request.get_json()
        file, _ = str(message["key"]).split(" ")  # A count follows, so that each click is new.
        part = Live(name="download", uses=(), render=partial(export, file))
        return answer(part, message, results, jobs)

    @blueprint.post("/<name>")
    def live(name: str) -> Message:
        return answer(parts[name], request.get_json(), results, jobs)

    @blueprint.errorhandler(AttributeError)
    @blueprint.errorhandler(LookupError)
    @blueprint.errorhandler(TypeError)
    @blueprint.errorhandler(ValueError)
    def malformed(error: Exception) -> tuple[Message, int]:
        return {"state": "error", "text": f"The request is malformed: {error!r}."}, 400

    return blueprint


def export(file: str, view: SiteView, results: Results) -> Message:
    """Make the file behind a download button. `assets/downloads.js` saves it."""
    if file.startswith(PREFIX):
        return {"file": circuit_files.export(file.removeprefix(PREFIX), view.circuits, results)}
    return {"file": knill_files.export(file, view.knill, results)}


def _payload(content: Content) -> Message:
    return {"html": str(content)} if isinstance(content, Markup) else content


def answer(live: Live[SiteView], asked: Message, results: Results, jobs: Jobs) -> Message:
    """Say how things stand with a part, and give its content if that is ready."""
    owner = asked["client"], live.name
    if asked["key"] is None:  # The part has gone out of sight.
        jobs.release(owner)
        return {"state": "final"}
    query, drafted = asked["query"], int(asked["drafted"])

    def work(report: Reporter) -> Message:
        view, followed = read_query(query)[0], results.reporting_to(report)
        for done, draft in enumerate(live.drafts[drafted:], start=drafted + 1):
            if content := draft(view, followed):
                return {"state": "draft", "drafted": done, **_payload(content)}
        return {"state": "final", **_payload(live.render(view, followed))}

    patience = _LATER_WAIT if asked["repeat"] else _FIRST_WAIT
    job = jobs.poll(owner, (live.name, asked["key"], query, drafted), work, patience)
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
