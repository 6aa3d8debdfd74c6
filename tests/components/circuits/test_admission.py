"""Long work waits for a go-ahead, can be cancelled, and shares one budget of memory."""

import gc
import threading
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from cache import Results
from components.circuits import admission
from components.circuits import evaluator as benches
from components.circuits.admission import Memory, VisitorAdmission
from components.circuits.evaluator import Evaluator
from components.circuits.view import example
from engine import InputError
from engine.circuits.running.runner import Runner
from engine.circuits.sums.problem import Problem
from engine.shared.allowance import Allowance
from tests.components.circuits.conftest import Visitor


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(admission, "PATIENCE", 0)


def give_up():
    raise CancelledError


@pytest.mark.usefixtures("impatient")
@pytest.mark.parametrize("task", ["answer", "map", "scaling", "budget", "sample"])
def test_long_work_waits_for_its_own_go_ahead(page, task):
    page.edit("grid", "4").edit("go", "curve").edit("shots", "1e5").edit("sample")
    assert "width of 5 bits" in page.text(task)
    assert "Go ahead" in page.text(task)
    assert "Go ahead" not in page.edit("go", task).text(task)
    assert "go_" not in page.reply["link"]
    # Once it is done, another visitor gets it without asking.
    assert Visitor(page.results, page.reply["link"]).edit("sample").part(task) == page.part(task)


@pytest.mark.usefixtures("impatient")
def test_a_download_waits_too(page):
    with pytest.raises(InputError, match="go-ahead"):
        page.download("map.png")


def test_a_very_long_circuit_waits_before_it_is_even_planned(page):
    text = "REPEAT 500000 {\nX_ERROR(1e-9) 0\n}\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    page.edit("paste", text)
    for part in ("answer", "curve", "budget"):
        assert "planning takes about 50 s" in page.text(part)
        assert 'data-value="plan"' in page.html(part)


@pytest.mark.parametrize(("gate", "waits"), [("X", False), ("R_X(0.1)", True)])
def test_a_map_waits_if_many_signed_syndromes_must_be_read(page, gate, waits):
    checks = "CX 0 1\nDEPOLARIZE2(0.01) 0 1\nMR 1\nDETECTOR rec[-1]"
    turn = f"{gate} 0\nX_ERROR(0.01) 0\n{gate} 0"
    text = f"{turn}\nREPEAT 19 {{\n{checks}\n}}\nM 0\nOBSERVABLE_INCLUDE(0) rec[-1]"
    page.edit("paste", text).edit("rule", "none").edit("grid", "5")
    assert ("Go ahead" if waits else "Exact on") in page.text("map")


@pytest.fixture
def takes(monkeypatch):
    return lambda seconds: monkeypatch.setattr(Problem, "seconds", seconds)


def test_a_go_ahead_allows_what_the_server_does(page, takes, monkeypatch):
    assert "0.05000" in page.load("t-flip.stim").text("answer")
    page.edit("scale", "0.5")
    takes(1200)
    assert "take about 20 min, so it waits for your go-ahead" in page.text("answer")
    assert 'data-value="answer"' in page.html("answer")
    assert "Go ahead" in page.edit("go", "sample").text("answer")
    monkeypatch.setenv(admission.TIME_VARIABLE, "10min")
    for text in (page.text("answer"), page.edit("go", "answer").text("answer")):
        assert "about 20 min, where this server allows 10 min" in text
        assert "Go ahead" not in text
    monkeypatch.delenv(admission.TIME_VARIABLE)
    assert "0.02500" in page.text("answer")


@pytest.mark.parametrize(("seconds", "found"), [(0.01, True), (3, False)])
def test_a_long_series_for_the_distance_is_left_out(page, takes, seconds, found):
    page.load("t-flip.stim")
    takes(seconds)
    assert "0.05000" in page.text("answer")
    assert ("distance is left out" in page.text("answer")) != found


