"""Live parts whose work can be refused, can wait for a go-ahead, and can be cancelled."""

import math
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any

from dash import html
from markupsafe import Markup

from cache import Results
from components.circuits.admission import (
    HeldBackError,
    NeedsGoAheadError,
    StoppedError,
    VisitorAdmission,
    longest_time,
)
from components.circuits.chosen import ChosenCircuit
from components.circuits.evaluator import Evaluator
from components.circuits.glossary import TERMS
from components.circuits.reports.comparison import Side
from components.circuits.reports.result import answer
from components.circuits.view import STOP, TASKS, CircuitView
from components.circuits.wording import in_page_terms
from components.shared.blocks import Block, Text
from components.shared.page import live
from components.shared.page import widgets as w
from components.shared.page.live import Content, Live
from components.shared.page.markup import markup, tag
from components.shared.page.panel import Panel
from components.shared.style import Figure
from engine import InputError
from engine.arithmetic.jit import announcing
from engine.circuits import memory
from engine.circuits.memory import TooWideError
from engine.circuits.resources import TooSlowError
from engine.circuits.results import CircuitResult
from engine.shared.progress import duration

Show = Callable[[CircuitView, Evaluator], Content]
Draft = Callable[[CircuitView, Evaluator], Content | None]

_DETAILS = re.compile(
    r"^Nothing is accepted|^Below the fault distance|was rescaled from|^A rate adds no noise"
    r"|^The \w+ noise model"
)

guide = partial(w.guide, terms=TERMS)


@contextmanager
def _evaluator_for(view: CircuitView, results: Results, task: str) -> Iterator[Evaluator]:
    """Set up a visitor's work. A cancelled task can still show what is in the cache."""
    decisions, aside = dict(view.decisions), ""

    def report(stage: str, fraction: float) -> None:
        if decisions.get(task) == STOP:
            raise StoppedError
        results.progress(stage + aside)(fraction)

    def compiling() -> None:
        nonlocal aside
        aside = " (slow this once, to compile)"
        with suppress(CancelledError):  # The thread that compiles may be another job's.
            results.progress(f"Computing{aside}")(0)

    with announcing(compiling):
        yield Evaluator(results.reporting_to(report), VisitorAdmission(decisions))


def panel(
    name: str,
    task: str,
    show: Show,
    *,
    also: Collection[str] = (),
    draft: Draft | None = None,
    explain: Callable[[InputError, CircuitView, Evaluator], Markup] | None = None,
    graph: str = "",
    below: Sequence[Any] = (),
) -> Panel[CircuitView]:
    """Make a panel of one part, with a button to cancel it, and a `graph` if that is described.

    The part depends on what its task does, and `also` on some more parameters.
    """

    def guarded(work: Draft) -> Callable[[CircuitView, Results], Any]:
        def render(view: CircuitView, results: Results) -> Content | None:
            with _evaluator_for(view, results, task) as evaluator:
                try:
                    return work(view, evaluator)
                except NeedsGoAheadError as error:
                    go = button("Go ahead", "circuit-go", error.task, class_="primary")
                    return notice(str(error), go)
                except StoppedError as error:
                    return notice(str(error), button("Start again", "circuit-resume", task))
                except InputError as error:
                    if isinstance(error, TooSlowError) and error.seconds <= longest_time():
                        go = button("Go ahead", "circuit-go", task, class_="primary")
                        return notice(worded(error, evaluator), go)
                    return (explain or _briefly)(error, view, evaluator)

        return render

    part = Live(
        name=f"circuit-{name}",
        uses=(*TASKS[task], f"go_{task}", "go_plan", *also),
        render=guarded(show),
        drafts=[guarded(draft)] if draft else [],
    )

    def layout() -> html.Div:
        cancel = w.edit_button("Cancel", "circuit-stop", task)
        figure = [w.graph(f"{part.name}-graph", graph)] if graph else []
        content = [live.frame(part.name, buttons=[cancel]), *figure, *below]
        return html.Div(content, id=f"{part.name}-part", className="part")

    return Panel(layout=layout, parts=[part])


