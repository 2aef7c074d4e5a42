"""The command line. Exit 0: done. Exit 2: the input or the plan has problems. Exit 1: the rest."""

import atexit
import gc
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

from swabs_xl.cli.ctrl_c import ctrl_c_noted

# At Python's 700, sweeping takes a fifth of a large day's writing.
_OBJECTS_BETWEEN_SWEEPS = 100_000


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
        # On Windows, SCIP loads Intel's Fortran runtime, which would end the process on Ctrl-C.
        os.environ.setdefault("FOR_DISABLE_CONSOLE_CTRL_HANDLER", "1")
    exit_code = _load_and_run(sys.argv[1:] if argv is None else argv)
    if argv is None:
        atexit.register(_leave, exit_code)
    return exit_code


def _load_and_run(argv: Sequence[str]) -> int:
    try:
        with ctrl_c_noted() as presses:  # a library that is loading would take it for damage
            from swabs_xl.cli.running import run
    except Exception as error:
        from swabs_xl.disk.crash_log import explain_broken_part

        print(f"Error: swabs-xl cannot start. {explain_broken_part(error)}", file=sys.stderr)
        return 1
    return run(argv, is_stopped=bool(presses))


def _leave(exit_code: int) -> None:
    gc.freeze()  # a last sweep of numba's objects would only delay the exit
    if threading.active_count() > 1:  # a compiler that Ctrl-C left behind crashes in the clean-up
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(exit_code)
