"""Background work, and the routes that the page calls."""

import re
import threading
from concurrent.futures import CancelledError

import pytest
from markupsafe import Markup

import app
from cache import Results
from components.shared.blocks import Fold, Table, Text
from components.shared.page import jobs as jobs_module
from components.shared.page.jobs import Jobs
from components.shared.page.live import Live
from components.shared.page.markup import markup
from components.shared.page.turns import Turns
from components.site.routes import answer
from components.site.shell import PANELS
from components.site.view import read_query
from engine import InputError

PARTS = {part.name: part for panel in PANELS for part in panel.parts}
RESULTS = Results(None)


def request(key="key", query="", **more):
    return {"client": "a", "key": key, "query": query, "drafted": 0, "repeat": False} | more


def words(part, query):
    """What a part says, as it would be read aloud."""
    return PARTS[part].render(read_query(query)[0], RESULTS).striptags()


@pytest.fixture
def jobs():
    jobs = Jobs()
    yield jobs
    jobs.close()


def endless(report):
    while True:
        report("Counting", 0.5)
        threading.Event().wait(0.005)


def test_a_job_gives_way_to_its_owners_next_one_only(jobs):
    mine, theirs = (jobs.poll(owner, f"for {owner}", endless, 0.05) for owner in ("me", "you"))
    assert jobs.poll("me", "for me", endless, 0) is mine
    assert jobs.poll("me", "new", lambda report: 42, 30).future.result() == 42
    with pytest.raises(CancelledError):
        mine.future.result(30)
    assert not theirs.future.done()


def test_the_same_work_is_shared_until_its_last_owner_leaves(jobs):
    job = jobs.poll("me", "key", endless, 0)
    assert jobs.poll("you", "key", endless, 0) is job
    jobs.release("me")
    assert not job.cancelled
    jobs.release("you")
    assert job.cancelled


def test_a_crowd_of_slow_jobs_lets_a_quick_one_through_and_polls_less(jobs):
    alone = jobs.pause(jobs.poll(0, 0, endless, 0))
    crowd = [jobs.poll(owner, owner, endless, 0) for owner in range(120)]
    assert jobs.poll("me", "quick", lambda report: report("Adding", 0.5) or 42, 60).future.result(0)
    assert not any(job.future.done() for job in crowd)
    crowd[0].started -= 60
    assert jobs.pause(crowd[0]) > 10 * alone


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [((0, 9), (10, 0), ["new", "old"]), ((0, 0.3), (5, 0), ["old", "new"])],
)
def test_turns_go_to_the_least_served_unless_another_has_waited_long(old, new, expected):
    turns, order = Turns(at_once=1, lapse=60), []

    def run(name, started, spent):
        turns.take(name, started, spent)
        order.append(name)
        turns.leave(name)

    turns.take("first", 0, 0)
    threads = [threading.Thread(target=run, args=job) for job in [("old", *old), ("new", *new)]]
    for thread in threads:
        thread.start()
        thread.join(0.3)
    assert not order
    turns.leave("first")
    for thread in threads:
        thread.join()
    assert order == expected


def test_a_job_that_never_reports_loses_its_turn():
    turns = Turns(at_once=1, lapse=0.01)
    turns.take("silent", 0, 0)
    (other := threading.Thread(target=turns.take, args=("other", 0, 0), daemon=True)).start()
    other.join(30)
    assert not other.is_alive()


def test_a_job_that_nobody_polls_stops(jobs, monkeypatch):
    job = jobs.poll("me", "key", endless, 0.05)
    monkeypatch.setattr(jobs_module, "_ABANDONED_AFTER", 0)
    with pytest.raises(CancelledError):
        job.future.result(30)


@pytest.mark.parametrize(
    ("error", "text"),
    [(InputError("Too big."), "Too big."), (KeyError("x"), "could not be computed")],
)
def test_a_failure_is_shown(jobs, error, text):
    def fail(view, results):
        raise error

    while (reply := answer(Live(name="x", uses=(), render=fail), request(), RESULTS, jobs))[
        "state"
    ] == "working":
        pass
    assert reply["state"] == "error"
    assert text in reply["text"]


@pytest.mark.slow
@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize(
    "query",
    ["cnot=0.25&prep=0.2&spectators=0", "cnot=1e-9&prep=0&levels=7&pin_cnot=0.2&bias=1e9"],
)
def test_every_part_copes_with_the_corners(name, query):
    content = PARTS[name].render(
        read_query(query + "&lines=none&resolution=3&degree=2")[0], RESULTS
    )
    assert isinstance(content, Markup) or content["figures"]
    for word in ("NaN", " nan", "Infinity", " inf,", ">None"):
        assert word not in str(content)
    if isinstance(content, Markup):  # No name from the code, such as decode_full, is shown.
        assert not re.findall(r"\w+_\w+", content.striptags())


def test_the_verdict_warns_where_the_model_is_no_bound():
    view = read_query("cnot=0.025&prep=0.003125&bias=1000&cycles=3")[0]
    assert "At level 4 the independent model no longer bounds" in PARTS["verdict"].drafts[0](
        view, RESULTS
    )


