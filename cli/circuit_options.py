"""The options that the commands for a user's own circuits share."""

from argparse import Namespace, _ActionsContainer
from typing import Any

from cli import options

# name: (placeholder, help)
_OPTIONS = {
    "scale": ("F", "multiply every fault's probability (1)"),
    "two_qubit": (
        "RATE",
        "rescale two-qubit noise so that its noisiest location errs this often, such as 0.1%%; "
        "a noiseless circuit has it added",
    ),
    "one_qubit": ("RATE", "the same for all other noise, flipped results included"),
    "postselect": (
        "WHICH",
        "all, none, 4th-coord, or detectors such as 0-20,25, and any observables, as in all,L1; "
        "the best possible decoder gets the other detectors (all)",
    ),
    "memory": ("SIZE", "the most memory that the state may take; a wider one runs in slices (4GB)"),
    "time_limit": (
        "TIME",
        "refuse work that is estimated to take longer, such as 2h (5min, for slices and rotations)",
    ),
    "max_discard": (
        "D",
        "let the decoder drop the syndromes that it is least sure of, while the whole discard is "
        "within this, such as 5%%",
    ),
}
SCHEDULER = {
    "scheduler": ("ADDRESS", "compute on this Dask scheduler's workers, such as tcp://HOST:8786"),
}
NOISE_MODEL = {
    "noise_model": ("NAME", "replace the file's noise by a standard model: uniform or si1000"),
    "rate": ("P", "that model's rate, such as 0.1%%"),
}


def add(parser: _ActionsContainer, *, cache: bool = True) -> None:
    """Add the options for noise, postselection and memory, and for the `cache` if need be."""
    options.add_each(parser, _OPTIONS)
    text = "allow a Clifford circuit detectors and observables that are random without noise"
    parser.add_argument("--gauge", action="store_true", help=text)
    if cache:
        options.add_no_cache(parser)


def given(arguments: Namespace, *more: str) -> dict[str, Any]:
    """Collect those options that were given, and any `more`."""
    values = {name: getattr(arguments, name) for name in (*_OPTIONS, "gauge", *more)}
    return {name: value for name, value in values.items() if value is not None}
