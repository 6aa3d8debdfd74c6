"""What a region of the page consists of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic

from dash import Dash, html

from components.shared.page.live import Live, V, Whole

Props = dict[str, dict[str, Any]]
"""Properties of components, by the component's id."""


@dataclass(frozen=True, kw_only=True)
class Panel(Generic[V]):
    """A region of the page.

    Attributes:
        label: Its name, if it is a tab.
        parts: What the server fills in. It does so only while the panel is `visible`.
        props: What else follows the view, beyond the values of the controls.
        selections: Where the rings on its maps are, by the name that they follow.
        register: Adds any callbacks of the panel's own.
    """

    layout: Callable[[], Any] = list
    label: str = ""
    parts: Sequence[Live[V]] = ()
    visible: Callable[[V], bool] = lambda view: True
    props: Callable[[V], Props] = lambda view: {}
    selections: Callable[[V], Props] = lambda view: {}
    register: Callable[[Dash], None] = lambda app: None

    @classmethod
    def of(cls, part: Live[V], *graphs: Any) -> "Panel[V]":
        """Make a panel of one part."""
        return cls(layout=lambda: part.frame(*graphs), parts=[part])

    def as_tab(self, name: str, is_open: Callable[[V], bool]) -> "Panel[V]":
        """Show the panel, and compute its parts, only while it `is_open`."""
        box = f"{name}-tab"
        return replace(
            self,
            layout=lambda: html.Div(self.layout(), id=box, className="tab-body", hidden=True),
            visible=lambda view: is_open(view) and self.visible(view),
            props=lambda view: self.props(view) | {box: {"hidden": not is_open(view)}},
        )

    def within(
        self, select: Callable[[Whole], V], is_open: Callable[[Whole], bool]
    ) -> "Panel[Whole]":
        """Let the panel follow a larger view, which also says whether its page `is_open`."""
        return Panel(
            parts=[part.within(select) for part in self.parts],
            visible=lambda whole: is_open(whole) and self.visible(select(whole)),
            props=lambda whole: self.props(select(whole)),
            selections=lambda whole: self.selections(select(whole)),
            register=self.register,
        )


def tab(label: str, *content: Any, props: Callable[[Any], Props] = lambda view: {}) -> Panel[Any]:
    """Make a tab of some panels' parts and of fixed components, from top to bottom."""
    return Panel(
        label=label,
        layout=lambda: [item.layout() if isinstance(item, Panel) else item for item in content],
        parts=[part for item in content if isinstance(item, Panel) for part in item.parts],
        props=props,
    )