def test_the_verdict_tells_a_bad_schedule_from_a_bad_point():
    def verdict(query):
        return PARTS["verdict"].drafts[0](read_query(query)[0], RESULTS).striptags()

    assert "though the point scales with automatic" in verdict("spectators=++++++++")
    assert "does not scale, though level 1" in verdict("cnot=0.045&levels=1")


def test_text_in_a_report_stays_text():
    table = Table(["<b>"], [["<b>", "<b>"]])
    assert "<b>" not in markup([Text("<b>"), Text("<b>", "heading"), table, Fold("<b>", table)], {})


def test_the_server_checks_the_limits_itself():
    client = app.server.test_client()
    edits = [["levels", 17], ["resolution", "257"], ["digits", "201"], ["cnot", "0.3"]]
    reply = client.post("/_page/state", json={"query": "", "edits": edits}).json
    assert (reply["query"], set(reply["messages"])) == ("", {name for name, _ in edits})

    too_large = request("grid.csv 1", "resolution=256&levels=16")
    while (reply := client.post("/_page/download", json=too_large).json)["state"] == "working":
        pass
    assert "too large for a browser" in reply["text"]


@pytest.mark.parametrize("route", ["state", "tables", "download", "unknown"])
@pytest.mark.parametrize("body", [{}, [], {"query": 1, "edits": 2}])
def test_a_malformed_request_is_refused(route, body):
    assert app.server.test_client().post(f"/_page/{route}", json=body).status_code == 400


@pytest.mark.slow
def test_the_map_comes_as_the_grid_then_refined_then_with_its_threshold(jobs):
    results, drafted, seen = Results(None), 0, []
    while drafted is not None:
        asked = request(query="levels=1&cycles=1", drafted=drafted)
        reply = answer(PARTS["maps"], asked, results, jobs)
        if reply["state"] != "working":
            drafted, traces = reply.get("drafted"), reply["figures"]["map"]["data"]
            bands = [trace for trace in traces if "fill" in trace]
            seen.append((bands, "Threshold" in [trace.get("name") for trace in traces]))
    (plain, _), (refined, _), (final, _) = seen
    assert (plain != refined == final, [curve for _, curve in seen]) == (True, [False, False, True])
    view = read_query("levels=1&cycles=1&level=1")[0]
    assert [draft(view, results) for draft in PARTS["maps"].drafts] == [None, None]


@pytest.mark.parametrize(
    ("part", "query", "expected"),
    [
        ("verdict", "cnot=0.0006&prep=0.02", "gives 8.92e-2: 16.9 times too high"),
        ("verdict", "", "6.87e-8 per logical gate, given acceptance"),
        ("verdict", "", "an estimated 1e1850 physical CNOTs"),
        ("verdict", "level=2", "level 2 reaches an error of 1.22e-2"),
        ("verdict", "level=2", "7e25 physical CNOTs per logical one, on 16 qubits"),
        ("verdict", "level=paper", "level 4 reaches"),
        ("verdict", "level=1&cnot=0.06", "This schedule then fails at level 2"),
        ("standard", "", "Decoding error by levelGates onlyAll errors"),
        ("schedule", "levels=16", "Search 10 levels"),
        ("check", "fit=tight", "tight fit gives 2.50e-2: 0.58 % too high"),
        ("advice", "", "Improve the CNOT first: its share is 67 %"),
        ("advice", "cnot=0.0006&prep=0.02", "A negative share (CNOT)"),
        ("advice", "cnot=0.25&prep=0.2", "has saturated"),
        ("pseudo", "prep=0.008&levels=2&pin_fit=tight", "3.5702 %"),
        ("cost", "cnot=1e-6&prep=1e-6", "1 − 2.23e-75"),
    ],
)
def test_answers_in_words(part, query, expected):
    assert expected in words(part, query)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", "total 0.1 %, like probabilities"),
        ("", "rescaled to 3 %. To take them as probabilities, set the CNOT error to 0.1 %"),
        ("cnot=0.001", None),
        ('noise={"cnot":{"XI":0.1,"YI":0.1,"ZI":0.8}}', None),
        ('noise={"hadamard":{"Z":0.003}}', "rescaled to 1.5 %"),
        ('noise={"hadamard":{"Z":0.003}}', "set the preparation error to 0.2 %"),
    ],
)
def test_a_noise_file_of_probabilities_is_not_rescaled_in_silence(query, expected):
    said = words("verdict", 'levels=1&noise={"cnot":{"XI":1e-4,"YI":1e-4,"ZI":8e-4}}&' + query)
    assert expected in said if expected else "noise file" not in said


def test_what_would_be_refused_is_not_offered():
    def props(query):
        request = {"query": query, "edits": []}
        return app.server.test_client().post("/_page/state", json=request).json["props"]

    assert [props(f"levels={n}")["find-best"]["disabled"] for n in (10, 11)] == [False, True]
    fits = props('fit=tight&noise={"cnot":{"XI":1}}')["fit"]["options"]
    assert {x["value"]: x["disabled"] for x in fits} == {"paper": True, "tight": False}
