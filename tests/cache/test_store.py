"""Faults in the cache cost a recomputation and one warning, never a wrong result."""

import os
import pickle
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import diskcache
import pytest

from cache import Results, Store
from engine import Settings, analyze
from tests.conftest import ROOT

SETTINGS = Settings(levels=2)
WRITER = """
import sys, pathlib
from cache import Store
store = Store(pathlib.Path(sys.argv[1]))
for n in range(int(sys.argv[2])):
    key = str(n % 7)
    assert store.get(key) in (None, key.encode() * 500_000)
    store.put(key, key.encode() * 500_000)
    print(n, flush=True)
"""


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "cache"


def sql(folder, statement, *values):
    with closing(sqlite3.connect(folder / "cache.db")) as database, database:
        database.execute(statement, values)


def writer(folder, writes):
    command = [sys.executable, "-c", WRITER, str(folder), str(writes)]
    return subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def assert_right_with_one_warning(store, caplog):
    for settings in (SETTINGS, SETTINGS.replace(cnot="0.01"), SETTINGS):
        assert Results(store).point(settings) == analyze(settings)
    assert len(caplog.records) == 1
    assert str(store.folder) in caplog.text


@pytest.mark.skipif(os.name != "posix", reason="file modes are POSIX")
def test_the_folder_is_private(folder):
    Store(folder).put("key", b"value")
    assert folder.stat().st_mode & 0o777 == 0o700


def test_the_size_is_limited(folder):
    store = Store(folder, size_limit=3_000_000)
    for n in range(100):
        store.put(str(n), os.urandom(100 if n < 50 else 200_000))
    assert store._open().volume() <= 3_000_000
    assert store.get("0") is None
    assert store.get("99")


def test_a_small_full_cache_keeps_its_newest_entries(folder):
    store = Store(folder, size_limit=1_000_000)
    for n in range(12):
        store.put(str(n), os.urandom(300_000))
        assert [k for k in range(12) if store.get(str(k))] == list(range(max(0, n - 2), n + 1))
    store.put("too large", bytes(2_000_000))
    assert store.get("too large") is None
    assert store.get("9")


@pytest.mark.parametrize(("name", "made"), [("$PLACE", "inner"), ("$UNSET", "$UNSET")])
def test_a_variable_in_the_path_gives_one_folder(tmp_path, monkeypatch, caplog, name, made):
    monkeypatch.setenv("PLACE", "inner")
    monkeypatch.delenv("UNSET", raising=False)
    monkeypatch.setenv("THRESHOLD_EXPLORER_CACHE", str(tmp_path / name))
    store = Store()
    store.put("key", b"value")
    assert store.get("key") == b"value"
    assert list(tmp_path.iterdir()) == [tmp_path / made]
    assert not caplog.records


def test_a_relative_path_outlasts_a_change_of_folder(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    store = Store(Path("relative"))
    store.put("key", b"value")
    monkeypatch.chdir(store.folder)
    assert store.get("key") == b"value"
    assert not caplog.records


@pytest.mark.parametrize("state", ["new", "closed", "open"])
def test_a_writer_that_never_finishes_is_waited_for_once(folder, caplog, monkeypatch, state):
    folder.mkdir()
    store = Store(folder)
    if state != "new":
        (store if state == "open" else Store(folder)).put("key", b"value")
    naps = []
    clock = SimpleNamespace(monotonic=lambda: sum(naps), sleep=naps.append)
    monkeypatch.setattr("cache.store.time", clock)
    with closing(sqlite3.connect(folder / "cache.db", isolation_level=None)) as stopped:
        stopped.execute("BEGIN EXCLUSIVE")
        assert_right_with_one_warning(store, caplog)
    assert "locked" in caplog.text
    assert 0 < sum(naps) < 1
    store.put("later", b"value")
    assert store.get("later") == b"value"


def test_a_corrupt_database_is_replaced(folder, caplog):
    folder.mkdir()
    (folder / "cache.db").write_bytes(b"not a database" * 1000)
    store = Store(folder)
    assert_right_with_one_warning(store, caplog)
    store.put("key", b"value")
    assert Store(folder).get("key") == b"value"


def test_a_changed_digit_is_noticed(folder, caplog):
    Results(Store(folder)).point(SETTINGS)
    sql(folder, "UPDATE Cache SET value = CAST(replace(value, '0.0298', '0.0398') AS BLOB)")
    assert_right_with_one_warning(Store(folder), caplog)


@pytest.mark.parametrize(
    ("pragma", "cause"), [("max_page_count", "full"), ("query_only", "readonly")]
)
def test_a_full_or_read_only_database(folder, caplog, pragma, cause):
    store = Store(folder)
    store._open()._sql(f"PRAGMA {pragma} = 1")  # Unlike file modes, this binds the superuser too.
    assert_right_with_one_warning(store, caplog)
    assert cause in caplog.text


def test_a_folder_that_cannot_be_made(folder, caplog):
    folder.write_text("a file is in the way")
    assert_right_with_one_warning(Store(folder / "inner"), caplog)


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot delete an open database")
def test_a_cache_deleted_while_in_use(folder, caplog):
    store = Store(folder)
    Results(store).point(SETTINGS)
    shutil.rmtree(folder)
    assert_right_with_one_warning(store, caplog)
    assert (folder / "cache.db").exists()


def test_a_pickled_row_is_never_loaded(folder, tmp_path, caplog):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "loaded"),)

    Results(Store(folder)).point(SETTINGS)
    sql(
        folder,
        "UPDATE Cache SET mode = ?, value = ?",
        diskcache.core.MODE_PICKLE,
        pickle.dumps(MakesFolder()),
    )
    assert_right_with_one_warning(Store(folder), caplog)
    assert not (tmp_path / "loaded").exists()


@pytest.mark.slow
def test_a_process_killed_while_writing_leaves_nothing_wrong(folder, caplog):
    for writes_seen in (8, 11, 20):
        with writer(folder, 10_000) as process:
            for _ in range(writes_seen):
                assert process.stdout.readline()
            process.kill()
        store = Store(folder)
        assert all(store.get(str(n)) == str(n).encode() * 500_000 for n in range(7))
    assert not caplog.records


@pytest.mark.slow
def test_two_processes_share_a_cache(folder):
    for process in [writer(folder, 60), writer(folder, 60)]:
        _, errors = process.communicate(timeout=120)
        assert (process.returncode, errors) == (0, b"")
    assert Store(folder).get("3") == b"3" * 500_000
