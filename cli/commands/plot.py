"""Write one of the page's figures as PNG, SVG or PDF."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from cli import circuit_plots, images, knill_options, options, terminal
from components.knill.figures.catalog import FIGURES, export_figure
from components.knill.view import DISTILLATION, GRID, POINT
from components.shared.style import Figure
from engine import InputError
from engine.shared.errors import quote

_KNILL = (*POINT, *GRID, "level", "lines", "shading", *DISTILLATION)


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("--out", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--figure",
        choices=dict.fromkeys([*FIGURES, *circuit_plots.FIGURES]),
        help="(paper, the four panels; map if a level, a range or a shading is given)",
    )
    parser.add_argument(
        "--style",
        choices=("captioned", "clean"),
        help="clean is 8.6 cm wide, with no title, caption, selection or dots (captioned)",
    )
    circuit_plots.add(parser)
    knill_options.add(parser, *_KNILL, pin=True)


def run(arguments: Namespace) -> None:
    """Run the command."""
    out = Path(arguments.out)
    if (suffix := out.suffix.lower().removeprefix(".")) not in images.FORMATS:
        raise InputError(f"The file must end in .png, .svg or .pdf, not {quote(out.name)}.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {quote(out.parent, 200)}.")
    images.require_kaleido()
    draw = _draw_knill if arguments.file is None else circuit_plots.draw
    _refuse_strays(arguments)
    figure = draw(arguments, clean=arguments.style == "clean")
    image = images.render(figure, suffix)
    try:
        out.write_bytes(image)
    except OSError as error:
        raise InputError(f"Cannot write {quote(out, 200)}: {error.strerror}.") from None
    terminal.write([f"{out}\n"])


def _refuse_strays(arguments: Namespace) -> None:
    """Refuse an option that belongs to the other analysis."""
    if arguments.file is None:
        foreign, why = circuit_plots.OPTIONS, "needs a circuit's FILE"
        if arguments.figure and arguments.figure not in FIGURES:
            raise InputError(f"--figure {arguments.figure} {why}.")
    else:
        foreign = tuple(name for name in _KNILL if name != "resolution")
        why = "belongs to Knill's scheme, and does not go with a FILE"
    for name in foreign:
        if getattr(arguments, name) not in (None, False):
            raise InputError(f"{options.flag(name)} {why}.")


def _draw_knill(arguments: Namespace, *, clean: bool) -> Figure:
    view, results = knill_options.read(arguments)
    view.require_level()
    single = arguments.level or arguments.shading or view.zoomed
    name = arguments.figure or ("map" if single and view.level != "paper" else "paper")
    return export_figure(name, view, results, clean=clean)[0]
