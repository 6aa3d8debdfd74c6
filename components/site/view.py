"""Everything that is on screen, as one record. Its text form is the page's URL."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import unquote

from components.circuits.view import PARAMETERS, CircuitView, for_link
from components.knill.view import PINNED, POINT, View
from components.shared.params import (
    PIN,
    Params,
    encode,
    one_of,
    option,
    read_options,
    write_options,
)
from engine import InputError
from engine.shared.errors import quote

PAGES = ("explore", "circuits", "method")

_BEFORE_PAGE = (*POINT, *PINNED, "digits", "resolution", "level", "lines")
"""What a link names before its page."""


@dataclass(frozen=True)
class SiteView:
    """The view of each analysis, and the page that is open."""

    knill: View = field(default_factory=View)
    circuits: CircuitView = field(default_factory=CircuitView)
    page: str = option(one_of("page", *PAGES), "explore")

    @classmethod
    def from_params(cls, params: Mapping[str, str]) -> "SiteView":
        """Read parameters. An `InputError` lists the ones at fault in its `fields`."""
        circuits = CircuitView.from_params(params)
        rest = {n: text for n, text in params.items() if n not in PARAMETERS and n != "page"}
        return cls(View.from_params(rest), circuits, **read_options(cls, params))

    def to_params(self) -> Params:
        """Write whatever differs from the default."""
        knill = self.knill.to_params()
        first = {name: text for name, text in knill.items() if name in _BEFORE_PAGE}
        return first | write_options(self) | knill | self.circuits.to_params()

    def to_query(self) -> str:
        """Write the whole view as a query, without its question mark."""
        return encode(self.to_params())

    def to_link(self) -> str:
        """Write the URL's query. It lacks only what is private, or too long for a link."""
        return encode(for_link(self.to_params(), lambda params: len(encode(params))))


def read_query(query: str) -> tuple[SiteView, list[str]]:
    """Read a URL's query. A bad parameter is left out, and comes back as a message."""
    params, problems = {}, []
    for piece in filter(None, query.removeprefix("?").split("&")):
        name, _, text = piece.partition("=")
        name = unquote(name).replace("-", "_")
        if name.removeprefix(PIN) not in ("spectators", "network"):
            text = re.sub(r"(?<![eE])\+", " ", text)  # Elsewhere a plus is a form's space.
        if name in params:
            problems.append(f"The link has {quote(name)} twice; the last one was used.")
        params[name] = unquote(text)
    while True:
        try:
            return SiteView.from_params(params), problems
        except InputError as error:
            culprit = next(name for name in error.fields if name in params)
            problems.append(f"The link's {quote(culprit)} was left out. {error}")
            del params[culprit]
