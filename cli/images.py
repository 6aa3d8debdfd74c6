"""Turns a figure into an image, with Kaleido."""

from components.shared.style import Figure, scale_for
from engine import InputError

FORMATS = ("png", "svg", "pdf")


def require_kaleido() -> None:
    """Say what to install if Kaleido is absent, and what is wrong if it is broken."""
    try:
        import kaleido  # noqa: F401
    except Exception as error:
        if isinstance(error, ModuleNotFoundError) and error.name == "kaleido":
            raise InputError(
                'plot needs Kaleido. Install it in this environment: pip install "kaleido>=1.5" '
                "(the package's [plot] extra). The page's own exports work without it."
            ) from None
        raise InputError(f"Kaleido is installed, but cannot be loaded. {_cause(error)}") from None


def render(figure: Figure, suffix: str) -> bytes:
    """Draw a figure that has a size, in one of `FORMATS`."""
    import kaleido
    from kaleido.errors import BrowserFailedError, ChromeNotFoundError

    size = {key: figure["layout"][key] for key in ("width", "height")}
    opts = {"format": suffix, "scale": scale_for(suffix, size["width"]), **size}
    try:
        return bytes(kaleido.calc_fig_sync(figure, opts=opts, kopts={"mathjax": False}))
    except ChromeNotFoundError:
        raise InputError(
            "plot needs Chrome or Chromium, and found neither. Install one, run "
            "kaleido_get_chrome, or set BROWSER_PATH to one that exists."
        ) from None
    except BrowserFailedError as error:
        raise InputError(
            f"Kaleido found a browser, but it did not start. {_cause(error)}"
        ) from None
    except Exception as error:
        raise InputError(f"Kaleido could not draw the figure. {_cause(error)}") from None


def _cause(error: Exception) -> str:
    in_sentences = len(error.args) > 1 and all(isinstance(x, str) for x in error.args)
    text = " ".join(x.strip() for x in error.args) if in_sentences else str(error)
    return f"{type(error).__name__}: {text}".removesuffix(": ")
