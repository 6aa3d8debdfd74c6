"""`--threads`."""

import pytest

from engine.shared import threads
from tests.conftest import ROOT

CASE = ROOT / "tests" / "cases" / "c422.stim"


@pytest.fixture(autouse=True)
def _restored_afterwards(monkeypatch):
    monkeypatch.setenv(threads.VARIABLE, "")


@pytest.mark.parametrize(
    "command", [["grid --resolution 16 --levels 1"], ["exact", CASE], ["sweep", CASE]]
)
def test_every_pool_has_so_many_threads(run, monkeypatch, command):
    sizes, real = set(), threads.ThreadPoolExecutor
    monkeypatch.setattr(threads, "ThreadPoolExecutor", lambda size: sizes.add(size) or real(size))
    assert run(*command, "--no-cache", "--threads", 11).code == 0
    assert sizes == {11}


@pytest.mark.parametrize("count", ["0", "1.5", "many", "", "5000"])
def test_a_bad_count_is_refused(run, count):
    result = run("point --threads", count)
    assert (result.code, result.out) == (2, "")
    assert "The number of threads" in result.err
