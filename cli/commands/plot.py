"""Write one of the page's figures as PNG, SVG or PDF."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cli import images, options, terminal
from components.figures.catalog import FIGURES, export_figure
from components.view import GRID, POINT
from engine import InputError
from engine.shared.errors import quote


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("--out", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--figure",
        choices=FIGURES,
        help="(paper, the four panels; map if a level, a range or a shading is given)",
    )
    parser.add_argument(
        "--style",
        choices=("captioned", "clean"),
        help="clean is 8.6 cm wide, with no title, caption, selection or dots (captioned)",
    )
    options.add(parser, *POINT, *GRID, "level", "lines", "shading", pin=True)


def run(arguments: Namespace) -> None:
    """Run the command."""
    out = Path(arguments.out)
    if (suffix := out.suffix.lower().removeprefix(".")) not in images.FORMATS:
        raise InputError(f"The file must end in .png, .svg or .pdf, not {quote(out.name)}.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {quote(out.parent, 200)}.")
    images.require_kaleido()
    view, results = options.read(arguments)
    if isinstance(view.level, int) and view.level > view.settings.levels:
        raise InputError(
            f"There is no level {view.level}: the schedule has {view.settings.levels}."
        )
    single = arguments.level or arguments.shading or view.zoomed
    name = arguments.figure or ("map" if single and view.level != "paper" else "paper")
    figure, _ = export_figure(name, view, results, clean=arguments.style == "clean")
    image = images.render(figure, suffix)
    try:
        out.write_bytes(image)
    except OSError as error:
        raise InputError(f"Cannot write {quote(out, 200)}: {error.strerror}.") from None
    terminal.write([f"{out}\n"])
