"""Bytes on disk, by key. Whatever goes wrong costs a recomputation and one warning, no more."""

import hashlib
import logging
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import diskcache
from platformdirs import user_cache_path

SIZE_LIMIT = 2**30
_LOCK_WAIT = 0.5
"""Seconds to wait for another writer. After that, the work goes on without the cache."""
_DIGEST_SIZE = hashlib.sha256().digest_size

_log = logging.getLogger(__name__)


class _DamagedEntryError(Exception):
    pass


class _LockedError(Exception):
    pass


class _BytesOnly(diskcache.Disk):
    """Keeps values inside the database, so that a write is atomic, and never unpickles.

    diskcache would unpickle any row marked as pickled (CVE-2025-69872), and open or remove any
    file that a row names.
    """

    def store(self, value: bytes, read: bool, key: Any = None) -> tuple[int, int, None, bytes]:
        return 0, diskcache.core.MODE_RAW, None, value

    def fetch(self, mode: int, filename: str | None, value: Any, read: bool) -> bytes:
        if mode != diskcache.core.MODE_RAW or not isinstance(value, bytes):
            raise _DamagedEntryError("an entry is not plain bytes")
        return value

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def remove(self, file_path: str) -> None:
        pass


class _ImpatientCache(diskcache.Cache):
    """Waits for a lock only as long as `patience` says. diskcache would retry for a minute."""

    def __init__(self, folder: Path, patience: Callable[[], float]) -> None:
        self._patience = patience
        # Its own eviction drops ten entries at a time, which in a small cache is all of them.
        super().__init__(folder, timeout=0, disk=_BytesOnly, cull_limit=0)

    @property
    def _sql(self) -> Callable[..., sqlite3.Cursor]:
        return self._execute

    def _execute(self, *statement: Any) -> sqlite3.Cursor:
        deadline = time.monotonic() + self._patience()
        while True:
            try:
                cursor: sqlite3.Cursor = self._con.execute(*statement)
                return cursor
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                    raise
                if time.monotonic() >= deadline:
                    raise _LockedError("another process holds it locked") from None
                time.sleep(0.001)


class Store:
    """A size-limited store that threads and processes may share. It is opened on first use."""

    def __init__(self, folder: Path | None = None, size_limit: int = SIZE_LIMIT) -> None:
        moved = os.environ.get("THRESHOLD_EXPLORER_CACHE")
        given = str(folder or moved or user_cache_path("threshold-explorer"))
        # diskcache expands the path like this, so any other reading would make a second folder.
        self.folder = Path(os.path.expandvars(os.path.expanduser(given))).absolute()  # noqa: PTH111
        self._size_limit = size_limit
        self._cache: diskcache.Cache | None = None
        self._lock = threading.Lock()
        self._warned = False
        self._patience = _LOCK_WAIT

    def get(self, key: str) -> bytes | None:
        """Return what was stored under `key`, if it is there and whole."""
        with self._forgiving():
            if (entry := self._open().get(key)) is not None:
                digest, payload = entry[:_DIGEST_SIZE], entry[_DIGEST_SIZE:]
                if digest != _digest(key, payload):
                    raise _DamagedEntryError("an entry fails its checksum")
                return bytes(payload)
        return None

    def put(self, key: str, payload: bytes) -> None:
        """Store `payload`, dropping the oldest entries if that passes the size limit."""
        if len(payload) > self._size_limit:
            return
        with self._forgiving():
            cache = self._open()
            cache.set(key, _digest(key, payload) + payload)
            self._patience = _LOCK_WAIT
            older = (other for other in cache if other != key)
            while cache.volume() > self._size_limit and (oldest := next(older, None)) is not None:
                cache.delete(oldest)

    def _open(self) -> diskcache.Cache:
        with self._lock:
            if self._cache is not None and not (self.folder / diskcache.core.DBNAME).exists():
                self._warn("it was deleted")
                self._cache = None
            if self._cache is None:
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._cache = _ImpatientCache(self.folder, lambda: self._patience)
            return self._cache

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except _LockedError as error:
            self._patience = 0  # Its holder may be stopped: wait no more, until a write succeeds.
            self._warn(str(error))
        except diskcache.Timeout as timeout:  # It stands for any failure to begin writing.
            self._warn(str(timeout.__context__))
        except Exception as error:  # A damaged database can make diskcache raise almost anything.
            self._warn(str(error))
            if type(error) is sqlite3.DatabaseError:  # Its subclasses do not mean corruption.
                self._discard()

    def _discard(self) -> None:
        with self._lock:
            self._cache = None
            for suffix in ("", "-wal", "-shm"):
                with suppress(OSError):
                    (self.folder / (diskcache.core.DBNAME + suffix)).unlink()

    def _warn(self, cause: str) -> None:
        if not self._warned:
            self._warned = True
            _log.warning(
                "Warning: trouble with the cache in %s (%s). Results will be computed afresh.",
                self.folder,
                cause,
            )


def _digest(key: str, payload: bytes) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(payload)
    return digest.digest()
