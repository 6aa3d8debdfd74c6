"""Serves the README and the manual as web pages, so that they can be read offline."""

import posixpath
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

from flask import Blueprint, abort, redirect, render_template_string, send_file
from flask.typing import ResponseReturnValue
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup

FRONT = "README.md"

_HERE = Path(__file__).resolve().parents[1]
_ROOT = _HERE / "bundled" if (_HERE / "bundled").is_dir() else _HERE.parent
"""A wheel carries a copy of the pages. A clone has the pages themselves."""
_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }}</title><link rel="icon" href="{{ asset('icon.svg') }}">
<link rel="stylesheet" href="{{ asset('base.css') }}">
<link rel="stylesheet" href="{{ asset('manual.css') }}">
</head>
<body class="manual">
<nav aria-label="Manual">
<a href="{{ root }}">Open the explorer</a>
{% for path, label in pages.items() %}
<a href="{{ root }}manual/{{ path }}"{% if path == name %} aria-current="page"{% endif %}>
{{- label }}</a>
{% endfor %}
</nav>
<main>{{ content }}</main>
</body>
</html>"""


@cache
def files() -> dict[str, Path]:
    """List all that is served, by its path in the project."""
    found = [_ROOT / FRONT, _ROOT / "LICENSE", *sorted((_ROOT / "docs").rglob("*"))]
    return {path.relative_to(_ROOT).as_posix(): path for path in found if path.is_file()}


def render(name: str) -> Markup:
    """Turn a page into HTML. A link to a file that is not served is left as plain text."""
    tokens = _MARKDOWN.parse(files()[name].read_text(encoding="utf-8"))
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            token.attrSet("id", _anchor(tokens[index + 1].content))
        if token.type in ("table_open", "fence"):
            token.attrSet("tabindex", "0")  # It may scroll sideways.
        for link in token.children or ():
            if link.type == "link_open" and not _leads_somewhere(link, name):
                del link.attrs["href"]
    return Markup(_MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {}))


def _anchor(heading: str) -> str:
    """Name a heading as code-hosting sites do, so that the same links work there and here."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _leads_somewhere(link: Token, page: str) -> bool:
    target = urlsplit(str(link.attrs["href"]))
    path = posixpath.normpath(posixpath.join(posixpath.dirname(page), target.path))
    return bool(target.scheme) or not target.path or path in files()


def _titles() -> dict[str, str]:
    """Title each page, in the order in which the README mentions them."""
    texts = {
        n: path.read_text(encoding="utf-8") for n, path in files().items() if n.endswith(".md")
    }
    names = sorted(texts, key=lambda name: (name != FRONT, texts[FRONT].rfind(f"({name})")))
    return {name: texts[name].partition("\n")[0].removeprefix("# ") for name in names}


def routes(root: str, asset: Callable[[str], str]) -> Blueprint:
    """Make the routes, given the app's address and a way to find those of its assets."""
    blueprint = Blueprint("manual", __name__)

    @blueprint.get("/")
    def front() -> ResponseReturnValue:
        return redirect(f"{root}manual/{FRONT}")

    @blueprint.get("/<path:name>")
    def page(name: str) -> ResponseReturnValue:
        if name not in files():
            abort(404)
        if name not in (pages := _titles()):
            return send_file(files()[name], mimetype=None if "." in name else "text/plain")
        context = {"name": name, "pages": pages, "root": root, "asset": asset}
        return render_template_string(_PAGE, title=pages[name], content=render(name), **context)

    return blueprint
