"""A sweep gives what `analyze_circuit` does, wherever its points run and however it is stopped."""

import multiprocessing
import threading
import warnings
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import pytest
import stim

from engine import InputError, analyze_circuit
from engine.circuits import analysis
from engine.circuits.planning import route
from engine.shared.allowance import Allowance
from sweeps import sweep_circuits, tasks, workers
from sweeps.points import read_points

FILES = ["c422.stim", "steane-verified.stim"]


@pytest.fixture
def computed(monkeypatch):
    """The points that this process computes."""
    points, real = [], tasks.PointJob.outcome
    monkeypatch.setattr(
        tasks.PointJob, "outcome", lambda *given: points.append(given[1]) or real(*given)
    )
    return points


def test_every_combination_is_what_analyze_circuit_gives():
    sweep = sweep_circuits(FILES, two_qubit="0.1%:10%:3", one_qubit=[0, "1e-3"], postselect=[0])
    assert [(x.file, x.two_qubit, x.one_qubit) for x in sweep.points] == [
        (file, Decimal(two), Decimal(one))
        for file in FILES
        for two in ("0.001", "0.01", "0.1")
        for one in ("0", "0.001")
    ]
    for x in sweep.points:
        rates = {"two_qubit": x.two_qubit, "one_qubit": x.one_qubit}
        assert x.result == analyze_circuit(x.file, postselect=[0], **rates)


def test_circuits_come_in_any_form():
    circuit = stim.Circuit.from_file("c422.stim")
    forms = [circuit, [Path("c422.stim"), circuit], {"mine": circuit}, "c422.stim"]
    points = [point for form in forms for point in sweep_circuits(form).points]
    assert [x.file for x in points] == ["circuit 0", "c422.stim", "circuit 1", "mine", "c422.stim"]
    assert [float(x.result.logical_error) for x in points] == pytest.approx([1.132283240492e-3] * 5)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"scale": "1:2"}, "LOW:HIGH:N"),
        ({"scale": "0:1:5"}, "neither end can be 0"),
        ({"scale": "1:2:1"}, "from 2 to"),
        ({"scale": "1:2:2.5"}, "whole number"),
        ({"scale": "1:2:1e9"}, "to 100000"),
        ({"scale": []}, "no values"),
        ({"two_qubit": "1:5:3"}, "write 5%"),
        ({"scale": "1:2:400", "one_qubit": "1%:2%:400"}, "not 160,000"),
    ],
)
def test_a_bad_range_is_named(given, cause):
    with pytest.raises(InputError, match=cause):
        read_points(**given)


@pytest.mark.parametrize(
    ("text", "scales"), [("1:1:1", [1]), ("2:2:5", [2]), (" 100 : 1 : 3", [100, 10, 1])]
)
def test_odd_ranges(text, scales):
    assert [point.scale for point in read_points(scale=text)] == scales


def test_bad_files_and_points_leave_the_rest():
    with pytest.warns(UserWarning, match=r"\.stim: ") as warned:
        sweep = sweep_circuits(["random-detector.stim", "c422.stim", "no.stim"], scale=[1e9, 1])
    assert [(x.file, x.scale) for x in sweep.points] == [("c422.stim", 1)]
    assert len(warned) == 3
    causes = ["Line", "Line", "past 1", "Cannot read", "Cannot read"]
    assert all(cause in x.message for cause, x in zip(causes, sweep.failures, strict=True))


@pytest.mark.parametrize("threads", [0, 1])
def test_a_stopped_sweep_resumes(computed, monkeypatch, threads):
    monkeypatch.setattr(tasks, "_TASK_SECONDS", 0)
    monkeypatch.setattr(workers, "_UNDER_WAY", 1)

    def stop(fraction):
        if len(computed) > 7:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        sweep_circuits(FILES, scale="0.1:1:6", progress=stop, executor=pool if threads else None)
    computed.clear()
    resumed = sweep_circuits(FILES, scale="0.1:1:6")
    assert len(computed) in (4, 5)  # The eighth was under way.
    assert resumed == sweep_circuits(FILES, scale="0.1:1:6", cache=False)


