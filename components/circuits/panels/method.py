"""What the Method page says of one's own circuits."""

from dash import html

from components.circuits.glossary import TERMS
from components.shared.page import widgets as w

_STEPS = (
    "Find the detectors and observables that each fault flips.",
    "Put the faults in a sequence in which few detectors are open at once. The most that are is "
    "the width.",
    "Carry the probability of every value of the open detectors through that sequence. As each "
    "postselected one closes, keep only the runs in which it did not fire.",
    "What is left is the chance of being accepted, and of then being wrong. The best possible "
    "decoder gets any other detectors.",
)
_ROTATIONS = (
    "A T gate or a rotation joins the sequence like a fault, but with weights that can be "
    "negative. Terms then cancel, so only the digits that survive are shown."
)


def layout() -> html.Section:
    """Say how any circuit is analysed."""
    opening = (
        "The Circuits page takes a circuit in Stim's format, or a detector error model. Its "
        "results are exact, with no heuristic step and no sampling."
    )
    return html.Section(
        [
            html.H2("A circuit of your own"),
            html.P(w.explained(opening, TERMS)),
            html.Ol([html.Li(w.explained(step, TERMS)) for step in _STEPS]),
            html.P(_ROTATIONS),
            w.edit_button("Open the Circuits page", "page", "circuits"),
        ]
    )
