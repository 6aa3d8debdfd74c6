"""The manual as the page serves it, the citations, and the versions that the scripts rely on."""

import re
import tomllib
from importlib.metadata import version
from urllib.parse import urldefrag, urljoin

import pytest
from markdown_it import MarkdownIt

import app
import engine
from benchmarks.rig import ROOT
from components.shared import citation
from components.site import manual

PAGES = [name for name in manual.files() if name.endswith(".md")]


@pytest.mark.parametrize("name", PAGES)
def test_every_link_and_picture_in_the_manual_works_offline(name):
    client, address = app.server.test_client(), f"/manual/{name}"
    page = client.get(address).text
    assert "<h1" in page
    for target in set(re.findall(r'(?:href|src)="(?!https?:)([^"]+)"', page)):
        path, anchor = urldefrag(urljoin(address, target))
        with client.get(path) as reply:
            assert reply.status_code == 200, target
            assert not anchor or f'id="{anchor}"' in reply.text, target
    assert not re.findall(r'src="https?:', page)


@pytest.mark.parametrize("name", PAGES)
def test_every_link_in_the_manual_names_a_file_of_the_project(name):
    page = MarkdownIt().render((ROOT / name).read_text(encoding="utf-8"))
    for target in re.findall(r'(?:href|src)="(?!https?:)([^"#]+)', page):
        assert (ROOT / name).parent.joinpath(target).exists(), target


def test_the_manual_serves_nothing_else():
    client = app.server.test_client()
    assert client.get("/manual/").location == "/manual/README.md"
    for name in ("app.py", "docs/../app.py", "docs", "docs/absent.md"):
        assert client.get(f"/manual/{name}").status_code == 404


def test_the_two_forms_of_the_citation_agree():
    cff = (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    holder = re.search(r"Copyright \(c\) \d+ (.+)", (ROOT / "LICENSE").read_text())[1]
    assert f"\nversion: {engine.__version__}\n" in cff
    for fact in (engine.__version__, holder, citation.PAPER_TITLE, citation.PAPER_EPRINT):
        assert fact in cff
        assert fact in citation.BIBTEX


@pytest.mark.parametrize("library", ["dash", "plotly"])
def test_no_untested_minor_version_is_allowed_where_we_rely_on_the_insides(library):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    major, minor = map(int, version(library).split(".")[:2])
    (allowed,) = (x for x in project["dependencies"] if re.match(rf"{library}\b", x))
    assert allowed.endswith(f"<{major}.{minor + 1}")
