"""Finished blocks on disk. A cache that is damaged, full or unwritable costs only time."""

import contextlib
import sqlite3
import threading
import zlib
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import diskcache
import numpy as np

from mse_core.errors import InputError
from mse_core.folders import cache_folder
from mse_core.kernels.layout import Array

SIZE_LIMIT = 2_000_000_000
_LARGEST_LIMIT = 100_000
_CHECKSUM = 4


class Usage(NamedTuple):
    folder: str
    blocks: int
    bytes: int
    limit_bytes: int


class _BytesOnly(diskcache.Disk):
    """diskcache unpickles by default, which would run code planted in the cache folder."""

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode not in (diskcache.core.MODE_RAW, diskcache.core.MODE_BINARY):
            raise OSError("not an entry of bytes")
        return super().fetch(mode, filename, value, read)


class _Cache(diskcache.Cache):
    """diskcache leaves a corrupt index open, and Windows cannot delete a file that is open."""

    def __init__(self, folder: Path, **settings: int) -> None:
        try:
            super().__init__(str(folder), timeout=1, disk=_BytesOnly, **settings)
        except sqlite3.Error:
            self.close()
            raise


class Store:
    """Arrays of float64 under string keys, each with a checksum."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._lock = threading.Lock()
        self._cache: diskcache.Cache | None = None

    def get(self, key: str, shape: tuple[int, ...]) -> Array | None:
        try:
            content = memoryview(self._open().get(key, b""))
            if _checksum(key, content[:-_CHECKSUM]) == content[-_CHECKSUM:]:
                return np.frombuffer(content[:-_CHECKSUM], "<f8").reshape(shape)
        except Exception as error:
            self._recover(error)
        return None

    def has(self, key: str) -> bool:
        try:
            return key in self._open()
        except Exception:
            return False

    def put(self, key: str, values: Array) -> None:
        content = np.ascontiguousarray(values, "<f8").data.cast("B")
        try:
            self._open().set(key, _Chunks(content, _checksum(key, content)), read=True)
        except Exception as error:
            self._recover(error)

    def tend(self, *, clear: bool = False, gigabytes: float | None = None) -> Usage:
        """Clear the store or set its limit, if asked, and say what it holds."""
        if gigabytes is not None and not 0 <= gigabytes <= _LARGEST_LIMIT:
            raise InputError(
                f"The limit must be from 0 to {_LARGEST_LIMIT:,} GB, not {gigabytes:g}."
            )
        self.get("", ())  # replaces a corrupt index
        try:
            cache = self._open()
            if gigabytes is not None:
                cache.reset("size_limit", int(gigabytes * 1e9))
                cache.cull()
            if clear:
                cache.clear()
            return Usage(str(self.folder), len(cache), cache.volume(), cache.size_limit)
        except (OSError, sqlite3.Error, diskcache.Timeout) as error:
            raise InputError(f"Cannot use the cache in {self.folder}: {error}.") from None

    def _open(self) -> diskcache.Cache:
        with self._lock:
            if self._cache is None:
                # A limit that the user has set is kept in the index, and must not be overridden.
                first = {} if (self.folder / "cache.db").exists() else {"size_limit": SIZE_LIMIT}
                self._cache = _Cache(self.folder, **first)
            return self._cache

    def _recover(self, error: Exception) -> None:
        """Start afresh if the index is corrupt; other faults may pass by themselves."""
        if type(error) is sqlite3.DatabaseError:
            with self._lock, contextlib.suppress(OSError):
                if self._cache is not None:
                    self._cache.close()
                self._cache = None
                for path in [*self.folder.glob("cache.db*"), *self.folder.glob("*/*/*.val")]:
                    path.unlink()


class _Chunks:
    """Lets diskcache write buffers to a file as they are, without joining them first."""

    def __init__(self, *chunks: memoryview | bytes) -> None:
        self._chunks = iter(chunks)

    def read(self, size: int) -> memoryview | bytes:
        return next(self._chunks, b"")


def _checksum(key: str, content: memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(key.encode())).to_bytes(_CHECKSUM, "little")


_store_at = cache(Store)


def user_store() -> Store:
    return _store_at(cache_folder() / "results")
