"""Stim circuits, headed by the settings that they were written for."""

import engine
from components.knill.view import View


def stim(name: str, view: View) -> str:
    """Write one of the first level's networks."""
    settings = view.settings
    given = ", ".join(f"{key}={text}" for key, text in settings.to_text().items() if text)
    return (
        f"# Threshold Explorer {engine.__version__}: {given}\n{engine.stim_circuit(settings, name)}"
    )
