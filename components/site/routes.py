"""The two routes that the page's scripts call. They are private, and may change.

They are not Dash callbacks because a round trip through Dash's renderer, with a table's cells as
components, takes several times as long as computing the table.
"""

from collections.abc import Sequence
from functools import partial

from flask import Blueprint, request

from cache import Results
from components.knill.files import export
from components.shared.page.jobs import Jobs
from components.shared.page.live import Live, Message, answer
from components.shared.page.panel import Panel
from components.site.state import respond


def routes(panels: Sequence[Panel], results: Results, jobs: Jobs) -> Blueprint:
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
