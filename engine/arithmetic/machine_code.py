"""Keeps kernels' machine code on disk, wherever that works.

Numba's own `cache=True` notices edits to a kernel's file only, not to the vector type that it is
built on. It raises if the disk is read-only, full or damaged. And it writes its index before the
code, so a write that fails leaves the old code under the new name. This module still has Numba
choose the folder and serialize the code, which takes its insides. So pyproject.toml bounds its
version.
"""

import hashlib
import inspect
import logging
import pickle
import re
import uuid
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.serialize import dumps

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^ *(?:from|import) (engine[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE)
_DIGEST_SIZE = hashlib.sha256().digest_size

_log = logging.getLogger(__name__)
_warned = False


class ForgivingCache(NullCache):
    """One kernel's cache. Whatever goes wrong costs a compilation and one warning, no more."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        # Now, while the files are those that were imported.
        sources = sorted(_read(file) for file in sources_of(Path(inspect.getfile(function))))
        self._stamp = _digest(repr((numba.__version__, llvmlite.__version__, sources)).encode())

    def _open(self) -> FunctionCache:
        opened = FunctionCache(self._function)
        opened._cache_file = _Files(Path(opened.cache_path), self._function.__name__, self._stamp)
        return opened

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the stored code for a signature, or `None`."""
        try:
            return self._open().load_overload(signature, context)
        except Exception as error:
            _warn(error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Store the code for a signature."""
        try:
            self._open().save_overload(signature, compiled)
        except Exception as error:
            _warn(error)


def sources_of(module: Path) -> set[Path]:
    """List a module's file, and those of the engine that it imports, however indirectly."""
    found, waiting = set(), [module]
    while waiting:
        if (file := waiting.pop()) not in found:
            found.add(file)
            waiting += _imports(file)
    return found


@cache
def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _imports(file: Path) -> list[Path]:
    modules = [
        _ROOT.joinpath(*package.split("."), name).with_suffix(".py")
        for package, names in _IMPORT.findall(_read(file))
        for name in ("", *re.findall(r"\w+", names))
    ]
    return [module for module in modules if module.is_file()]


class _Files:
    """A file for each signature and processor: a checksum, the source's stamp, and the code."""

    def __init__(self, folder: Path, name: str, stamp: bytes) -> None:
        self._folder, self._name, self._stamp = folder, name, stamp

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._name}-{_digest(repr(key).encode()).hex()[:20]}.kernel"

    def load(self, key: Any) -> Any:
        try:
            stored = self._path(key).read_bytes()
        except FileNotFoundError:
            return None
        checksum, content = stored[:_DIGEST_SIZE], stored[_DIGEST_SIZE:]
        if checksum != _digest(content):
            raise ValueError(f"{self._path(key)} is damaged")
        return pickle.loads(content[_DIGEST_SIZE:]) if content.startswith(self._stamp) else None

    def save(self, key: Any, code: Any) -> None:
        content, draft = self._stamp + dumps(code), self._folder / f"{uuid.uuid4().hex}.draft"
        try:
            draft.write_bytes(_digest(content) + content)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def _warn(error: Exception) -> None:
    global _warned
    if not _warned:
        _warned = True
        _log.warning(
            "Warning: the kernels' machine code cannot be kept on disk or read back (%s), so it is "
            "compiled in memory. NUMBA_CACHE_DIR can name a folder for it.",
            "no folder is writable" if "no locator" in str(error) else error,
        )