def _briefly(error: InputError, view: CircuitView, evaluator: Evaluator) -> Markup:
    """Explain an error, unless it is the one that stands in place of the answer."""
    try:
        evaluator.seconds(view.circuit)
        evaluator.analyst.factors(view.circuit.text, evaluator.options(view.circuit))
    except HeldBackError:
        pass
    except InputError:
        return notice("There is nothing to show until the circuit can be analysed.")
    if isinstance(error, TooWideError):
        return notice(
            f"At a width of {error.width} bits, this would take more time or memory than the "
            "server allows. Postselect more detectors, or try a smaller circuit."
        )
    return notice(worded(error, evaluator))


def worded(error: InputError | str, evaluator: Evaluator) -> str:
    """Put one of the engine's messages in the page's terms, with no command's options."""
    if not isinstance(error, TooWideError):
        return in_page_terms(error)
    instead = "estimate the answer in the Sample tab"
    if not isinstance(error, TooSlowError):
        why = (
            f"not even its slices fit in the {memory.size(evaluator.allowed or 0)} that this "
            "server allows, or in what is free of that. Postselect more of its detectors"
        )
    elif error.seconds <= longest_time():
        return (
            f"The circuit has a width of {error.width} bits. Exact values take about "
            f"{duration(error.seconds)}, so it waits for your go-ahead. You can also {instead}."
        )
    else:
        takes = f"about {duration(error.seconds)}" if error.seconds < math.inf else "decades"
        limit = duration(float(longest_time()))
        why = f"it would take {takes}, where this server allows {limit}. Try a smaller circuit"
    return (
        f"The circuit is too wide for exact values here. Its width is {error.width} bits, and "
        f"{why}, or {instead}."
    )


def is_detail(note: str) -> bool:
    """Tell whether a note can wait for the tables, and so leave the figure its room."""
    return bool(_DETAILS.search(note))


def comparable(view: CircuitView, evaluator: Evaluator) -> CircuitView:
    """Leave out a pinned circuit that cannot be analysed. The answer says why."""
    try:
        if view.pinned:
            evaluator.problem(view.pinned)
    except HeldBackError:
        raise
    except InputError:
        return replace(view, pinned=None)
    return view


def side(circuit: ChosenCircuit, evaluator: Evaluator) -> Side:
    """Analyse one side of a comparison."""
    return Side(circuit, evaluator.answer(circuit)[0])


def button(label: str, edit: str, value: str, **attributes: object) -> Markup:
    """Make a button that edits the view, within a part."""
    return tag("button", label, data_edit=edit, data_value=value, **attributes)


def as_chosen(result: CircuitResult, circuit: ChosenCircuit) -> Text:
    """Repeat the answer, for a tab that changes it while it is out of sight."""
    return Text(answer(result, circuit.options), "answer")


def line_link(line: int) -> Markup:
    """Make a button that selects a line in the editor."""
    return tag("button", str(line), data_line=line, aria_label=f"Go to line {line}")


def scrolling(label: str, *sections: Markup) -> Markup:
    """Put a long table in a box of its own, so that what follows it stays in sight."""
    where = {"role": "region", "aria_label": label, "data_key": label}
    return tag("div", tag("table", *sections), class_="choices", tabindex=0, **where)


def written(*blocks: Block) -> Markup:
    """Turn a report into HTML, with this page's terms explained."""
    return markup(blocks, TERMS)


def notice(text: str, *buttons: Markup) -> Markup:
    """Say why a part has no result. The style sheet hides the part's graph meanwhile."""
    return tag("div", written(Text(text, "answer")), *buttons, class_="notice")


def drawn(part_name: str, figure: Figure, beside: Markup | None = None) -> Content:
    """Fill a part that has a graph."""
    return {"html": str(beside or ""), "figures": {f"circuit-{part_name}-graph": figure}}
