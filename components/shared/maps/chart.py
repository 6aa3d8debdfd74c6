"""What is on a map. These records say what to show, and `figure.py` draws them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from components.shared.maps.field import Surface
from components.shared.maps.heights import labels
from components.shared.maps.window import Floats, Point, Window
from components.shared.style import INK, SHADES


class Shading(NamedTuple):
    """The bands that fill a map.

    Attributes:
        title: Of the colour bar.
        heights: The contours between the bands, increasing; `labels` has a text for each.
        colours: One more than there are contours.
        worst: The legend's name for the highest band, if it is to have one.
    """

    title: str
    surface: Surface
    heights: Sequence[float]
    labels: Sequence[str]
    colours: Sequence[str]
    worst: str = ""

    @classmethod
    def of_errors(
        cls, title: str, surface: Surface, heights: Sequence[float], worst: str = ""
    ) -> "Shading":
        """Shade the log10 of an error, darker for worse, with up to eight contours.

        If `worst` names it, one more can follow, and the band above that one is black.
        """
        shaded = len(heights) if worst else len(heights) + 1
        picks = np.linspace(0, len(SHADES) - 1, shaded).round().astype(int)
        colours = [SHADES[pick] for pick in picks] + (["black"] if worst else [])
        return cls(title, surface, heights, labels(heights), colours, worst)


class Line(NamedTuple):
    """Paths that share a look. Those that share a name have one entry in the legend."""

    name: str
    paths: Sequence[Floats]
    """Each has a row of two rates for each of its points."""
    color: str
    width: float = 2.5
    dash: str = "solid"


class Contours(NamedTuple):
    """A further set of contours, drawn as lines. They are labelled if `labels` are given."""

    name: str
    surface: Surface
    heights: Sequence[float]
    color: str
    labels: Sequence[str] = ()
    dash: str = "5px,3px"


class Points(NamedTuple):
    """Markers. Labels keep clear of them, unless they are `minor`.

    A bare chart keeps them only if they mark something that it `warns` of.
    """

    name: str
    points: Sequence[Point]
    size: float
    color: str
    symbol: str = "circle"
    edge: str = INK
    minor: bool = False
    warns: bool = False


class Ring(NamedTuple):
    """A ring around a point, which waits at the edge if the point is off the map.

    If it `follows` one of the page's selections, the browser moves it without a new figure.
    """

    name: str
    point: Point
    color: str = INK
    size: float = 17
    follows: str = ""

    def place(self, window: Window) -> dict[str, object]:
        """Give its trace's position and name."""
        x, y = window.nearest(self.point)
        name = self.name if window.holds(self.point) else f"{self.name} (off the map)"
        return {"x": [x], "y": [y], "name": name}


class Hover(NamedTuple):
    """What the pointer shows near each point of a grid. `text` is indexed `[y][x]`."""

    x: Floats
    y: Floats
    text: Sequence[Sequence[str]]


class Chart(NamedTuple):
    """One map. Every text in it is Plotly's markup, so a user's text must come escaped."""

    window: Window
    x_title: str
    y_title: str
    shading: Shading
    contours: Sequence[Contours] = ()
    lines: Sequence[Line] = ()
    points: Sequence[Points] = ()
    rings: Sequence[Ring] = ()
    hover: Hover | None = None

    def bare(self) -> "Chart":
        """Keep the shading, the lines and any marks of warning, as a figure in a paper would."""
        warnings = [points for points in self.points if points.warns]
        return self._replace(points=warnings, rings=(), hover=None)


class Edits(NamedTuple):
    """The names of the edits that the pointer makes on a figure. An empty one is not offered.

    Attributes:
        select: Made by a click, with the value `[x, y]`; see `Window.clicked`.
        zoom: Made by a drag, with each axis's new ends or `None`; see `Window.dragged`.
        choose: Made by a click on one of several panels, with its number from 1, as text.
        pick: Made by a click on a point of the first trace, with its `customdata`.
    """

    select: str = ""
    zoom: str = ""
    choose: str = ""
    pick: str = ""
