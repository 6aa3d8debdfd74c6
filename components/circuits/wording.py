"""The engine's messages in the page's terms: they name its controls, and no command's options."""

import re

from engine import InputError

_REWRITES = {
    r" \(--[^)]*\)": "",
    r"run it with network\.": "it goes under A network of your own, on the Method page.",
    r"^--max-discard lets(.*) Add --postselect none": r"Max discard lets\1 Postselect None",
    r"--max-discard": "Max discard",
    r"^--rate is a noise model's:.*": "A rate on its own is a noise model's, and none is chosen.",
    r"^--(\w+-qubit) cannot go with --noise-model.*": (
        r"A \1 rate cannot go with a noise model, which sets every probability from its own rate."
    ),
    r"--noise-model": "a noise model",
    r"by --scale": "as a whole",
    r"--gauge": "random detectors",
    r"Allow it with --time-limit .*, or leave out --detectors\.": "The exact command can do it.",
    r" Allow it with --time-limit .*": "",
    r"Allow more with --time-limit, postselect": "Postselect",
    r"Raise --memory, or use": "Use",
}


def in_page_terms(message: object) -> str:
    """Reword an error or a note.

    >>> in_page_terms("It can only be rescaled by --scale.")
    'It can only be rescaled as a whole.'
    """
    text = str(message)
    for pattern, words in _REWRITES.items():
        text = re.sub(pattern, words, text)
    return text


def reworded(error: InputError, prefix: str = "") -> InputError:
    """Reword an error that is about a circuit's options, whose names may take a prefix."""
    fields = error.fields or ("circuit", "example")
    return InputError(in_page_terms(error), *(prefix + name for name in fields))
