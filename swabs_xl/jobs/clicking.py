"""What happens between a click and the filled sheets, in the workbook that is open."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from swabs_xl.disk.crash_log import explain
from swabs_xl.disk.files import numbered_names
from swabs_xl.disk.saving import write_new
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.result import Progress
from swabs_xl.domain.words.sentences import progress_line
from swabs_xl.domain.words.wording import in_currency
from swabs_xl.jobs.checking import check_edits
from swabs_xl.jobs.comparing import compare
from swabs_xl.jobs.solving import solve
from swabs_xl.jobs.steps.opening import Day
from swabs_xl.jobs.steps.overrides import Overrides
from swabs_xl.jobs.steps.watcher import Watcher
from swabs_xl.jobs.steps.writing import write_problems
from swabs_xl.jobs.taking import take_in
from swabs_xl.jobs.tomorrow import next_day_in_place
from swabs_xl.jobs.upgrading import upgrade
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.live.excel import Caller
from swabs_xl.workbook.books.live.helpers import HelperError
from swabs_xl.workbook.books.live.live_book import ProtectedError
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.start import start_title, status_cell

# The macro takes a status that still starts like this for a run that died.
_WORKING = "Working. If this stays long after the time limit, click again."
_FILE_ROUTE = "Or save this file and email it to whoever runs swabs-xl, or run: swabs-xl solve FILE"


class Click:
    def __init__(self) -> None:
        self._caller = Caller()
        self._book, self.workbook_name = self._caller.book, self._caller.book.name
        self._shown = -1, False

    def say_working(self) -> None:
        with suppress(HelperError):  # the click itself will say what is wrong
            set_last_run(self._book, _WORKING)

    @in_currency()
    def run(self, action: str) -> None:
        try:
            self._work(action)
        except ProtectedError as error:
            self._fail(f"{error} is protected. Unprotect it on the Review tab, and click again.")
        except HelperError as error:
            self._fail(f"Excel did not carry out a step of the macro ({error}). Click again.")
        except Exception as error:
            self._fail(explain(error))
        finally:
            self._caller.show_in_status_bar(None)

    def _work(self, action: str) -> None:
        watcher = Watcher(self._show_progress, lambda: self._show("writing the results"))
        actions: dict[str, Callable[[Day[Any]], object]] = {
            "solve": lambda day: solve(day, watcher),
            "check": check_edits,
            "compare": lambda day: compare(day, watcher),
        }
        if action not in (*actions, "next-day", "take"):
            self._fail("This button needs a newer swabs-xl. Install the latest, and click again.")
            return
        if self._book.has_older_macro:
            self._upgrade()
            return
        self._show("reading the sheets")
        self._book.recalculate()  # calculation may be set to manual
        status = status_cell(self._book, schema.LAST_RUN_LABEL)
        self._book.require_unprotected(*(status[:1] if status else ()))
        self.say_working()
        if action == "next-day":
            self._next_day()
            return
        try:
            if action == "take":
                take_in(self._book)
            else:
                actions[action](Day.of(self._book))
        except InputError as error:
            write_problems(self._book, error.problems)

    def _upgrade(self) -> None:
        """An older macro cannot show us all of a sheet, such as what is struck out."""
        lead = "This workbook's buttons are of an older swabs-xl."
        try:
            if not (path := self._book.path):
                raise InputError("Save it in a folder of this PC, and click again.")
            self._book.save()
            content, warnings = upgrade(path, macros=True, overrides=Overrides())
        except InputError as error:
            self._fail(f"{lead} It cannot be upgraded yet. {error.problems[0]}")
            return
        names = numbered_names(path.with_name(f"{path.stem} upgraded.xlsm"))
        copy = next(name for name in names if not name.exists())
        write_new(copy, content, path)
        advice = f"It was saved, and copied into today's template. Open {copy}, and go on there."
        self._tell("\n".join([f"{lead} {advice}", *map(str, warnings)]))

    def _next_day(self) -> None:
        """A refusal changes no sheet, so it is one sentence and no list."""
        try:
            next_day_in_place(self._book, self._caller.agrees)
        except InputError as error:
            first, *others = error.problems
            advice = " Click Check my changes to see all that is wrong." * bool(others)
            self._tell(f"{first}{advice}")

    def _show_progress(self, progress: Progress) -> None:
        if (moment := (int(progress.seconds), progress.is_preparing)) != self._shown:
            self._shown = moment
            self._show(progress_line(progress))

    def _show(self, text: str) -> None:
        self._caller.show_in_status_bar(f"swabs-xl: {text}")

    def _fail(self, reason: str) -> None:
        self._tell(f"{reason}\n{_FILE_ROUTE}")

    def _tell(self, message: str) -> None:
        with suppress(Exception):  # Start itself may be what is protected
            self._caller.write_last_run(f"Not done. {message}")
            self._book.show(start_title(self._book.titles) or "")
        self._caller.alert(message)
