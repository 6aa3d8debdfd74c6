"""A figure as an export: with a title and a caption, or clean."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from components.shared.style import Figure, fitted_to_column, published, scale_for


class Sheet(NamedTuple):
    """A figure, and how to present it on its own.

    Attributes:
        clean: Draws it for a journal's column, if that takes more than making it smaller.
        details: What its file's name needs beyond the settings.
        compares: Whether it shows the pinned settings too.
    """

    figure: Figure
    title: str
    note: str
    width: int = 860
    height: int = 700
    details: Sequence[str] = ()
    compares: bool = True
    clean: Callable[[], Figure] | None = None

    def dressed(self, caption: Sequence[str], *, clean: bool) -> Figure:
        """Draw it with its title and a caption, or else `clean`."""
        if not clean:
            return published(self.figure, self.title, caption, self.width, self.height)
        return self.clean() if self.clean else fitted_to_column(self.figure)

    def file_details(self, *, compared: bool, clean: bool) -> list[str]:
        """List what tells its file from others of the same settings."""
        marks = {"compared": compared, "clean": clean}
        return [*self.details, *(mark for mark, applies in marks.items() if applies)]


def figure_file(figure: Figure, stem: str, suffix: str) -> dict[str, Any]:
    """Describe a figure's file, for the browser to draw and save."""
    scale = scale_for(suffix, figure["layout"]["width"])
    return {"stem": stem, "suffix": suffix, "figure": figure, "scale": scale}
