"""How does it fail?"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from dash import html
from markupsafe import Markup

from components.circuits.evaluator import Evaluator
from components.circuits.marks import Mark, marks_of, member_name
from components.circuits.panels import parts
from components.circuits.reports import failures as report
from components.circuits.view import GO, CircuitView
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.markup import tag
from components.shared.page.panel import Props, tab
from engine.circuits.questions.failing.records import FailingGroup, Failures

_LISTS = {"groups": "Groups", "sets": "Single sets"}
_OUT_OF_TIME = re.compile("given up|--time-limit")
_COUNTS = (10, 30, 100)
_HINT = "Choose one to mark it in the text and on the diagram."


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    result = evaluator.failures(view.circuit, view.faults)
    if not result.observables:
        return parts.notice("There are no observables, so nothing can be wrong.")
    if not (found := result.faults):
        why = result.notes[-1]
        return parts.notice(parts.worded(why, evaluator), *_longer(view, [why]))
    if not (found.sets and found.sets[0].faults):
        return parts.notice(report.nothing_to_list(found))
    guides = [report.sets_guide(found.sets)]
    guides += [report.groups_guide(found.groups)] if view.failing == "groups" else []
    listed = _table(view, found) if getattr(found, view.failing) else Markup()
    if found.notes:
        listed += parts.notice(" ".join(found.notes), *_longer(view, found.notes))
    guide = tag("summary", "How to read this"), parts.written(*map(Text, guides))
    return listed + parts.written(Text(_HINT)) + tag("details", *guide, class_="fold")


def _longer(view: CircuitView, notes: Sequence[str]) -> list[Markup]:
    """Offer more time to a search that was given up."""
    if ("faults", GO) in view.decisions or not any(map(_OUT_OF_TIME.search, notes)):
        return []
    return [parts.button("Search for longer", "circuit-go", "faults", class_="primary")]


def _table(view: CircuitView, found: Failures) -> Markup:
    """Give each set or group a section, whose first cell chooses it."""
    is_grouped = view.failing == "groups"
    table = report.groups_table(found.groups) if is_grouped else report.sets_table(found.sets)
    columns, rows = list(table.columns), iter(table.rows)
    lettered = columns.index("Flips") if is_grouped else None

    def sections() -> Iterator[Markup]:
        for number, entry in enumerate(getattr(found, view.failing), start=1):
            size = len(entry.members if isinstance(entry, FailingGroup) else entry.faults)
            is_chosen, content = number == view.mark, []
            for index, (_, *cells) in enumerate(islice(rows, size)):
                data = [tag("td", cell) for cell in cells]
                if lettered:
                    data.insert(lettered - 1, tag("td", tag("b", member_name(index))))
                first = "" if index else _chooser(columns[0], number, is_chosen=is_chosen)
                content.append(tag("tr", tag("td", first), *data))
            edit = {"data_edit": "circuit-mark", "data_value": 0 if is_chosen else number}
            lines = {"data_lines": _lines(marks_of(entry))} if is_chosen else {}
            yield tag("tbody", *content, **edit, **lines)

    names = [*columns[:lettered], "Mark", *columns[lettered:]] if lettered else columns
    head = tag("thead", tag("tr", *(tag("th", name, scope="col") for name in names)))
    return parts.scrolling(f"The likeliest failing {view.failing}", head, *sections())


def _chooser(noun: str, number: int, *, is_chosen: bool) -> Markup:
    label, pressed = f"Mark {noun.lower()} {number}", str(is_chosen).lower()
    return tag("button", str(number), data_key=number, aria_label=label, aria_pressed=pressed)


def _lines(marks: Sequence[Mark]) -> str:
    """List the lines for `assets/circuits.js` to mark."""
    return " ".join(map(str, sorted({mark.fault.line for mark in marks})))


def _props(view: CircuitView) -> Props:
    counts = {str(count): str(count) for count in sorted({*_COUNTS, view.faults})}
    return {"circuit-faults": {"options": w.options(counts)}}


_TOOLS = [
    w.choice("circuit-failing", "The likeliest", _LISTS),
    w.choice("circuit-faults", "How many", {}),
    w.value_downloads("Values", "circuit-failures"),
]
TAB = tab(
    "Failures",
    html.Div(_TOOLS, className="toolbar"),
    parts.panel("failures", "faults", _show, also=["failing", "mark"]),
    props=_props,
)
