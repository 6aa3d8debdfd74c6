"""Where is the limit?"""

from components.knill.figures.rays import error_along_ray, threshold_against_bias
from components.knill.panels.parts import guide, plot, report
from components.knill.reports.threshold import (
    DEFINITION,
    PSEUDO_DEFINITION,
    by_bias,
    by_cycles,
    pseudo_thresholds,
)
from components.knill.view import PINNED, POINT
from components.shared.page import widgets as w
from components.shared.page.panel import tab

TABS = {
    "ray": tab(
        "Where each level pays off",
        guide(f"Both errors rise together here, in the selected proportion. {PSEUDO_DEFINITION}"),
        plot(
            "ray",
            POINT,
            lambda view, results: error_along_ray(view.settings, results),
            "Each level's error against the physical CNOT error",
        ),
        report("pseudo", (*POINT, *PINNED), pseudo_thresholds),
        w.figure_downloads("ray"),
    ),
    "threshold": tab(
        "By cycles",
        guide(DEFINITION),
        report("threshold", (*POINT, *PINNED), by_cycles),
        guide("To see two whole curves on the map, pin the settings and then change the cycles."),
        w.value_downloads("Whole curve", "threshold"),
    ),
    "bias": tab(
        "By bias",
        guide(
            "The threshold on the selected point's ray, as errors that hold nothing but Z get more "
            "of the same total. The paper's fit is meant as a bound; the tight fit is an estimate."
        ),
        plot(
            "bias",
            POINT,
            lambda view, results: threshold_against_bias(view.settings, results),
            "The threshold against the bias, for both fits",
        ),
        report("bias-values", POINT, by_bias),
        w.figure_downloads("bias"),
    ),
}
