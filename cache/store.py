"""Bytes on disk, by key. Whatever goes wrong costs a recomputation and one warning, no more."""

import hashlib
import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import diskcache
from platformdirs import user_cache_path

SIZE_LIMIT = 2**30
_LOCK_WAIT = 0.25
"""Seconds to wait for another writer. After that, the result is simply not stored."""
_DIGEST_SIZE = hashlib.sha256().digest_size

_log = logging.getLogger(__name__)


class _DamagedEntryError(Exception):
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


class Store:
    """A size-limited store that threads and processes may share. It is opened on first use."""

    def __init__(self, folder: Path | None = None, size_limit: int = SIZE_LIMIT) -> None:
        moved = os.environ.get("THRESHOLD_EXPLORER_CACHE")
        default = Path(moved).expanduser() if moved else user_cache_path("threshold-explorer")
        self.folder = folder or default
        self._size_limit = size_limit
        self._cache: diskcache.Cache | None = None
        self._lock = threading.Lock()
        self._warned = False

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
        with self._forgiving():
            cache = self._open()
            cache.set(key, _digest(key, payload) + payload)
            if cache.volume() > self._size_limit:
                cache.cull()

    def _open(self) -> diskcache.Cache:
        with self._lock:
            if self._cache is not None and not (self.folder / diskcache.core.DBNAME).exists():
                self._warn("it was deleted")
                self._cache = None
            if self._cache is None:
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._cache = diskcache.Cache(
                    self.folder, timeout=_LOCK_WAIT, disk=_BytesOnly, size_limit=self._size_limit
                )
            return self._cache

    @contextmanager
    def _forgiving(self) -> Iterator[None]:
        try:
            yield
        except diskcache.Timeout as timeout:  # It stands for any failure to begin writing.
            if "locked" not in str(timeout.__context__):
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
