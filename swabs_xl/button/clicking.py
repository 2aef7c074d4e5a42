"""What happens between a click and the filled sheets."""

import getpass
import hashlib
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from swabs_xl import jobs
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress
from swabs_xl.jobs.crash_log import log_crash
from swabs_xl.solver.solving import solve
from swabs_xl.workbook.books.live.live_book import LiveBook, ProtectedError
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.results.sentences import progress_line
from swabs_xl.workbook.schema import tables as schema

# The macro takes a status that still starts like this for a run that died.
_WORKING = "Working. If this stays long after the time limit, click again."
_FILE_ROUTE = "Or save this file and email it to whoever runs swabs-xl, or run: swabs-xl solve FILE"


def run_button(action: str) -> None:
    """For the workbook's macro: "solve", "check" or "compare" the calling workbook."""
    import xlwings  # late: only a click needs it

    caller = xlwings.Book.caller()
    key = hashlib.sha256(f"{_user()}/{caller.name}".encode()).hexdigest()[:16]
    try:
        # On macOS the macro returns at once, so it cannot hold back a second click itself.
        lock = FileLock(Path(tempfile.gettempdir(), f"swabs-xl-{key}.lock")).acquire(timeout=0)
    except Timeout:
        sheets.set_status(LiveBook(caller), schema.LAST_RUN_LABEL, _WORKING)
        return
    with lock:
        _Click(caller).run(action)


def _user() -> str:
    with suppress(Exception):  # an account may have no name
        return getpass.getuser()
    return ""


class _Click:
    def __init__(self, caller: Any) -> None:
        self.app, self.book = caller.app, LiveBook(caller)
        self._shown_second = -1

    def run(self, action: str) -> None:
        try:
            self._work(action)
        except ProtectedError as error:
            self._fail(f"{error} is protected. Unprotect it on the Review tab, and click again.")
        except Exception as error:
            self._fail(log_crash(error))
        finally:
            self._show(False)  # hands the status bar back to Excel

    def _work(self, action: str) -> None:
        actions: dict[str, Callable[[Problem], None]] = {
            "solve": self._solve,
            "check": self._check,
            "compare": self._compare,
        }
        if action not in actions:
            self._fail("This button needs a newer swabs-xl. Install the latest, and click again.")
            return
        self._show("swabs-xl: reading the sheets")
        self.app.calculate()  # calculation may be set to manual
        self.book.require_unprotected()
        sheets.set_status(self.book, schema.LAST_RUN_LABEL, _WORKING)
        try:
            actions[action](read_book(self.book))
        except InputError as error:
            jobs.write_problems(self.book, error.problems)

    def _solve(self, problem: Problem) -> None:
        warnings = list(problem.warnings)
        start = jobs.starting_plan(self.book, problem, warnings)
        result = solve(problem, start=start, on_progress=self._show_progress)
        self._show("swabs-xl: writing the results")
        jobs.write_result(self.book, result, warnings)

    def _check(self, problem: Problem) -> None:
        jobs.write_checked(self.book, problem, jobs.check_plan(problem, self.book))

    def _compare(self, problem: Problem) -> None:
        comparison = jobs.compare(self.book, problem, None, self._show_progress)
        jobs.write_comparison(self.book, problem, comparison)

    def _show_progress(self, progress: Progress) -> None:
        if int(progress.seconds) != self._shown_second:
            self._shown_second = int(progress.seconds)
            self._show(f"swabs-xl: {progress_line(progress)}")

    def _show(self, text: str | bool) -> None:
        with suppress(Exception):  # Excel refuses calls while someone types in a cell
            self.app.status_bar = text

    def _fail(self, reason: str) -> None:
        message = f"{reason}\n{_FILE_ROUTE}"
        with suppress(Exception):  # Start itself may be what is protected
            sheets.set_status(self.book, schema.LAST_RUN_LABEL, f"Not done. {message}")
            self.book.show(sheets.start_title(self.book.titles) or "")
        self.app.alert(message, "swabs-xl")
