"""How the inner loops are compiled, with numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit, types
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
    """Called from Python, without the GIL. Kept on disk where a folder can be written to."""
    try:
        return cast(Function, njit(nogil=True, cache=True, **_OPTIONS)(function))
    except RuntimeError:
        return cast(Function, njit(nogil=True, **_OPTIONS)(function))
