"""The Bell pair's likelihoods as polynomials."""

from components.page import widgets as w
from components.page.live import Live
from components.page.markup import rendered
from components.page.panel import Panel
from components.reports.orders import orders
from components.view import POINT

_ORDERS = Live(name="orders", uses=(*POINT, "degree", "largest"), render=rendered(orders))

TAB = Panel(
    label="Orders",
    parts=[_ORDERS],
    layout=lambda: [
        w.guide(
            "A syndrome's order is the leading power of the error rate in its likelihood. With "
            "independent errors it would equal the syndrome's weight: the fewest qubits that "
            "cause it."
        ),
        w.text_box("degree", "Degree of the polynomials"),
        w.text_box("largest", "Largest CNOT error, for the bounds"),
        _ORDERS.frame(),
        w.download_row("All polynomials", "orders", ["csv", "json"]),
    ],
)
