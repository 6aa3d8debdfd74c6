"""Finds the terms that a page explains where they appear."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

Terms = Mapping[str, str]
"""An explanation for each term, which is in lower case and in the singular."""


@cache
def _pattern(words: tuple[str, ...]) -> re.Pattern[str]:
    either = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    return re.compile(rf"(?<![\w-])({either or '(?!)'})s?(?![\w-])", re.IGNORECASE)


def split(text: str, terms: Terms, seen: set[str]) -> Iterator[tuple[str, str]]:
    """Cut a text into pieces, each with an explanation if it is a term that was not yet `seen`.

    >>> list(split("Rays, an array, a ray", {"ray": "A line."}, set()))
    [('Rays', 'A line.'), (', an array, a ray', '')]
    """
    done = 0
    for found in _pattern(tuple(terms)).finditer(text):
        if (term := found[1].lower()) in terms and term not in seen:
            seen.add(term)
            if found.start() > done:
                yield text[done : found.start()], ""
            yield found[0], terms[term]
            done = found.end()
    if text[done:]:
        yield text[done:], ""
