"""The Circuits page's speed on a narrow circuit, and the server's conduct with wide ones.

It takes the folder of the published circuits that docs/circuits.md lists.
"""

import argparse
import json
import random
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.request import Request, urlopen

import psutil

from benchmarks import rig
from benchmarks.page_speed import clicks, fetch
from benchmarks.timing import report
from components.shared.packing import pack
from engine.circuits.memory import size

_NARROW, _WIDE = "cultivation-d3.stim", "cultivation-d5.stim"
_PASTES = 5
_POLL = 0.12
_STOPWATCH = """() => {
    window.times = {};
    addEventListener("paste", (event) => (window.pasted = event.timeStamp), true);
    const note = (name) => (times[name] ??= (performance.now() - pasted) / 1000);
    new MutationObserver(() => note("answer"))
        .observe(document.getElementById("circuit-answer-content"), { childList: true });
    const plot = document.querySelector("#circuit-map-graph .js-plotly-plot");
    plot.on("plotly_afterplot", () => window.pasted && note("map"));
}"""


@contextmanager
def _fresh_server() -> Iterator[rig.Server]:
    with tempfile.TemporaryDirectory() as folder, rig.server(Path(folder)) as running:
        yield running


def _query(text: str, **params: object) -> str:
    others = "".join(f"&{name}={value}" for name, value in params.items())
    return f"page=circuits&circuit={pack(text)}{others}"


def _spread(times: list[float]) -> str:
    return f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"


def pastes(text: str) -> None:
    """Time from a paste to the answer and to the map. Each server has never seen the circuit."""
    times = []
    with rig.browser(rig.find_chromium()) as browser:
        for _ in range(_PASTES):
            with _fresh_server() as server:
                page = browser.new_page(permissions=["clipboard-read", "clipboard-write"])
                page.goto(f"{server.url}?page=circuits")
                rig.settle(page)
                page.wait_for_selector("#circuit-map-graph .annotation")
                page.evaluate(_STOPWATCH)
                page.evaluate("text => navigator.clipboard.writeText(text)", text)
                page.locator("#circuit-text").select_text()
                page.keyboard.press("ControlOrMeta+V")
                page.wait_for_function("times.map && times.answer", polling=500, timeout=120_000)
                if "32 × 32" not in page.inner_text("#circuit-map-content"):
                    raise SystemExit("The map is not the one of 32 × 32 points.")
                times.append(page.evaluate("times"))
                page.close()
    report(f"{_NARROW}: paste to answer", _spread([x["answer"] for x in times]))
    report(f"{_NARROW}: paste to 32 × 32 map on screen", _spread([x["map"] for x in times]))


def _poll(url: str, client: str, part: str, query: str, drafted: int = 0) -> dict[str, Any]:
    """Ask once for a part, as the page does."""
    body = {"client": client, "key": query, "query": query, "drafted": drafted, "repeat": True}
    headers = {"Content-Type": "application/json"}
    with urlopen(Request(f"{url}_page/{part}", json.dumps(body).encode(), headers)) as response:
        return dict(json.load(response))


def _await(url: str, client: str, part: str, query: str) -> set[str]:
    """Wait for a part, and list the stages that it went through."""
    stages, drafted = set(), 0
    while (reply := _poll(url, client, part, query, drafted))["state"] in ("working", "draft"):
        stages.add(reply.get("text", ""))
        drafted = reply.get("drafted", drafted)
        time.sleep(_POLL)
    if "accepted" not in reply.get("html", ""):
        raise SystemExit(f"A wide job failed: {reply}")
    return stages


def _clicks_meanwhile(url: str, text: str, is_busy: Callable[[], bool]) -> list[float]:
    """Time a further visitor's new points, on this page and on the first one in turn."""
    rng, times = random.Random(), list[float]()
    while is_busy():
        x, y = (f"{10 ** rng.uniform(-4, -2):.4g}" for _ in range(2))
        for part, query in (
            ("circuit-tables", _query(text, two_qubit=x, one_qubit=y)),
            ("tables", f"cnot={x}&prep={y}"),
        ):
            start = time.perf_counter()
            fetch(url, 0, part, query)
            times.append(time.perf_counter() - start)
            time.sleep(0.2)
    return times


def crowd(narrow: str, wide: str) -> None:
    """Two visitors analyse a wide circuit, then one samples and one cancels. A third clicks."""
    with _fresh_server() as (url, process), ThreadPoolExecutor(2) as pool:

        def resident() -> int:
            return int(psutil.Process(process.pid).memory_info().rss)

        fetch(url, 0, "circuit-tables", _query(narrow, two_qubit=0.002, one_qubit=0.002))
        start = time.perf_counter()
        if "Go ahead" not in fetch(url, 1, "circuit-answer", _query(wide)):
            raise SystemExit("The wide circuit did not wait for a go-ahead.")
        report(f"{_WIDE}: to its width and estimate", f"{time.perf_counter() - start:.1f} s")

        idle, used = resident(), []
        queries = [_query(wide, scale=scale, go_answer="yes") for scale in (1, 0.5, 0.25)]
        jobs = [pool.submit(_await, url, f"v{n}", "circuit-answer", queries[n]) for n in (0, 1)]

        def is_busy() -> bool:
            used.append(resident())
            return not all(job.done() for job in jobs)

        times = _clicks_meanwhile(url, narrow, is_busy)
        queued = sum(any("memory" in stage for stage in job.result()) for job in jobs)
        report(f"Two visitors with {_WIDE}: a third's {len(times)} clicks", _spread(times))
        report("Those two: how many queued; most memory", f"{queued}; {size(max(used))}")

        sampling = _query(narrow, shots="1e8", seed=1, go_sample="yes")
        jobs = [pool.submit(_await, url, "v0", "circuit-sample", sampling)]
        times = _clicks_meanwhile(url, narrow, is_busy)
        jobs[0].result()
        report(f"One visitor samples 1e8 shots: another's {len(times)} clicks", _spread(times))

        while resident() < idle + 5e8:
            if _poll(url, "v0", "circuit-answer", queries[2])["state"] != "working":
                raise SystemExit("The job ended before it could be cancelled.")
        start, before = time.perf_counter(), resident()
        _poll(url, "v0", "circuit-answer", queries[2].replace("answer=yes", "answer=no"))
        while resident() > idle + 2e8 and time.perf_counter() - start < 30:
            time.sleep(0.02)
        returned = f"{size(before)} to {size(resident())} in {time.perf_counter() - start:.2f} s"
        report(f"Cancelling {_WIDE}: the server's memory", returned)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--circuits", type=Path, default=Path("../shared/circuits"))
    folder = parser.parse_args().circuits
    if not all((folder / name).exists() for name in (_NARROW, _WIDE)):
        print(f"Skipped: name the folder of {_NARROW} and {_WIDE} with --circuits.")
        raise SystemExit
    narrow_text, wide_text = ((folder / name).read_text() for name in (_NARROW, _WIDE))
    pastes(narrow_text)
    with _fresh_server() as fresh:
        link = f"{fresh.url}?{_query(narrow_text)}"
        clicks(link, "circuit-map-graph", "circuit-tables", f" of {_NARROW}")
    crowd(narrow_text, wide_text)
