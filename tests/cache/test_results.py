import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

import engine
from cache import Results, Store
from cache import results as results_module
from engine import NoiseShape, Settings
from engine.knill import sweep
from engine.shared.progress import silent
from engine.shared.ranges import Range


@pytest.fixture
def restart(tmp_path):
    return lambda: Results(Store(tmp_path))


@pytest.fixture
def levels_computed(monkeypatch):
    calls, advance = [], sweep.advance
    monkeypatch.setattr(sweep, "advance", lambda *a, **k: calls.append(a[1]) or advance(*a, **k))
    return calls


@pytest.mark.slow
def test_results_come_back_whole_after_a_restart(restart, levels_computed):
    deep, quick = Settings(cnot="1e-4", prep="1e-4", levels=10), Settings(levels=2, cycles=1)
    rates = np.array([0.01, 0.2])

    def everything(results):
        return (
            results.point(deep),
            list(results.grid(deep, 3).rows()),
            results.ranking(quick),
            results.thresholds(quick, [0.5]),
            results.formal(quick, 2, Decimal("0.001")),
            results.scalable(quick),
            results.check(deep),
            results.sensitivity(deep),
            results.pseudo_thresholds(quick, 0.5),
            results.thresholds_by_bias(quick, 0.5),
            results.sample(quick, rates, rates, silent).tobytes(),
        )

    computed = everything(restart())
    levels_computed.clear()
    assert everything(restart()) == computed
    assert not levels_computed


@pytest.mark.parametrize(
    "change",
    [
        {"cnot": "0.02"},
        {"prep": "0.02"},
        {"spectators": "0"},
        {"levels": 2},
        {"cycles": 2},
        {"bias": 2},
        {"meas_ratio": 2},
        {"noise": NoiseShape(hadamard={"X": 1})},
        {"digits": 20},
        {"fit": "tight"},
    ],
)
def test_every_setting_is_in_the_key(restart, change):
    first = Settings(cnot="0.001", prep="0.0001", levels=1, cycles=1)
    restart().point(first), restart().grid(first, 2)
    second = first.replace(**change)
    assert restart().point(second) == engine.analyze(second) != engine.analyze(first)
    assert list(restart().grid(second, 2).rows()) == list(engine.compute_grid(second, 2).rows())


def test_another_engines_results_are_not_served(restart, levels_computed, monkeypatch):
    restart().point(Settings(levels=1))
    monkeypatch.setattr(results_module, "engine_fingerprint", lambda: "another")
    restart().point(Settings(levels=1))
    assert levels_computed == ["+", "+"]


def test_an_edit_in_any_package_of_the_engine_makes_it_another(tmp_path, monkeypatch):
    only_source = shutil.ignore_patterns("__pycache__")
    copy = shutil.copytree(Path(engine.__file__).parent, tmp_path / "engine", ignore=only_source)
    monkeypatch.setattr(engine, "__file__", str(copy / "__init__.py"))
    fingerprint = results_module.engine_fingerprint.__wrapped__
    files = [file for file in copy.rglob("*") if file.is_file()]
    seen = {fingerprint()}
    for file in files:
        file.write_bytes(file.read_bytes() + b"\n")
        seen.add(fingerprint())
    assert copy / "distillation" / "rounds.py" in files
    assert len(seen) == len(files) + 1


def test_changing_level_four_reuses_the_first_three(restart, levels_computed):
    restart().grid(Settings(spectators="+000"), "paper")
    levels_computed.clear()
    grid = restart().grid(Settings(spectators="+00+"), "paper")
    assert levels_computed == ["+"]
    assert list(grid.rows()) == list(engine.compute_grid(Settings(spectators="+00+")).rows())


def test_threads_that_want_one_result_compute_it_once(restart, levels_computed):
    results = restart()
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(results.point, [Settings()] * 4)
    assert others == [first] * 3
    assert levels_computed == list("+000+")


def test_a_grids_ranges_are_in_its_key(restart):
    for ranges in [(None, None), (Range(0.03, 0.05), None), (None, Range(0.03, 0.05))]:
        expected = engine.compute_grid(Settings(), 2, cnot_range=ranges[0], prep_range=ranges[1])
        assert list(restart().grid(Settings(), 2, *ranges).rows()) == list(expected.rows())


def test_threads_that_want_one_value_kept_compute_it_once():
    results, calls = Results(None), []

    def compute():
        calls.append(1)
        time.sleep(0.1)
        return "value"

    with ThreadPoolExecutor(8) as pool:
        values = list(pool.map(lambda _: results.keep("key", compute), range(8)))
    assert (values, len(calls)) == (["value"] * 8, 1)
