"""A point's slices give the same digits on any workers, and are added up only once."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from engine import InputError, analyze_circuit
from engine.circuits.memory import TooWideError
from engine.circuits.options import CircuitOptions
from engine.circuits.resources import compute_afresh
from engine.circuits.sums import slices
from engine.shared.allowance import Allowance
from engine.shared.progress import silent
from sweeps import spreading, sweep_circuits, tasks
from sweeps.workers import UNLIMITED, Pool

FILE, MEMORY = "distill-15.stim", "4kB"


@pytest.fixture
def executor():
    with ThreadPoolExecutor(2) as pool:
        yield pool


@pytest.fixture
def added(monkeypatch):
    """The slices that have been added up, one to a task."""
    pieces, real = [], slices.compute

    def compute(problem, piece, *more):
        result = real(problem, piece, *more)
        pieces.append(piece)
        return result

    analyze_circuit(FILE, memory=MEMORY)  # The noiseless values are then known.
    monkeypatch.setattr(slices, "compute", compute)
    monkeypatch.setattr(tasks, "_TASK_SECONDS", 0)
    return pieces


def analyze(executor, count=1, **options):
    workers = Pool(executor, UNLIMITED, 2)
    workers.count = count
    analyst = spreading.analyst_on(workers, lambda stage: silent, compute_afresh)
    return analyst.analyze(Path(FILE).read_text(), CircuitOptions(memory=MEMORY, **options))


@pytest.mark.parametrize("options", [{}, {"scale": "1e-6"}, {"orders": True, "budget": True}])
def test_workers_give_the_local_digits(executor, options):
    local = analyze_circuit(FILE, memory=MEMORY, **options)
    assert analyze(executor, **options) == local
    whole = analyze_circuit(FILE, **options).logical_error
    assert float(local.logical_error) == pytest.approx(float(whole), rel=1e-4, abs=0)


@pytest.mark.parametrize("threads", [0, 1])
def test_a_point_that_was_stopped_goes_on_from_its_slices(added, threads):
    def stop(fraction):
        if len(added) >= 6:
            raise KeyboardInterrupt

    expected = sweep_circuits(FILE, memory=MEMORY, cache=False)
    count = len(added)
    added.clear()
    with ThreadPoolExecutor(1) as pool, pytest.raises(KeyboardInterrupt):
        sweep_circuits(FILE, memory=MEMORY, progress=stop, executor=pool if threads else None)
    added.clear()
    with ThreadPoolExecutor(1) as pool:  # The other way round.
        assert sweep_circuits(FILE, memory=MEMORY, executor=None if threads else pool) == expected
    assert 0 < len(added) <= count - 5


def test_a_slice_that_fails_fails_its_point_alone(executor, monkeypatch):
    monkeypatch.setattr(tasks, "_allowance", Allowance(1000))
    with pytest.warns(UserWarning, match="has room for 1 kB"):
        sweep = sweep_circuits([FILE, "tiny.dem"], memory=MEMORY, executor=executor)
    assert [[x.file for x in xs] for xs in (sweep.failures, sweep.points)] == [[FILE], ["tiny.dem"]]


def test_a_sweep_takes_gauge_and_a_time_limit():
    (point,) = sweep_circuits("gauge.stim", gauge=True).points
    assert point.result == analyze_circuit("gauge.stim", gauge=True)
    with pytest.warns(UserWarning, match="That would take about"):
        assert not sweep_circuits(FILE, memory=MEMORY, time_limit="0.001s").points


def test_a_slice_on_another_version_stops_the_sweep():
    class Newer(ThreadPoolExecutor):
        def submit(self, function, task):
            assert isinstance(task.job, spreading.SliceJob)
            return super().submit(function, task._replace(job=replace(task.job, version="9.9")))

    with Newer(1) as pool, pytest.raises(InputError, match=r"but this is 9\.9"):
        sweep_circuits(FILE, memory=MEMORY, executor=pool)


def test_more_workers_fit_more_into_the_time_limit(executor, monkeypatch):
    analyze(executor)
    monkeypatch.setattr(spreading.Problem, "seconds", 1000)
    with pytest.raises(TooWideError, match="--time-limit"):
        analyze(executor, count=2)
    assert analyze(executor, count=4).logical_error
