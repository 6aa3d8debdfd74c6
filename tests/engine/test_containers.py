"""Memory and threads keep within a container's limits. Its files are mocks."""

import os
import sys
from types import SimpleNamespace

import proclimits
import pytest
from proclimits import _cgroup

from engine import InputError
from engine.circuits import memory
from engine.shared import threads

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="control groups are Linux's")

GB, UNLIMITED = 10**9, 2**63 - 4096


def v1(limit=None, used=0, cached=0, cores=None):
    return {
        "memory.limit_in_bytes": limit or UNLIMITED,
        "memory.usage_in_bytes": used + cached,
        "memory.stat": f"total_inactive_file {cached}",
        "cpu.cfs_quota_us": int(cores * 100_000) if cores else -1,
        "cpu.cfs_period_us": 100_000,
    }


def v2(limit=None, used=0, cached=0, cores=None):
    return {
        "memory.max": limit or "max",
        "memory.current": used + cached,
        "memory.stat": f"inactive_file {cached}",
        "cpu.max": f"{int(cores * 100_000) if cores else 'max'} 100000",
    }


def forget():
    proclimits.clear_cache()
    threads.cores.cache_clear()


@pytest.fixture(params=[v1, v2])
def contain(request, tmp_path, monkeypatch):
    """Put this process in a group within a group, on a machine of 64 GB and 32 cores."""

    def contain(parent, own):
        for path, limits in {"": {}, "job": parent, "job/step": own}.items():
            (folder := tmp_path / "groups" / path).mkdir(exist_ok=True)
            for name, value in request.param(**limits).items():
                (folder / name).write_text(f"{value}\n")
        group, kind = ("4:cpu,memory", "cgroup") if request.param is v1 else ("0:", "cgroup2")
        system = {
            "_PROC_SELF_CGROUP": f"{group}:/job/step",
            "_PROC_SELF_MOUNTINFO": f"1 0 0:1 / {tmp_path}/groups rw - {kind} x rw,cpu,memory",
            "_PROC_MEMINFO": f"MemTotal: {64 * GB // 1024} kB",
            "_SYS_CPU_ONLINE": "0-31",
        }
        for name, text in system.items():
            (tmp_path / name).write_text(text)
            monkeypatch.setattr(_cgroup, name, tmp_path / name)
        forget()

    machine = SimpleNamespace(available=50 * GB, total=64 * GB)
    monkeypatch.setattr(memory.psutil, "virtual_memory", lambda: machine)
    monkeypatch.setattr(os, "sched_getaffinity", lambda pid: range(6))
    monkeypatch.delenv(threads.VARIABLE, raising=False)
    yield contain
    forget()


@pytest.mark.parametrize(
    ("parent", "own", "free", "total"),
    [
        ({}, {}, 50, 64),
        ({}, {"limit": 3 * GB, "used": GB, "cached": GB}, 2, 3),
        ({"limit": 3 * GB, "used": GB}, {}, 2, 3),
        ({"limit": 8 * GB, "used": 7 * GB}, {"limit": 4 * GB}, 1, 4),
        ({}, {"limit": 60 * GB}, 50, 60),
    ],
)
def test_memory(contain, parent, own, free, total):
    contain(parent, own)
    assert (memory.free(), memory.total()) == (free * GB, total * GB)


@pytest.mark.parametrize(
    ("parent", "own", "count"),
    [(None, None, 6), (None, 0.5, 1), (2.5, None, 3), (2, 4, 2), (9, 9, 6)],
)
def test_threads(contain, parent, own, count):
    contain({"cores": parent}, {"cores": own})
    with threads.thread_pool() as pool:
        assert pool._max_workers == count


def test_the_variable_overrules_the_quota(contain, monkeypatch):
    contain({}, {"cores": 1})
    monkeypatch.setenv(threads.VARIABLE, "12")
    assert threads.thread_count() == 12
    monkeypatch.setenv(threads.VARIABLE, "many")
    with pytest.raises(InputError, match="THRESHOLD_EXPLORER_THREADS must be a finite number"):
        threads.thread_count()
