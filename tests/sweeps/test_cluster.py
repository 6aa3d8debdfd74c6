"""`sweep --scheduler`, against real Dask processes on this machine's loopback."""

import csv
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import distributed
import pytest

from cli import options
from engine import InputError
from sweeps import cluster, sweep_circuits, tasks
from tests.conftest import ROOT

SWEEP = "sweep c422.stim steane-verified.stim --scale 1e-3:1:200 --no-cache --csv"
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Dask(ExitStack):
    """A scheduler, a client to watch it, and workers by name."""

    def __init__(self, folder):
        super().__init__()
        self.folder, self.workers = folder, {}

    def start(self, *command, cwd=ROOT):
        log = self.enter_context((self.folder / "log").open("a"))
        process = subprocess.Popen(
            [sys.executable, "-m", "dask", *map(str, command), *LOOPBACK], cwd=cwd, stderr=log
        )
        self.enter_context(process)
        self.callback(process.kill)
        return process

    def start_scheduler(self):
        card = self.folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", 0, "--scheduler-file", card)
        until(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]
        self.client = self.enter_context(distributed.Client(self.address, set_as_default=False))

    def start_workers(self, *more, cwd=ROOT, **limits):
        for name, limit in limits.items():
            options = ["--name", name, "--memory-limit", limit, "--local-directory", self.folder]
            options += ["--nthreads", 1, "--no-nanny", *more]
            self.workers[name] = self.start("worker", self.address, *options, cwd=cwd)
        until(lambda: self.addresses().keys() == self.workers.keys())

    def addresses(self):
        workers = self.client.scheduler_info(n_workers=-1)["workers"]
        return {worker["name"]: address for address, worker in workers.items()}

    def kill(self, name):
        self.workers.pop(name).kill()
        until(lambda: name not in self.addresses())


@pytest.fixture
def dask(tmp_path):
    with Dask(tmp_path) as started:
        started.start_scheduler()
        yield started


@pytest.fixture
def wide(tmp_path):
    """An error model whose decoder's 2**26 syndromes take 537 MB."""
    path = tmp_path / "wide.dem"
    path.write_text("".join(f"error(0.01) D{n} D{n + 1} L0\n" for n in range(26)))
    return path


def failures(result):
    return [row["failure"] for row in csv.DictReader(result.out.splitlines())]


def watch(monkeypatch, reporter):
    monkeypatch.setattr(options, "ProgressLine", lambda: reporter)


@pytest.mark.slow
def test_the_rows_are_the_local_ones_even_if_a_worker_is_killed(run, dask, monkeypatch):
    local = run(SWEEP).out
    assert len(local.splitlines()) == 401
    dask.start_workers(a="2GB", b="2GB")
    assert run(SWEEP, "--scheduler", dask.address)[:2] == (0, local)

    executor = dask.client.get_executor()
    assert sweep_circuits("c422.stim", executor=executor, cache=False) == sweep_circuits(
        "c422.stim"
    )

    longer = SWEEP.replace(":200", ":600")

    def kill_a_busy_worker(task, fraction):
        if task == "Computing on 2 workers" and fraction > 0 and len(dask.workers) == 2:
            held = dask.client.processing()
            if busy := [name for name, address in dask.addresses().items() if held[address]]:
                dask.kill(busy[0])

    watch(monkeypatch, kill_a_busy_worker)
    assert run(longer, "--scheduler", dask.address)[:2] == (0, run(longer).out)
    assert len(dask.workers) == 1


@pytest.mark.slow
@pytest.mark.parametrize("edited", ["engine", "sweeps"])
def test_a_worker_with_other_source_is_refused(run, dask, tmp_path, edited):
    for package in ("cache", "engine", "sweeps"):
        shutil.copytree(ROOT / package, tmp_path / "other" / package)
    with (tmp_path / "other" / edited / "__init__.py").open("a") as source:
        source.write("# An edit.\n")
    dask.start_workers(cwd=tmp_path / "other", other="2GB")
    result = run(SWEEP, "--scheduler", dask.address)
    assert (result.code, result.out) == (2, "")
    assert f"The worker {dask.addresses()['other']} has Threshold Explorer" in result.err
    with pytest.raises(InputError, match="same version everywhere"):
        sweep_circuits("c422.stim", executor=dask.client.get_executor())


@pytest.mark.slow
def test_a_wide_circuit_goes_only_where_it_fits(run, dask, wide, monkeypatch):
    command = "sweep --postselect none --csv --scheduler", dask.address, wide, "tiny.dem"
    dask.start_workers(small="600MB")
    result = run(*command)
    assert result.code == 2
    assert "no worker has room for" in result.err
    assert "tiny.dem" in result.out

    with pytest.warns(UserWarning, match="the worker on .* has room for"):
        sweep_circuits(wide, postselect="none", executor=dask.client.get_executor())

    dask.start_workers(large="4GB")
    assert run(*command).code == 0
    assert dask.workers["small"].poll() is None

    def lose_the_large_one(task, fraction):
        if task.startswith("Computing on") and "large" in dask.workers:
            dask.kill("large")

    watch(monkeypatch, lose_the_large_one)
    monkeypatch.setattr(cluster, "_RESTART_SECONDS", 1)
    found = failures(run(*command, "--scale", "2:3:3"))
    assert all("no worker has room for" in failure for failure in found[:3])
    assert found[3:] == [""] * 3


