"""What causes the logical error?"""

from components.circuits.evaluator import Evaluator
from components.circuits.figures.bars import budget_of, source_bars
from components.circuits.panels import parts
from components.circuits.panels.questions.listing import listing
from components.circuits.reports import result as report
from components.circuits.view import CircuitView
from components.shared.blocks import Text
from components.shared.page import widgets as w
from components.shared.page.live import Content
from components.shared.page.markup import tag
from components.shared.page.panel import tab


def _show(view: CircuitView, evaluator: Evaluator) -> Content:
    result = evaluator.budget(view.circuit)
    budget = budget_of(result)
    if not (budget.locations and budget.gates):
        beside = parts.written(Text(result.notes[-1], "warning"))
    else:
        # The bars and the lines have three digits, and an error with a budget has more.
        gates = report.ranking("Line: gate", budget.gates, report.error_digits(result))
        columns = (
            parts.written(Text("The gates to improve first", "heading"), gates),
            tag("h3", "Each line") + listing(view.circuit.text, budget.locations),
        )
        beside = tag("div", *(tag("div", column) for column in columns), class_="columns")
    return parts.drawn("budget", source_bars(budget), beside)


TAB = tab(
    "Budget",
    parts.panel(
        "budget",
        "budget",
        _show,
        graph="Each source's share of the logical error",
        below=[
            parts.guide(report.BUDGET_GUIDE),
            w.figure_downloads("circuit-budget"),
            w.value_downloads("All gates", "circuit-gates"),
        ],
    ),
)
