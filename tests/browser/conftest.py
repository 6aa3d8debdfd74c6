import math
from urllib.parse import parse_qsl, urlsplit

import pytest

from benchmarks import rig
from components.knill.view import QUESTIONS


class Explorer:
    """The page, in the terms that a user would use."""

    def __init__(self, page):
        self.page = page

    def __call__(self, selector):
        return self.page.locator(selector)

    @property
    def params(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def settle(self):
        rig.settle(self.page)

    def type(self, name, text, *, wait=True):
        self(f"input#{name}").fill(text)
        self(f"input#{name}").press("Enter")
        if wait:
            self.settle()

    def choose(self, group, value):
        self(f"#{group} input[value='{value}']").click()
        self.settle()

    def open_tab(self, tab):
        self.choose("question", next(name for name, tabs in QUESTIONS.items() if tab in tabs))
        self.choose("tab", tab)

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()
        self.settle()

    def unfold(self, title):
        self("summary").filter(has_text=title).first.click()

    def pixel_of(self, cnot, prep):
        """Where a pair of rates is on the large map, which spans the paper's grid."""
        box = self("#map .nsewdrag").bounding_box()
        x, y = (math.log2(rate / 0.1) + 10 for rate in (cnot, prep))
        return box["x"] + box["width"] * x / 9.5, box["y"] + box["height"] * (1 - y / 9)

    def click_map(self, cnot, prep):
        self.page.mouse.click(*self.pixel_of(cnot, prep))
        self.settle()

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        self.page.mouse.up()
        self.settle()

    def row(self, level, label):
        table = self("#tables-content > .table").nth(level - 1)
        return table.locator("tr").filter(has_text=label).locator("td").all_inner_texts()

    def download(self, file):
        with self.page.expect_download(timeout=60_000) as started:
            self(f"[data-download='{file}']:visible").first.click()
        return started.value


@pytest.fixture(scope="package")
def url(tmp_path_factory):
    """The page is served under a prefix, so that every test shows that nothing escapes it."""
    cache = tmp_path_factory.mktemp("served")
    with rig.server(cache, variables={"DASH_URL_BASE_PATHNAME": "/te/"}) as server:
        assert server.url.endswith("/te/")
        yield server.url


@pytest.fixture(scope="package")
def browser(chromium):
    with rig.browser(chromium) as browser:
        yield browser


@pytest.fixture
def visit(browser, url):
    """Opens tabs, and fails the test on a console error or a request to anywhere else."""
    context, complaints = browser.new_context(), []

    def check_request(request):
        if not request.url.startswith((url, "data:", "blob:")):
            complaints.append(f"request to {request.url}")

    def open_tab(query="", width=1440, height=900):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("request", check_request)
        page.goto(url + query)
        rig.settle(page)
        return Explorer(page)

    yield open_tab
    context.close()
    assert not complaints
