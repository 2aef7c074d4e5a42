"""How the inner loops are compiled, with numba, and kept on disk."""

import os
import shutil
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from filelock import FileLock
from numba import config, njit
from numpy.typing import NDArray
from platformdirs import user_cache_path

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# These loops allocate nothing, and counting references would take most of their time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


_SOURCES = Path(__file__).parent
_CACHES = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("swabs-xl"))
_CACHE = _CACHES / f"compiled-{zlib.crc32(bytes(_SOURCES)):08x}"  # one for each install


def record(whole: str, real: str = "") -> np.dtype[Any]:
    """The type of an array's rows, by the names of its whole and its real numbers."""
    fields = [(name, "i8") for name in whole.split()] + [(name, "f8") for name in real.split()]
    return np.dtype(fields)


def inner(function: Function) -> Function:
    """Called only by other compiled code. Inlined, since passing tuples of arrays would take a
    quarter of the time."""
    return cast(Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def entry(function: Function) -> Function:
    """Called from Python, without the GIL."""
    with suppress(OSError, RuntimeError), _configured(CACHE_DIR=str(_CACHE)):
        _CACHE.mkdir(parents=True, exist_ok=True)
        return cast(Function, njit(nogil=True, cache=True, **_OPTIONS)(function))
    return cast(Function, njit(nogil=True, **_OPTIONS)(function))  # no folder can be written


def lightly() -> AbstractContextManager[None]:
    """Loops that mostly chase pointers compile sooner this way, and run as fast."""
    return _configured(OPT=type(config.OPT)(1), LOOP_VECTORIZE=0)


@contextmanager
def _configured(**settings: object) -> Iterator[None]:
    usual = {name: getattr(config, name) for name in settings}
    vars(config).update(settings)
    try:
        yield
    finally:
        vars(config).update(usual)


@contextmanager
def checked_cache() -> Iterator[None]:
    """Empties the folder if it or the sources have changed since it was filled. numba would run
    code with a hole in it, and does not notice a change in a function that it has inlined."""
    seal = _CACHE.with_suffix(".crc")
    with ExitStack() as held:
        with suppress(OSError):
            held.enter_context(FileLock(_CACHE.with_suffix(".lock")))
            if not seal.exists() or seal.read_bytes() != _checksum():
                shutil.rmtree(_CACHE)
        yield
        with suppress(OSError):
            seal.write_bytes(_checksum())


def _checksum() -> bytes:
    checksum = 0
    for path in sorted([*_SOURCES.rglob("*.py"), *_CACHE.rglob("*.nb?")]):
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return b"%08x" % checksum
