"""Which checks earn their place?"""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from markupsafe import Markup

from components.circuits.evaluator import Evaluator
from components.circuits.panels import parts
from components.circuits.reports.detectors import DETECTORS_GUIDE, detectors_table
from components.circuits.view import CircuitView
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.markup import tag
from components.shared.page.panel import tab
from engine.circuits.questions.checks.records import DetectorWorth
from engine.circuits.results import CircuitResult

_MOST_ROWS = 500
_KEYS: dict[str, Callable[[DetectorWorth], Decimal | int]] = {
    "index": lambda found: found.index,
    "fires": lambda found: found.fires,
    "accepted": lambda found: found.acceptance_without,
    "wrong": lambda found: found.logical_error_without or 0,
}
_SORTED_BY = {
    "Detector": "index",
    "Fires": "fires",
    "Accepted without": "accepted",
    "Wrong without": "wrong",
}
_HINT = "A ticked detector is postselected, and the best possible decoder gets the others."


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    result = evaluator.detectors(view.circuit)
    if not result.by_detector:
        return parts.written(Text("There are no detectors to weigh.", "answer")) + _observables(
            view, result
        )
    guide = f"{_HINT} {DETECTORS_GUIDE}"
    if result.detectors > _MOST_ROWS:
        guide += f" These are the first {_MOST_ROWS} of {result.detectors:,}; an export has all."
    now = parts.written(parts.as_chosen(result, view.circuit))
    return now + _table(view, result) + _observables(view, result) + parts.written(Text(guide))


def _table(view: CircuitView, result: CircuitResult) -> Markup:
    key, is_falling = _KEYS[view.sort.removeprefix("-")], view.sort.startswith("-")
    listed = sorted(result.by_detector or (), key=key, reverse=is_falling)[:_MOST_ROWS]
    table = detectors_table(replace(result, by_detector=tuple(listed)))
    observables = view.circuit.options.postselected_observables
    names = {result.detectors - len(observables) + n: f"L{k}" for n, k in enumerate(observables)}
    rows = (
        tag(
            "tr",
            tag("th", _tick(names.get(x.index, f"D{x.index}"), x.postselected), scope="row"),
            tag("td", parts.line_link(x.line) if x.line else ""),
            *(tag("td", cell) for cell in cells),
        )
        for x, (_, _, *cells) in zip(listed, table.rows, strict=True)
    )
    head = tag("tr", *(_heading(column, view.sort) for column in table.columns))
    return parts.scrolling("The detectors", tag("thead", head), tag("tbody", *rows))


def _heading(column: str, sort: str) -> Markup:
    if not (key := _SORTED_BY.get(column)):
        return tag("th", column, scope="col")
    first, second = (key, f"-{key}") if key == "index" else (f"-{key}", key)
    button = parts.button(column, "circuit-sort", second if sort == first else first, data_key=key)
    order = {key: "ascending", f"-{key}": "descending"}.get(sort, "none")
    return tag("th", button, scope="col", aria_sort=order)


def _tick(name: str, is_postselected: bool, place: str = "row") -> Markup:
    state = {"role": "checkbox", "aria_checked": str(is_postselected).lower()}
    label = f"Postselect {name}"
    return parts.button(
        name, "circuit-toggle", name, data_key=f"{place} {name}", aria_label=label, **state
    )


def _observables(view: CircuitView, result: CircuitResult) -> Markup:
    """Offer to postselect observables, unless the only one would leave no logical error."""
    chosen = view.circuit.options.postselected_observables
    if len(indices := sorted({*range(len(result.observables)), *chosen})) < 2 and not chosen:
        return Markup()
    ticks = (_tick(f"L{index}", index in chosen, "observable") for index in indices[:_MOST_ROWS])
    return tag("div", tag("span", "Postselect observables too"), *ticks, class_="ticks")


TAB = tab(
    "Detectors",
    parts.panel(
        "detectors",
        "detectors",
        _show,
        also=["sort"],
        below=[w.value_downloads("Values", "circuit-detectors")],
    ),
)
