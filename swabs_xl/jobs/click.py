"""What happens between a click and the filled sheets, in the workbook that is open."""

import datetime
import re
from contextlib import suppress

from platformdirs import user_documents_path

from swabs_xl.disk.crash_log import explain
from swabs_xl.disk.files import numbered_names, require_writable
from swabs_xl.disk.saving import write_new
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.reports.sentences import progress_line
from swabs_xl.domain.result import Progress
from swabs_xl.jobs.check import check_edits
from swabs_xl.jobs.compare import compare
from swabs_xl.jobs.day import Watcher
from swabs_xl.jobs.loading import Operator, load_day
from swabs_xl.jobs.new import upgrade
from swabs_xl.jobs.next_day import next_day
from swabs_xl.jobs.opening import Overrides, use_currency_of
from swabs_xl.jobs.solve import solve
from swabs_xl.jobs.take import take
from swabs_xl.jobs.writing import write_problems
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.package import is_excel_97
from swabs_xl.workbook.books.live.excel import Caller
from swabs_xl.workbook.books.live.helpers import HelperError
from swabs_xl.workbook.books.live.live_book import ProtectedError
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.reading.start import start_title, status_cell

# The macro takes a status that still starts like this for a run that died.
_WORKING = "Working. If this stays long after the time limit, click again."
_FILE_ROUTE = "Or save this file and email it to whoever runs swabs-xl, or run: swabs-xl solve FILE"
_ANSWERS = (
    "Yes: a new day. The backlog is carried forward.\nNo: a correction. Its plan is replaced."
)
_DATED = re.compile(r" \d{4}-\d\d-\d\d(?: \(\d+\))?$")


class _CancelledError(Exception):
    pass


class Click:
    def __init__(self) -> None:
        self._caller = Caller()
        self._book, self.workbook_name = self._caller.book, self._caller.book.name
        self._shown = -1, False

    def say_working(self) -> None:
        with suppress(HelperError):  # the click itself will say what is wrong
            set_last_run(self._book, _WORKING)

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
        if action not in ("take", "solve", "check", "compare", "next-day"):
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
        use_currency_of(self._book)
        try:
            self._do(action)
        except _CancelledError:
            set_last_run(self._book, "Not done. Nothing was planned.")
        except InputError as error:
            if action != "next-day":
                write_problems(self._book, error.problems)
                return
            first, *others = error.problems  # it changes no sheet, so it is one sentence
            self._tell(
                f"{first} Click Check my changes to see all that is wrong."
                if others
                else str(first)
            )

    def _do(self, action: str) -> None:
        book, operator = self._book, Operator(self._begins_new_day, self._save_finished_day)
        watcher = Watcher(self._show_progress, lambda: self._show("writing the results"))
        if action == "take":
            take(book)
        elif action == "solve":
            solve(load_day(book, operator), watcher)
        elif action == "check":
            check_edits(load_day(book, operator, keeps_plan=True))
        elif action == "compare":
            compare(load_day(book, operator), watcher)
        else:
            tomorrow = next_day(book, self._save_finished_day)
            notes = ["Not solved yet.", tomorrow.carried, *map(str, tomorrow.warnings)]
            set_last_run(book, " ".join(notes))

    def _begins_new_day(self, question: str) -> bool:
        answer = self._caller.ask(f"{question}\n\n{_ANSWERS}")
        if answer is None:
            raise _CancelledError
        return answer

    def _save_finished_day(self, date: datetime.date | None) -> str:
        """Beside the workbook. Until the turn of the day is done, Start points to that copy."""
        book = self._book
        if not (home := book.path):
            lead = "This workbook is in no folder of this PC that swabs-xl can be sure of."
            home = user_documents_path() / book.name
            if not self._caller.ask(f"{lead} Save the finished day in {home.parent}?"):
                raise InputError(
                    f"{lead} Nothing was changed. Save it in a folder, and click again."
                )
        stem = f"{_DATED.sub('', home.stem)} {(date or datetime.date.today()).isoformat()}"
        names = numbered_names(home.with_stem(stem))
        copy = next(n for n in names if not (n.exists() or n.with_suffix(".xls").exists()))
        require_writable(copy)  # or the spreadsheet would wait on a message of its own
        set_last_run(book, "This day is finished.")
        if reason := book.save_copy(copy):
            raise InputError(
                f"The finished day cannot be saved as {copy} ({reason}), so nothing was changed. "
                "Save this workbook in another folder, and click again."
            )
        if is_excel_97(copy.read_bytes()):  # LibreOffice writes that, whatever the name
            copy = copy.rename(copy.with_suffix(".xls"))
        self.say_working()
        advice = f"Nothing is lost: close this workbook, open {copy}, and click again there."
        set_status(book, schema.RESULTS_LABEL, f"{schema.UNFINISHED} {advice}")
        return f"The finished day is saved as {copy.name}, in {copy.parent}."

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
