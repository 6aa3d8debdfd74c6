"""The Bell pair's likelihoods as polynomials."""

from components.knill.reports.orders import orders
from components.knill.view import POINT
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel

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
