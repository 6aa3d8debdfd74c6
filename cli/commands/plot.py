"""Write one of the page's figures as PNG, SVG or PDF."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from types import ModuleType

from cli import options, terminal
from components.figures.catalog import FIGURES, export_figure, scale_for
from components.figures.style import Figure
from components.view import GRID, POINT
from engine import InputError
from engine.shared.errors import quote

_FORMATS = ("png", "svg", "pdf")


def configure(parser: ArgumentParser) -> None:
    """Add the options."""
    parser.add_argument("--out", required=True, metavar="FILE", help="a .png, .svg or .pdf file")
    parser.add_argument(
        "--figure",
        choices=FIGURES,
        help="(paper, the four panels; map if a level, a range or a shading is given)",
    )
    options.add(parser, *POINT, *GRID, "level", "lines", "shading", pin=True)


def run(arguments: Namespace) -> None:
    """Run the command."""
    out = Path(arguments.out)
    if (suffix := out.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"The file must end in .png, .svg or .pdf, not {quote(out.name)}.")
    if not out.parent.is_dir():
        raise InputError(f"There is no folder {quote(out.parent, 200)}.")
    kaleido = _import_kaleido()
    view, results = options.read(arguments)
    if isinstance(view.level, int) and view.level > view.settings.levels:
        raise InputError(
            f"There is no level {view.level}: the schedule has {view.settings.levels}."
        )
    single = arguments.level or arguments.shading or view.zoomed
    name = arguments.figure or ("map" if single and view.level != "paper" else "paper")
    image = _draw(kaleido, export_figure(name, view, results)[0], suffix)
    try:
        out.write_bytes(image)
    except OSError as error:
        raise InputError(f"Cannot write {quote(out, 200)}: {error.strerror}.") from None
    terminal.write([f"{out}\n"])


def _import_kaleido() -> ModuleType:
    try:
        import kaleido
    except ImportError:
        raise InputError(
            'plot needs Kaleido. Install it in this environment: pip install "kaleido>=1.5" '
            "(the package's [plot] extra). The page's own exports work without it."
        ) from None
    module: ModuleType = kaleido
    return module


def _draw(kaleido: ModuleType, figure: Figure, suffix: str) -> bytes:
    size = {key: figure["layout"][key] for key in ("width", "height")}
    try:
        opts = {"format": suffix, "scale": scale_for(suffix), **size}
        return bytes(kaleido.calc_fig_sync(figure, opts=opts, kopts={"mathjax": False}))
    except Exception as error:  # Kaleido reports a missing or broken browser in many ways.
        raise InputError(
            f"plot needs Chrome or Chromium, and could not use one ({type(error).__name__}). "
            "Install either, run kaleido_get_chrome, or set BROWSER_PATH to one."
        ) from None
