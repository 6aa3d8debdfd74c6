"""The circuits that the page offers. Links name them, so a name must keep its circuit."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from engine import Settings, stim_circuit
from engine.circuits.imports import stim


class Example(NamedTuple):
    """A circuit, and what can be learnt from it."""

    title: str
    lesson: str
    write: Callable[[], str]


def _file(name: str) -> Callable[[], str]:
    return partial((Path(__file__).parent / "examples" / f"{name}.stim").read_text, "utf-8")


def _surface_code() -> str:
    circuit = stim().Circuit.generated(
        "surface_code:rotated_memory_z",
        distance=3,
        rounds=2,
        after_clifford_depolarization=0.001,
        after_reset_flip_probability=0.001,
        before_measure_flip_probability=0.001,
    )
    return f"# A distance-3 surface code memory over two rounds, from Stim.\n{circuit}\n"


def _knill_pair() -> str:
    return stim_circuit(Settings(cycles=1), "purified-pair")


GALLERY = {
    "four-qubit": Example(
        "A [[4,2,2]] state",
        "One check makes the error second order. Delete a DETECTOR to see.",
        _file("four-qubit"),
    ),
    "purification": Example(
        "Pair purification",
        "Checks square the link's error, until the gates that do the checking set a floor.",
        _file("purification"),
    ),
    "steane": Example(
        "A verified Steane state",
        "All detectors give distance 3. Try Marked: fewer discards, at distance 2.",
        _file("steane"),
    ),
    "iceberg": Example(
        "Repeated iceberg checks",
        "Each round adds to the discards and to the error. Change the REPEAT count to see how.",
        _file("iceberg"),
    ),
    "distillation": Example(
        "15-to-1 distillation",
        "Fifteen states of error p become one of error 35 p³. S gates stand in for T.",
        _file("distillation"),
    ),
    "t-distillation": Example(
        "15-to-1, with real T gates",
        "The error is 35 p³ again. Pin its stand-in: here S for T is right.",
        _file("t-distillation"),
    ),
    "t-check": Example(
        "A checked T state",
        "One fault can spoil it. Pin its stand-in: S for T would claim two.",
        _file("t-check"),
    ),
    "over-rotation": Example(
        "A coherent error",
        "Angles add before they are squared. Double the REPEAT count to see.",
        _file("over-rotation"),
    ),
    "surface-code": Example(
        "A small surface code",
        "Detecting errors gives distance 3. Postselect none to see the best decoder, at 2.",
        _surface_code,
    ),
    "knill-pair": Example(
        "Knill's purified pair",
        "The Explore page's encoded Bell pair after one cycle. Here a flip of any of its eight "
        "stabilizers counts as wrong.",
        _knill_pair,
    ),
}
FIRST = "steane"
"""What the page opens on."""


@cache
def example_text(name: str) -> str:
    """Write one of the gallery's circuits."""
    return GALLERY[name].write()
