"""Wait while Excel on Windows is busy, as it is while someone types in a cell.

xlwings retries only some calls, and gives None for a refused look-up. So it is told to try once,
and all its ways to Excel are retried here.
"""

import time
from collections.abc import Callable
from functools import wraps
from typing import Any

_CALL_REJECTED, _RETRY_LATER, _EDITING_A_CELL = 0x80010001, 0x8001010A, 0x800AC472
_PAUSE_SECONDS = 0.05


def wait_while_busy(engine: Any) -> None:
    """`engine` is xlwings' module for Windows."""
    objects, methods = engine.COMRetryObjectWrapper, engine.COMRetryMethodWrapper
    if hasattr(methods.__call__, "__wrapped__"):
        return
    engine.N_COM_ATTEMPTS = 1

    def patient(call: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(call)
        def retried(*arguments: Any, **keywords: Any) -> Any:
            while True:
                try:
                    return call(*arguments, **keywords)
                except engine.ExcelBusyError:
                    pass
                except AttributeError:  # pywin32's word for a refusal, unless it is of a look-up
                    if call.__name__ == "__getattr__":
                        raise
                except engine.pywintypes.com_error as error:
                    if not _is_busy(error):
                        raise
                time.sleep(_PAUSE_SECONDS)

        return retried

    each = objects.__iter__
    objects.__iter__ = patient(lambda collection: iter(list(each(collection))))
    methods.__call__ = patient(methods.__call__)
    for name in "__getattr__", "__setattr__", "__call__":
        setattr(objects, name, patient(getattr(objects, name)))


def _is_busy(error: Any) -> bool:
    code, _, details, _ = error.args
    codes = {code, details[5] or 0} if details else {code}
    return any(code % 2**32 in (_CALL_REJECTED, _RETRY_LATER, _EDITING_A_CELL) for code in codes)
