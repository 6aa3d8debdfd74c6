"""Why is the error what it is?"""

from components.knill.figures.budget import budget_bars
from components.knill.panels.parts import guide, plot, report
from components.knill.reports.budget import GUIDE, advice
from components.knill.reports.orders import orders
from components.knill.view import POINT
from components.shared.page import widgets as w
from components.shared.page.panel import tab

TABS = {
    "budget": tab(
        "Error budget",
        report("advice", POINT, advice),
        plot(
            "budget",
            POINT,
            lambda view, results: budget_bars(results.sensitivity(view.settings)),
            "Shares of the error by source, stage and CNOT error",
        ),
        guide(GUIDE),
        w.figure_downloads("budget"),
    ),
    "orders": tab(
        "Orders",
        guide(
            "A syndrome's order is the leading power of the error rate in its likelihood. With "
            "independent errors it would equal the syndrome's weight: the fewest qubits that "
            "cause it."
        ),
        w.text_box("degree", "Degree of the polynomials"),
        w.text_box("largest", "Largest CNOT error, for the bounds"),
        report("orders", (*POINT, "degree", "largest"), orders),
        w.value_downloads("All polynomials", "orders"),
    ),
}