@pytest.mark.slow
def test_a_large_worker_that_is_lost_can_be_replaced(run, dask, wide, monkeypatch):
    dask.start_workers(small="600MB", large="4GB")

    def replace_the_large_one(task, fraction):
        if "large" in dask.workers and dask.client.processing()[dask.addresses()["large"]]:
            dask.start_workers(equal="4GB")
            dask.kill("large")

    watch(monkeypatch, replace_the_large_one)
    result = run("sweep --postselect none --scale 1:2:3 --csv --scheduler", dask.address, wide)
    assert (result.code, failures(result)) == (0, [""] * 3)
    assert dask.workers.keys() == {"small", "equal"}


SLICED = "distill-15.stim --memory 4kB --no-cache --json"


@pytest.mark.slow
def test_one_points_slices_go_to_every_worker_and_outlast_one(run, dask, monkeypatch):
    dask.start_workers(a="2GB", b="2GB")
    for command in ("sweep --scale 1e-6:1:2", "exact --orders --budget"):
        local = run(f"{command} {SLICED}").out
        assert run(f"{command} {SLICED} --scheduler", dask.address)[:2] == (0, local)
    done = dask.client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert min(done.values()) > 1

    def kill_one_half_way(task, fraction):
        if task == "Adding up the faults" and 0 < fraction < 1 and "a" in dask.workers:
            dask.kill("a")

    watch(monkeypatch, kill_one_half_way)
    assert run(f"{command} {SLICED} --scheduler", dask.address)[:2] == (0, local)
    assert dask.workers.keys() == {"b"}


@pytest.mark.slow
def test_exact_goes_on_from_the_slices_that_a_cluster_finished(run, dask, monkeypatch):
    monkeypatch.setattr(tasks, "_TASK_SECONDS", 0)
    dask.start_workers(a="2GB")
    command, fractions = f"exact {SLICED.replace('--no-cache', '')} --scheduler", []

    def stop_half_way(task, fraction):
        if task == "Adding up the faults" and fraction >= 0.5:
            raise KeyboardInterrupt

    watch(monkeypatch, stop_half_way)
    assert run(command, dask.address).code == 130
    watch(monkeypatch, lambda task, x: task == "Adding up the faults" and fractions.append(x))
    resumed = run(command, dask.address)
    assert 0.5 <= fractions[0] < 1
    assert resumed[:2] == (0, run(f"exact {SLICED}").out)


FATAL = """
import os
from sweeps import tasks
def dask_setup(worker):
    real = tasks.PointJob.outcome
    tasks.PointJob.outcome = lambda *x: os._exit(1) if x[1].scale == 2 else real(*x)
"""


@pytest.mark.slow
def test_a_point_that_kills_its_workers_fails_alone(run, dask, tmp_path):
    (tmp_path / "fatal.py").write_text(FATAL)
    dask.start_workers("--preload", tmp_path / "fatal.py", a="2GB", b="2GB", c="2GB")
    result = run("sweep c422.stim --scale 0.5:8:5 --csv --scheduler", dask.address)
    assert result.code == 2
    assert [x[:19] for x in failures(result)] == ["", "", "Two workers in turn", "", ""]
    assert len(dask.addresses()) == 1


ODD = """
from sweeps import tasks
class OddError(Exception):
    def __init__(self, why, more):
        super().__init__(why)
def fail():
    raise OddError("it cannot be unpickled", 0)
def dask_setup(worker):
    real = tasks.PointJob.outcome
    tasks.PointJob.outcome = lambda *x: fail() if x[1].scale == 2 else real(*x)
"""


@pytest.mark.slow
def test_an_exception_that_cannot_travel_fails_its_point_alone(run, dask, tmp_path):
    (tmp_path / "odd.py").write_text(ODD)
    dask.start_workers("--preload", tmp_path / "odd.py", a="2GB")
    result = run("sweep c422.stim --scale 1:4:3 --csv --scheduler", dask.address)
    assert failures(result) == ["", "This point failed twice. OddError: it cannot be unpickled", ""]


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_a_frozen_worker_is_passed_over(run, dask, monkeypatch):
    dask.start_workers(frozen="2GB", sound="2GB")
    dask.workers["frozen"].send_signal(signal.SIGSTOP)
    said = set()
    watch(monkeypatch, lambda task, fraction: said.add(task))
    assert run(SWEEP, "--scheduler", dask.address)[:2] == (0, run(SWEEP).out)
    assert "Computing on 1 worker (1 more yet to answer)" in said


@pytest.mark.slow
def test_a_lost_scheduler_is_named(run, dask, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    watch(monkeypatch, lambda task, _: task.startswith("Waiting for a") and dask.scheduler.kill())
    dask.client.close()
    result = run(SWEEP, "--scheduler", dask.address)
    assert result.code == 2
    assert "was lost" in result.err


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_is_named(run, monkeypatch, listening):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        if listening:
            own.listen()
        address = f"tcp://127.0.0.1:{own.getsockname()[1]}"
        result = run(SWEEP, "--scheduler", address)
    assert (result.code, result.out) == (2, "")
    assert f"Cannot reach a Dask scheduler at '{address}'" in result.err


@pytest.mark.parametrize(
    ("address", "cause"),
    [("", "is empty"), ("ftp://127.0.0.1:{own}", "scheme"), ("127.0.0.1:{wrapped}", "1 to 65535")],
)
def test_a_malformed_address_is_named(run, address, cause):
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        port = own.getsockname()[1]
        result = run(SWEEP, "--scheduler", address.format(own=port, wrapped=port + 2**16))
    assert result.code == 2
    assert cause in result.err