def test_each_circuit_is_searched_once_though_no_plan_stays_in_memory(monkeypatch):
    searches, real = [], route.find_route
    monkeypatch.setattr(route, "find_route", lambda *x, **y: searches.append(1) or real(*x, **y))
    monkeypatch.setattr(analysis, "_kept", lambda key, compute: compute())
    with ThreadPoolExecutor(2) as pool:
        sweep = sweep_circuits(FILES, scale="0.1:1:3", executor=pool, cache=False)
    assert (len(sweep.points), len(searches)) == (6, 2)


@pytest.mark.slow
def test_processes_give_the_local_result():
    local = sweep_circuits(FILES, scale="1e-90:1:40", cache=False)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert sweep_circuits(FILES, scale="1e-90:1:40", executor=pool, cache=False) == local


def test_a_worker_refuses_another_versions_task():
    class Newer(ThreadPoolExecutor):
        def submit(self, function, task):
            return super().submit(function, task._replace(job=replace(task.job, version="9.9")))

    with Newer(1) as pool, pytest.raises(InputError, match=r"but this is 9\.9"):
        sweep_circuits(FILES, executor=pool)


def test_a_worker_refuses_what_its_memory_cannot_hold(monkeypatch):
    monkeypatch.setattr(tasks, "_allowance", Allowance(100))
    with pytest.warns(UserWarning, match="has room for 100 B"):
        assert not sweep_circuits("c422.stim").points


def test_tasks_wait_until_they_fit_together():
    shared, entered = Allowance(lambda: 100), threading.Event()

    def large():
        with shared.lend(500) as had:
            entered.set()
            return had

    with ThreadPoolExecutor(1) as pool, ExitStack() as small:
        assert [small.enter_context(shared.lend(n)) for n in (60, 40)] == [60, 40]
        future = pool.submit(large)
        assert not entered.wait(0.1)
    assert future.result() == 100


@pytest.mark.parametrize(
    ("needs", "taken"),
    [([50, 50], [True, True]), ([50, 51], [True, False]), ([500, 1], [True, False])],
)
def test_a_pool_of_processes_gets_no_more_than_the_machine_holds(monkeypatch, needs, taken):
    monkeypatch.setattr(workers.memory, "free", lambda: 100)
    with ProcessPoolExecutor(4) as executor:
        monkeypatch.setattr(executor, "submit", lambda *given: Future())
        pool = workers.Pool.of(executor)
        assert [bool(pool.offer(tasks.Task(SimpleNamespace(most=n), []))) for n in needs] == taken


@pytest.mark.parametrize(("times", "failed"), [(1, []), (2, [2])])
def test_a_point_that_fails_is_tried_again_alone(monkeypatch, times, failed):
    real, tries = tasks.PointJob.outcome, []

    def outcome(job, point, *more):
        if point.scale == 2 and len(tries) < times:
            tries.append(point)
            raise OSError("The disk is full")
        return real(job, point, *more)

    monkeypatch.setattr(tasks.PointJob, "outcome", outcome)
    with ThreadPoolExecutor(2) as pool, warnings.catch_warnings(action="ignore"):
        sweep = sweep_circuits("c422.stim", scale=[1, 2, 3], executor=pool)
    assert [x.scale for x in sweep.failures] == failed
    assert all("OSError: The disk is full" in x.message for x in sweep.failures)
    assert len(sweep.points) == 3 - len(failed)


def test_a_broken_executor_fails_the_points_that_are_left():
    broken = ThreadPoolExecutor(1, initializer=lambda: 1 / 0)
    with broken, pytest.warns(UserWarning, match="takes no more work"):
        assert len(sweep_circuits(FILES, executor=broken).failures) == 2
