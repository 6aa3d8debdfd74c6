"""Parts of the page that the server fills in, with progress. `assets/live.js` is the other end."""

import hashlib
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from dash import html
from markupsafe import Markup

from cache import Results

Message = dict[str, Any]
Content = Markup | Message
"""HTML; or `figures`, by the id of their graph; or a `file` to save."""
V = TypeVar("V")
"""The view that something is a function of."""
Whole = TypeVar("Whole")
"""A view that holds that one."""


@dataclass(frozen=True, kw_only=True)
class Live(Generic[V]):
    """One part of the page.

    Attributes:
        uses: The view's parameters that it depends on. Others can change without redrawing it.
        drafts: What to show, in turn, while `render` is still at work. One that is not needed
            gives `None`.
    """

    name: str
    uses: Collection[str]
    render: Callable[[V, Results], Content]
    drafts: Sequence[Callable[[V, Results], Content | None]] = ()

    def key(self, params: dict[str, str]) -> str:
        """Sum up what the content depends on."""
        used = [item for item in params.items() if item[0] in self.uses]
        return hashlib.sha256(repr(used).encode()).hexdigest()[:16]

    def within(self, select: Callable[[Whole], V]) -> "Live[Whole]":
        """Let the part follow a larger view, given how to `select` its own from that."""

        def of_whole(draw: Callable[[V, Results], Any]) -> Callable[[Whole, Results], Any]:
            return lambda whole, results: draw(select(whole), results)

        drafts = [*map(of_whole, self.drafts)]
        return Live(name=self.name, uses=self.uses, render=of_whole(self.render), drafts=drafts)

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
