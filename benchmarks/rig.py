"""A real server and a real browser, for the benchmarks and the tests."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
)
_FLAGS = ("--disable-gpu", "--disable-quic", "--disable-background-networking")
_SETTLED = """() => {
    const shown = [...document.querySelectorAll(".live")].filter((part) => part.offsetParent);
    const done = (part) => ["final", "error"].includes(part.dataset.state);
    return shown.length && shown.every(done) && dash_clientside.state.isIdle();
}"""


class Server(NamedTuple):
    """A running server."""

    url: str
    process: "subprocess.Popen[str]"


@contextmanager
def server(
    cache: Path,
    command: Sequence[str] = (sys.executable, "-m", "cli"),
    cwd: Path = ROOT,
    port: int = 0,
    variables: Mapping[str, str] | None = None,
) -> Iterator[Server]:
    """Serve on loopback, on a free port unless one is given."""
    environment = {**os.environ, "THRESHOLD_EXPLORER_CACHE": str(cache), **(variables or {})}
    arguments = [*command, "serve", "--port", str(port)]
    with subprocess.Popen(
        arguments, cwd=cwd, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        try:
            if not (
                process.stdout and (url := re.search(r"http://\S+", process.stdout.readline()))
            ):
                raise RuntimeError("the server did not start")
            yield Server(url[0], process)
        finally:
            process.kill()


def find_chromium() -> str | None:
    """Find Chromium or Chrome: at `BROWSER_PATH`, in the usual places, or Playwright's own."""
    for name in (os.environ.get("BROWSER_PATH", ""), *_NAMES):
        if found := shutil.which(name):
            return found
    with sync_playwright() as playwright:
        return shutil.which(playwright.chromium.executable_path)


@contextmanager
def browser(executable: str | None) -> Iterator[Browser]:
    """Start a headless browser."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=_FLAGS)


def settle(page: Page) -> None:
    """Wait until every part of the page that is in sight has its final content."""
    page.wait_for_timeout(150)  # A control's change takes a moment to come through Dash.
    page.wait_for_function(_SETTLED, timeout=120_000)
