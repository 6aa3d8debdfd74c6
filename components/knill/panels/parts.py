"""What this page's panels are made of: live reports and figures, and words that explain terms."""

from collections.abc import Callable, Collection
from functools import partial

from cache import Results
from components.knill.glossary import TERMS
from components.knill.view import View
from components.shared.blocks import Report
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import markup
from components.shared.page.panel import Panel
from components.shared.style import Figure

written = partial(markup, terms=TERMS)
explained = partial(w.explained, terms=TERMS)
guide = partial(w.guide, terms=TERMS)


def report(
    name: str, uses: Collection[str], write: Callable[[View, Results], Report]
) -> Panel[View]:
    """Make a panel that shows a report."""
    return Panel.of(Live(name=name, uses=uses, render=lambda *given: written(write(*given))))


def plot(
    name: str, uses: Collection[str], draw: Callable[[View, Results], Figure], description: str
) -> Panel[View]:
    """Make a panel that draws a figure, in the graph `NAME-graph`."""

    def render(view: View, results: Results) -> Content:
        return {"figures": {f"{name}-graph": draw(view, results)}}

    return Panel.of(
        Live(name=name, uses=uses, render=render), w.graph(f"{name}-graph", description)
    )
