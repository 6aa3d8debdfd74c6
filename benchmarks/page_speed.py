"""The page's response to a click, and the server's to many clients at once, on loopback."""

import json
import random
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import Request, urlopen

from benchmarks import rig
from benchmarks.timing import report
from cache import Results
from components.site.shell import PANELS
from components.site.view import read_query

_CLICKS, _CLIENTS, _MOST_REQUESTS = 30, 10, 200
_Times = dict[str, float]
_MAPS = 5
_CLASS, _PAUSE = 60, 15
"""A class, and the mean of the seconds between one member's clicks."""
_MAP_STOPWATCH = """(bias) => new Promise((resolve) => {
    const plot = document.querySelector("#map .js-plotly-plot");
    const [start, times, outlines] = [performance.now(), [], new Set()];
    const outline = () => String(plot.data.find((trace) => trace.fillcolor === "black").x);
    outlines.add(outline());
    plot.on("plotly_afterplot", () => {
        if (outlines.has(outline())) return;
        outlines.add(outline());
        if (times.push((performance.now() - start) / 1000) === 2) resolve(times);
    });
    dash_clientside.state.edit("bias", bias);
})"""
_STOPWATCH = """(tables) => {
    addEventListener("pointerdown", (event) => (window.pressed = event.timeStamp), true);
    new MutationObserver(() => (window.elapsed = performance.now() - pressed))
        .observe(document.getElementById(tables), { childList: true });
}"""


def clicks(url: str, graph: str = "map", tables: str = "tables", of: str = "") -> None:
    """Time from a press on a new point of a map until its tables are in the page."""
    rng, times = random.Random(0), []
    with rig.browser(rig.find_chromium()) as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url)
        rig.settle(page)
        page.evaluate(_STOPWATCH, f"{tables}-content")
        box: Any = page.locator(f"#{graph} .nsewdrag").bounding_box()
        for _ in range(_CLICKS):
            x, y = rng.uniform(0.05, 0.85), rng.uniform(0.25, 0.95)
            page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"])
            page.wait_for_timeout(400)
            page.mouse.down()
            page.mouse.up()
            rig.settle(page)
            times.append(page.evaluate("elapsed"))
    report(
        f"Click to tables{of}, {_CLICKS} new points",
        f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms",
    )


def refinement(url: str) -> None:
    """Time from asking for a new five-level map until its grid, and then its refined shading."""
    times = []
    with rig.browser(rig.find_chromium()) as browser:
        page = browser.new_page(viewport={"width": 1440, "height": 900})
        page.goto(url)
        rig.settle(page)
        for step in range(1, _MAPS + 1):
            times.append(page.evaluate(_MAP_STOPWATCH, str(1 + step / 100)))
            rig.settle(page)
    for what, spent in zip(("grid", "refined shading"), zip(*times, strict=True), strict=True):
        report(
            f"A new setting to its {what} on screen, {_MAPS} maps",
            f"median {statistics.median(spent):.2f} s, slowest {max(spent):.2f} s",
        )


def fetch(url: str, client: int, part: str, query: str) -> Any:
    """Ask for a part of the page as its script does, until the answer is final."""
    for repeat in range(1000):
        body = {"client": client, "key": query, "query": query, "drafted": 9, "repeat": repeat}
        headers = {"Content-Type": "application/json"}
        with urlopen(Request(f"{url}_page/{part}", json.dumps(body).encode(), headers)) as response:
            reply = json.load(response)
        if reply["state"] != "working":
            return reply.get("html") or reply["figures"]
        time.sleep(reply["pause"])
    raise TimeoutError(query)