def test_a_go_ahead_lapses_only_with_what_it_was_for(page):
    page.edit("go", "answer").edit("go", "map").edit("show", "budget")
    assert dict(page.view.decisions).keys() == {"answer", "map"}
    assert dict(page.edit("scale", "2").view.decisions).keys() == {"map"}
    assert not page.edit("rule", "none").view.decisions


def test_cancelling_keeps_what_is_done_and_can_be_undone(page):
    answer, keys = page.text("answer"), page.reply["parts"]
    page.edit("stop", "answer")
    assert page.reply["parts"]["circuit-map"] != keys["circuit-map"]  # So its job gives way.
    assert (page.text("answer"), page.text("map")) == (answer, "This was cancelled. Start again")
    assert "Exact on" in page.edit("grid", "4").edit("resume", "answer").text("map")


def test_a_cancelled_run_lets_go_of_its_state_at_once():
    def report(stage, fraction):
        if stage == "Adding up the faults":
            give_up()

    gc.collect()
    gc.disable()
    try:
        with pytest.raises(CancelledError) as still_held:
            Evaluator(Results(None).reporting_to(report), VisitorAdmission({})).chances(
                example("steane")
            )
        assert still_held.value
        assert not [x for x in gc.get_objects() if type(x) is Runner]
    finally:
        gc.enable()


def test_a_cancelled_scan_resumes(results, monkeypatch):
    monkeypatch.setattr(benches, "_WORTH_KEEPING", 0)
    wanted, fractions = [(example("steane"), [(n, None, None) for n in range(1, 5)])], []

    def report(stage, fraction):
        if stage.startswith("Computing"):
            fractions.append(fraction)
            if fraction > 0.5 and not resumed:
                give_up()

    resumed = False
    with pytest.raises(CancelledError):
        Evaluator(results.reporting_to(report)).scans("map", wanted)
    resumed, fractions[:] = True, []
    (found,) = Evaluator(results.reporting_to(report)).scans("map", wanted)
    assert min(fractions) >= 0.5
    assert (
        found.log10_error.tolist() == Evaluator(Results(None)).scans("map", wanted)[0][0].tolist()
    )


def test_memory_is_lent_in_order_and_never_twice():
    allowance, order = Allowance(10), []
    asked = {size: threading.Event() for size in (8, 3)}

    def borrow(size):
        with allowance.lend(size, asked[size].set):
            order.append(size)

    with ThreadPoolExecutor() as pool, allowance.lend(6, give_up):
        for size, waiting in asked.items():  # The second would fit, but must not jump the queue.
            pool.submit(borrow, size)
            assert waiting.wait(30)
        assert not order
    assert order == [8, 3]


def test_small_jobs_pass_wide_ones_and_a_waiting_job_can_leave():
    memory = Memory(16_000)
    with memory.lend(memory.most, give_up):
        with memory.lend(60, give_up):
            pass
        with pytest.raises(CancelledError), memory.lend(100, give_up):
            pass
    with memory.lend(memory.most, give_up):
        pass


@pytest.mark.parametrize("part", ["answer", "map", "budget"])
def test_every_run_takes_its_memory_from_the_budget(page, monkeypatch, part):
    memory = Memory(10**8)
    monkeypatch.setattr(admission, "shared_memory", lambda: memory)
    page.results = page.results.reporting_to(lambda stage, _: "memory" in stage and give_up())
    with ExitStack() as held:
        for size in [memory.most, *[10**8 // 256] * 16]:
            held.enter_context(memory.lend(size, give_up))
        with pytest.raises(CancelledError):
            page.part(part)


def test_a_job_that_waits_for_another_shows_its_progress():
    seen = []

    def follow(*progress):
        seen.append(progress)
        give_up()

    first = Results(None)
    with first.claim("work"):
        first.progress("Adding")(0.25)
        with pytest.raises(CancelledError), Results(None).reporting_to(follow).claim("work"):
            pass
    assert seen == [("Adding", 0.25)]
