"""How far can the analysis be trusted?"""

from components.knill.figures.independence import independence_map
from components.knill.panels.parts import guide, plot, report
from components.knill.reports.check import FITS_EXPLAINED, check
from components.knill.reports.tables import independence
from components.knill.view import GRID, POINT, SCHEME
from components.shared.page import widgets as w
from components.shared.page.panel import tab

TABS = {
    "check": tab(
        "Exact check",
        report("check", (*POINT, "digits"), check),
        guide(FITS_EXPLAINED),
        w.value_downloads("Tables with the check", "check"),
    ),
    "independence": tab(
        "Independence",
        guide(
            "The analysis replaces the Bell pair's errors with independent ones. The independence "
            "quality is the largest factor by which this misses one. Higher is worse: 1 is "
            "perfect, and past 100, above the staircase, is unreliable."
        ),
        plot(
            "quality",
            (*SCHEME, *GRID),
            lambda view, results: independence_map(view.settings, view.grid(results)),
            "Map of the independence quality",
        ),
        report("ratios", POINT, independence),
        w.figure_downloads("independence", values=False),
    ),
}
