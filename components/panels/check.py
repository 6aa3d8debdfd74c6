"""The fitted CNOT errors beside exact ones."""

from components.page import widgets as w
from components.page.live import Live
from components.page.markup import rendered
from components.page.panel import Panel
from components.reports.check import FITS_EXPLAINED, check
from components.view import POINT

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
