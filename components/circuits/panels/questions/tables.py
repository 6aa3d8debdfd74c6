"""What are the numbers, in full?"""

from markupsafe import Markup

from components.circuits.admission import HeldBackError
from components.circuits.chosen import KIND_NAMES, KINDS
from components.circuits.evaluator import Evaluator
from components.circuits.panels import parts
from components.circuits.reports import comparison
from components.circuits.reports import result as report
from components.circuits.view import CircuitView
from components.shared.blocks import Report, Table, Text
from components.shared.formatting import percent
from components.shared.page import widgets as w
from components.shared.page.panel import tab
from engine import InputError


def _show(view: CircuitView, evaluator: Evaluator) -> Markup:
    try:
        result, options = evaluator.answer(view.circuit)
        pinned = _compared(view, evaluator)
    except HeldBackError:  # The answer has the button.
        return parts.notice("The tables come with the answer.")
    description = Text(report.description(result, options))
    notes = (Text(parts.worded(x, evaluator)) for x in result.notes if parts.is_detail(x))
    tables = [*pinned, *report.tables(result, options), *_noise(view)]
    return parts.written(*tables, *notes, description)


def _noise(view: CircuitView) -> Report:
    """Tabulate the rates as they were analysed."""
    circuit = view.circuit
    rows = [
        [
            KIND_NAMES[kind].capitalize(),
            percent(circuit.outline.rates.get(kind, 0), 6),
            percent(circuit.analysed(kind), 6),
        ]
        for kind in circuit.outline.kinds
        if kind in KINDS
    ]
    return [Table(["Noisiest location", "In the file", "Analysed"], rows)] if rows else []


def _compared(view: CircuitView, evaluator: Evaluator) -> Report:
    if not (pinned := view.pinned):
        return []
    try:
        matched = pinned.at_rates_of(view.circuit)
        ours, theirs, own = (parts.side(x, evaluator) for x in (view.circuit, matched, pinned))
    except HeldBackError:
        raise
    except InputError:  # The answer says why.
        return []
    table = comparison.table(ours, theirs)
    return [table] if own.rates == theirs.rates else [table, comparison.as_pinned(own)]


TAB = tab(
    "Tables",
    parts.panel("tables", "answer", _show, below=[w.value_downloads("Values", "circuit-tables")]),
)
