"""Try each part of a solve on this PC. That also fills the caches which make later runs quick."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from swabs_xl import solver
from swabs_xl.disk.crash_log import explain_broken_part
from swabs_xl.disk.files import File
from swabs_xl.jobs.check import check
from swabs_xl.jobs.day import Watcher
from swabs_xl.jobs.loading import load_day
from swabs_xl.jobs.opening import open_book
from swabs_xl.jobs.solve import solve
from swabs_xl.workbook.template.builder import build_example


@dataclass(frozen=True)
class Link:
    """One thing that must work. `fault` says what is wrong and how to mend it."""

    name: str
    fault: str | None = None


def own_links() -> Iterator[Link]:
    trials: dict[str, Callable[[], None]] = {
        "Starting Python as Excel does": _start_python,
        "SCIP, the solver": solver.try_scip,
        "The compiled search": solver.compile_search,
        "Reading and writing a workbook": _solve_example,
    }
    for name, trial in trials.items():
        try:
            trial()
            yield Link(name)
        except Exception as error:
            yield Link(name, explain_broken_part(error))


def _start_python() -> None:
    # From another folder: a copy that is found only in the current one is no use to Excel.
    # It leaves without xlwings' exit handler, which may end an Excel.
    code = "import atexit, swabs_xl.button\ntry: import xlwings.utils\nfinally: atexit._clear()"
    command = [sys.executable, "-c", code]
    run = partial(subprocess.run, capture_output=True, text=True, errors="replace", timeout=300)
    finished = run(command, cwd=tempfile.gettempdir())
    if finished.returncode:
        raise RuntimeError(finished.stderr.strip().rpartition("\n")[2])


def _solve_example() -> None:
    book = open_book(File("example.xlsm", build_example(macros=True)))
    solve(load_day(book), Watcher(), method="greedy")
    if not check(load_day(open_book(File("example.xlsm", book.to_bytes())))).planned:
        raise RuntimeError("the saved plan could not be read back")
