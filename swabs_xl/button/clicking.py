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
from swabs_xl.domain.result import Progress

# The macro takes a status that still starts like this for a run that died.
_WORKING = "Working. If this stays long after the time limit, click again."
_FILE_ROUTE = "Or save this file and email it to whoever runs swabs-xl, or run: swabs-xl solve FILE"


def run_button(action: str) -> None:
    """For the workbook's macro: "solve", "check", "compare" or "next-day", in its workbook."""
    caller = jobs.Caller()
    key = hashlib.sha256(f"{_user()}/{caller.name}".encode()).hexdigest()[:16]
    try:
        # On macOS the macro returns at once, so it cannot hold back a second click itself.
        lock = FileLock(Path(tempfile.gettempdir(), f"swabs-xl-{key}.lock")).acquire(timeout=0)
    except Timeout:
        jobs.set_last_run(caller.book, _WORKING)
        return
    with lock:
        _Click(caller).run(action)


def _user() -> str:
    with suppress(Exception):  # an account may have no name
        return getpass.getuser()
    return ""


class _Click:
    def __init__(self, caller: jobs.Caller) -> None:
        self.caller, self.book = caller, caller.book
        self._shown = -1, False

    def run(self, action: str) -> None:
        try:
            self._work(action)
        except jobs.ProtectedError as error:
            self._fail(f"{error} is protected. Unprotect it on the Review tab, and click again.")
        except Exception as error:
            self._fail(jobs.log_crash(error))
        finally:
            self.caller.show_in_status_bar(None)

    def _work(self, action: str) -> None:
        watcher = jobs.Watcher(self._show_progress, lambda: self._show("writing the results"))
        actions: dict[str, Callable[[jobs.Day[Any]], object]] = {
            "solve": lambda day: jobs.solve(day, watcher),
            "check": jobs.check_edits,
            "compare": lambda day: jobs.compare(day, watcher),
        }
        if action not in (*actions, "next-day"):
            self._fail("This button needs a newer swabs-xl. Install the latest, and click again.")
            return
        self._show("reading the sheets")
        self.caller.calculate()  # calculation may be set to manual
        jobs.require_unprotected(self.book)
        jobs.set_last_run(self.book, _WORKING)
        if action == "next-day":
            self._next_day()
            return
        try:
            actions[action](jobs.read_day(self.book))
        except InputError as error:
            jobs.write_problems(self.book, error.problems)

    def _next_day(self) -> None:
        """A refusal changes no sheet, so it is one sentence and no list."""
        try:
            jobs.next_day_in_place(self.book)
        except InputError as error:
            first, *others = error.problems
            advice = " Click Check my changes to see all that is wrong." * bool(others)
            self._tell(f"{first}{advice}")

    def _show_progress(self, progress: Progress) -> None:
        if (moment := (int(progress.seconds), progress.is_preparing)) != self._shown:
            self._shown = moment
            self._show(jobs.sentences.progress_line(progress))

    def _show(self, text: str) -> None:
        self.caller.show_in_status_bar(f"swabs-xl: {text}")

    def _fail(self, reason: str) -> None:
        self._tell(f"{reason}\n{_FILE_ROUTE}")

    def _tell(self, message: str) -> None:
        with suppress(Exception):  # Start itself may be what is protected
            jobs.set_last_run(self.book, f"Not done. {message}")
            jobs.show_start(self.book)
        self.caller.alert(message)
