"""How the inner loops are compiled, with numba. This uses its private parts, so it is pinned."""

import os
import pickle
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import config, njit, types
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# These loops allocate nothing, and counting references would take most of their time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def record(whole: str, real: str = "") -> np.dtype[Any]:
    """The type of an array's rows, by the names of its whole and its real numbers."""
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields)


def inner(function: Function) -> Function:
    """Called only by other compiled code, and compiled once for all kinds of whole number.

    Inlined, since passing tuples of arrays would take a quarter of the time.
    """
    compiled: CPUDispatcher = njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    choose = compiled.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        plain = map(types.unliteral, arguments)
        return choose([types.int64 if isinstance(a, types.Integer) else a for a in plain], keywords)

    compiled.get_call_template = widened
    return cast(Function, compiled)


def entry(function: Function) -> Function:
    """Called from Python, without the GIL. Kept on disk: beside the code, in the user's cache, or
    else in the temporary folder."""
    compiled: CPUDispatcher = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError, OSError):
        compiled._cache = _cache_for(function)
    return cast(Function, compiled)


@contextmanager
def lightly() -> Iterator[None]:
    """Loops that mostly chase pointers compile sooner this way, and run as fast."""
    usual = config.OPT, config.LOOP_VECTORIZE
    config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(1), 0
    try:
        yield
    finally:
        config.OPT, config.LOOP_VECTORIZE = usual


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A damaged file is a miss. numba itself fails on one that is cut short, and would run code
    with a hole in it, or old code that a failed save left under a new index."""

    def save(self, key: object, data: object) -> None:
        content = self._dump((self._version, self._source_stamp, key, data))
        super().save(key, (zlib.crc32(content), content))

    def load(self, key: object) -> object:
        with suppress(Exception):  # a damaged pickle may raise anything
            checksum, content = super().load(key)
            if checksum == zlib.crc32(content):
                *made_for, data = pickle.loads(content)
                if made_for == [self._version, self._source_stamp, key]:
                    return data
        return None

    def _load_index(self) -> object:
        with suppress(Exception):
            return super()._load_index()
        return {}


class _SealedCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file.__class__ = _SealedFiles

    def save_overload(self, signature: object, compiled: object) -> None:
        with suppress(OSError):  # a full disk only costs time
            super().save_overload(signature, compiled)


def _cache_for(function: Callable[..., Any]) -> _SealedCache:
    with suppress(RuntimeError):  # numba found no folder to write to
        return _SealedCache(function)
    usual = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(_private_folder())
        return _SealedCache(function)
    finally:
        config.CACHE_DIR = usual


def _private_folder() -> Path:
    """What is loaded from it is run, so nobody else may be able to write there."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows, each has their own Temp
    folder = Path(tempfile.gettempdir(), f"swabs-xl-compiled-{user}")
    folder.mkdir(0o700, exist_ok=True)
    found = folder.lstat()
    if user is not None and (found.st_uid != user or found.st_mode & 0o077):
        raise PermissionError(folder)
    return folder
