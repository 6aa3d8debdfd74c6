import base64
import html
import re
from pathlib import Path

import pytest

from cache import Results, Store
from components.site.routes import export
from components.site.shell import PANELS
from components.site.state import respond
from components.site.view import read_query

CASES = Path(__file__).parents[2] / "cases"
PARTS = {part.name: part for panel in PANELS for part in panel.parts}


class Visitor:
    """The page without a browser: its edits, its parts and its downloads."""

    def __init__(self, results, query="page=circuits"):
        self.results, self.query = results, query
        self.edit()

    @property
    def view(self):
        return read_query(self.query)[0].circuits

    def edit(self, name=None, value=None):
        edits = [[f"circuit-{name}", value]] if name else []
        self.reply = respond({"query": self.query, "edits": edits}, PANELS, self.results)
        self.query = self.reply["query"]
        return self

    def load(self, name, content=None):
        content = (CASES / name).read_bytes() if content is None else content
        return self.edit("file", {"name": name, "content": base64.b64encode(content).decode()})

    def box(self, name):
        return self.reply["props"][f"circuit-{name}"]["value"]

    def part(self, name):
        return PARTS[f"circuit-{name}"].render(read_query(self.query)[0], self.results)

    def html(self, name):
        content = self.part(name)
        return content["html"] if isinstance(content, dict) else str(content)

    def text(self, name):
        spaced = re.sub(r"</(p|td|th)>", " ", self.html(name))
        return " ".join(html.unescape(re.sub("<.*?>", "", spaced)).split())

    def traces(self, name):
        (figure,) = self.part(name)["figures"].values()
        return {trace.get("name"): trace for trace in figure["data"]}

    def download(self, file):
        return export(f"circuit-{file}", read_query(self.query)[0], self.results)["file"]


@pytest.fixture
def results(tmp_path):
    return Results(Store(tmp_path))


@pytest.fixture
def page(results):
    return Visitor(results)
