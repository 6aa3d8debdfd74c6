"""What a region of the page consists of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import Dash

from components.knill.view import View
from components.shared.page.live import Live

Props = dict[str, dict[str, Any]]
"""Properties of components, by the component's id."""


@dataclass(frozen=True, kw_only=True)
class Panel:
    """A region of the page.

    Attributes:
        label: Its name, if it is a tab.
        parts: What the server fills in. It does so only while the panel is `visible`.
        props: What else follows the view, beyond the values of the controls.
        selections: Where the rings on its maps are, by the name that they follow.
        register: Adds any callbacks of the panel's own.
    """

    layout: Callable[[], Any]
    label: str = ""
    parts: Sequence[Live] = ()
    visible: Callable[[View], bool] = lambda view: view.page == "explore"
    props: Callable[[View], Props] = lambda view: {}
    selections: Callable[[View], Props] = lambda view: {}
    register: Callable[[Dash], None] = lambda app: None