def crowd(url: str) -> None:
    """Nine clients ask for new points without a pause while a tenth waits for a large map."""
    large = "resolution=128&lines=none"
    with ThreadPoolExecutor(_CLIENTS) as pool:
        start = time.perf_counter()
        grid = pool.submit(lambda: (fetch(url, 0, "maps", large), time.perf_counter() - start))

        def points(client: int) -> list[tuple[str, Any, float]]:
            rng, answers = random.Random(client), []
            for _ in range(_MOST_REQUESTS):
                query = (
                    f"cnot={10 ** rng.uniform(-4, -1.4):.4g}&prep={10 ** rng.uniform(-4, -2):.4g}"
                )
                asked = time.perf_counter()
                answers.append(
                    (query, fetch(url, client, "tables", query), time.perf_counter() - asked)
                )
                if grid.done():
                    break
            return answers

        answers = [answer for some in pool.map(points, range(1, _CLIENTS)) for answer in some]

    parts = {part.name: part for panel in PANELS for part in panel.parts}
    figures, waited = grid.result()
    expected = parts["maps"].render(read_query(large)[0], Results(None))
    wrong = int({"figures": figures} != json.loads(json.dumps(expected)))
    wrong += sum(
        html != parts["tables"].render(read_query(q)[0], Results(None)) for q, html, _ in answers
    )
    times = [spent for *_, spent in answers]
    report(
        f"Nine clients' points beside a 128 × 128 map ({len(times)} requests)",
        f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s",
    )
    report("That map; wrong answers", f"{waited:.0f} s; {wrong}")
    if wrong:
        raise SystemExit("Some answers differ from those computed alone.")


def _post(connection: HTTPConnection, route: str, body: dict[str, Any]) -> Any:
    headers = {"Content-Type": "application/json"}
    connection.request("POST", f"/_page/{route}", json.dumps(body), headers)
    return json.load(connection.getresponse())


def _visit(url: str, client: int, query: str, shown: dict[str, str], stay: float) -> _Times:
    """Follow a link for `stay` seconds, as a browser does. Say when each part first had content."""
    start, address = time.perf_counter(), urlsplit(url).netloc

    def follow(part: str) -> float:
        request = {"client": client, "key": keys[part], "query": query, "drafted": 0}
        reply: Any = {"state": "new"}
        first = 0.0
        with closing(HTTPConnection(address)) as connection:
            while reply["state"] != "final" and not (first and time.perf_counter() > start + stay):
                time.sleep(reply.get("pause", 0))
                request["drafted"] = reply.get("drafted", request["drafted"])
                reply = _post(connection, part, request | {"repeat": "pause" in reply})
                if reply["state"] == "error":
                    raise SystemExit(reply["text"])
                if not first and reply["state"] != "working":
                    first = time.perf_counter() - start
        return first

    with closing(HTTPConnection(address)) as connection:
        keys = _post(connection, "state", {"query": query, "edits": []})["parts"]
    changed = [part for part, key in keys.items() if key and key != shown.get(part)]
    shown |= keys
    with ThreadPoolExecutor(len(changed)) as pool:
        times = dict(zip(changed, pool.map(follow, changed), strict=True))
    time.sleep(max(0, start + stay - time.perf_counter()))
    return times


def classroom(url: str) -> None:
    """Sixty clients open one new link at the same moment, and then each clicks now and then."""

    def student(client: int) -> list[_Times]:
        rng, shown = random.Random(client), dict[str, str]()
        points = [
            f"cnot={10 ** rng.uniform(-4, -1.4):.3g}&prep={10 ** rng.uniform(-4, -2):.3g}&"
            for _ in range(3)
        ]
        return [
            _visit(url, client, f"{point}bias=2", shown, rng.uniform(0, 2 * _PAUSE))
            for point in ["", *points]
        ]

    with ThreadPoolExecutor(_CLASS) as pool:
        opened, *clicked = zip(*pool.map(student, range(_CLASS)), strict=True)
    for what, visits in {"open a link": opened, "click": sum(clicked, ())}.items():
        for part in visits[0]:
            spent = [visit[part] for visit in visits]
            report(
                f"{_CLASS} clients {what}, to the first content of the {part}",
                f"median {statistics.median(spent):.2f} s, slowest {max(spent):.2f} s",
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, rig.server(Path(folder)) as running:
        clicks(running.url)
        refinement(running.url)
        crowd(running.url)
        classroom(running.url)
