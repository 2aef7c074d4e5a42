"""How the inner loops are compiled, with numba."""

import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import config, njit, types
from numba.core.registry import CPUDispatcher
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# These loops allocate nothing, and counting references would take most of their time.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inner(function: Function) -> Function:
    """Called only by other compiled code, and compiled once for all kinds of whole number."""
    compiled: CPUDispatcher = njit(no_cpython_wrapper=True, **_OPTIONS)(function)
    choose = compiled.get_call_template

    def widened(arguments: Any, keywords: Any) -> Any:
        plain = map(types.unliteral, arguments)
        return choose([types.int64 if isinstance(a, types.Integer) else a for a in plain], keywords)

    compiled.get_call_template = widened
    return cast(Function, compiled)


def entry(function: Function) -> Function:
    """Called from Python, without the GIL. Kept on disk: beside the code, in the user's cache, or
    else in the temporary folder."""
    compiled = partial(njit, function, nogil=True, **_OPTIONS)
    with suppress(RuntimeError):
        return cast(Function, compiled(cache=True))
    usual = config.CACHE_DIR
    try:
        config.CACHE_DIR = str(_private_folder())
        return cast(Function, compiled(cache=True))
    except (RuntimeError, OSError):
        return cast(Function, compiled())
    finally:
        config.CACHE_DIR = usual


@contextmanager
def lightly() -> Iterator[None]:
    """Loops that mostly chase pointers compile sooner this way, and run as fast."""
    usual = config.OPT, config.LOOP_VECTORIZE
    config.OPT, config.LOOP_VECTORIZE = type(config.OPT)(1), 0
    try:
        yield
    finally:
        config.OPT, config.LOOP_VECTORIZE = usual


def _private_folder() -> Path:
    """What is loaded from it is run, so nobody else may be able to write there."""
    user = os.getuid() if hasattr(os, "getuid") else None  # on Windows, each has their own Temp
    folder = Path(tempfile.gettempdir(), f"swabs-xl-compiled-{user}")
    folder.mkdir(0o700, exist_ok=True)
    found = folder.lstat()
    if user is not None and (found.st_uid != user or found.st_mode & 0o077):
        raise PermissionError(folder)
    return folder
