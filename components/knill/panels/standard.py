"""From postselected to standard computation."""

from components.knill.reports.standard import DECODER_NAMES, standard
from components.knill.view import POINT
from components.shared.page import widgets as w
from components.shared.page.live import Live
from components.shared.page.markup import rendered
from components.shared.page.panel import Panel

_STANDARD = Live(
    name="standard",
    uses=(*POINT, "tolerance", "gates", "outer_target", "decoder"),
    render=rendered(standard),
)

TAB = Panel(
    label="Outer code",
    parts=[_STANDARD],
    layout=lambda: [
        w.guide(
            "For standard computation, postselection prepares states of an outer error-correcting "
            "code, which are then decoded. This is the error budget for that step."
        ),
        w.text_box("tolerance", "Error per qubit that the outer code tolerates"),
        w.text_box("gates", "Gates in its encoding network"),
        w.text_box("outer_target", "Its target error per gate"),
        w.choice("decoder", "Decoding error", DECODER_NAMES),
        _STANDARD.frame(),
        w.download_row("Budget", "standard", ["csv", "json"]),
    ],
)
