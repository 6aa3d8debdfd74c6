"""The fitted CNOT errors beside exact ones."""

from components.knill.reports.check import FITS_EXPLAINED, check
from components.knill.view import POINT
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel

_CHECK = Live(name="check", uses=(*POINT, "digits"), render=rendered(check))

TAB = Panel(
    label="Exact check",
    parts=[_CHECK],
    layout=lambda: [
        _CHECK.frame(),
        w.guide(FITS_EXPLAINED),
        w.download_row("Tables with the check", "check", ["csv", "json"]),
    ],
)
