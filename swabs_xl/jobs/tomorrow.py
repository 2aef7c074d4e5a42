"""Tomorrow's workbook from today's plan."""

import datetime
import re
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from swabs_xl.disk.files import File, require_writable
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.sentences import headline, what_if_notice
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted, day_text
from swabs_xl.jobs.checking import check
from swabs_xl.jobs.opening import Day, open_book
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.live.live_book import LiveBook
from swabs_xl.workbook.editing.next_day import CHANGED_TABLES, carry_forward, day_after
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.reading import start
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.results.run_record import current_record, record_title
from swabs_xl.workbook.results.sheets.past_days import finished_day, past_days_page, read_past_days
from swabs_xl.workbook.results.uncarried import NOT_CARRIED

_DATED = re.compile(r" \d{4}-\d\d-\d\d(?: \(\d+\))?$")


@dataclass(frozen=True)
class Tomorrow:
    content: bytes
    day: str  # for a file's name: 2026-12-25, or day-2
    carried: str  # what was carried forward, in words
    warnings: list[Finding]


def _require_results(book: Book) -> None:
    """Ask before the inputs are read: after Next day, every Samples cell is empty."""
    start.require_finished(book)
    if not record_title(book):
        raise InputError(
            "This workbook has no results, so there is nothing to carry forward. "
            "Enter the day's Samples, and solve it first."
        )


def next_day(solved: File, output: Path | None = None) -> Tomorrow:
    """`output` is where the copy will go."""
    book = open_book(solved, output)
    _require_results(book)
    day = Day[Book].of(book)
    date, number = day_after(day.problem), len(read_past_days(book)) + 2
    carried, warnings = _turn_over(day, _finished_plan(day))
    set_last_run(book, f"Not solved yet. {carried}")
    return Tomorrow(
        book.to_bytes(), date.isoformat() if date else f"day-{number}", carried, warnings
    )


def next_day_in_place(book: LiveBook) -> None:
    """In the open workbook, once a copy of the finished day stands beside it."""
    _require_results(book)
    day = Day[Book].of(book)
    verdict = _finished_plan(day)
    book.require_unprotected(
        *(t for table in CHANGED_TABLES for t in sheets.titles_for(table, book))
    )
    set_last_run(book, f"This day is finished. {headline(verdict)}")
    copy = _save_copy(book, day.problem.parameters.date or datetime.date.today())
    advice = f"Nothing is lost: close this workbook, open {copy.name}, and click Next day there."
    set_status(book, schema.RESULTS_LABEL, f"{schema.UNFINISHED} {advice}")
    carried, warnings = _turn_over(day, verdict)
    notes = [f"The finished day is saved as {copy.name}.", *map(str, warnings)]
    set_last_run(book, " ".join(["Not solved yet.", carried, *notes]))


def _finished_plan(day: Day[Book]) -> Verdict:
    _require_results(day.book)
    if not current_record(day.book, day.problem):
        raise InputError(
            "The results are older than the inputs, which have changed since. Solve again first."
        )
    checked = check(day.problem, day.book)
    if checked.verdict is None:
        raise InputError("The sheet Assignments is gone, so there are no results. Solve again.")
    if not checked.verdict.valid:
        rules = counted(len(checked.verdict.broken_rules), "rule")
        lead = f"The plan on Assignments breaks {rules}, so it cannot be carried forward."
        raise InputError([Finding("error", lead), *checked.findings])
    return checked.verdict


def _save_copy(book: LiveBook, date: datetime.date) -> Path:
    if not (path := book.path):
        raise InputError(
            "The finished day cannot be saved, because this workbook is in no folder of this PC. "
            "Save it in one, and click again."
        )
    stem = f"{_DATED.sub('', path.stem)} {date.isoformat()}"
    stems = chain([stem], (f"{stem} ({number})" for number in count(2)))
    copy = next(name for name in map(path.with_stem, stems) if not name.exists())
    require_writable(copy)  # or the spreadsheet would wait on a message of its own
    if reason := book.save_copy(copy):
        raise InputError(
            f"The finished day cannot be saved as {copy} ({reason}), so nothing was changed. "
            "Save this workbook in another folder, and click again."
        )
    return copy


def _turn_over(day: Day[Book], verdict: Verdict) -> tuple[str, list[Finding]]:
    book, problem = day.book, day.problem
    past = read_past_days(book)
    page = past_days_page([*past, finished_day(verdict, problem.parameters.date, len(past) + 1)])
    warnings = [*book.losses, *carry_forward(book, problem, verdict)]
    if NOT_CARRIED in book.outputs:
        message = (
            f"The finished day lacked the backlog of the day before it. Its sheet {NOT_CARRIED} "
            "has the figures: add them to Carried over and Backlog."
        )
        warnings.append(Finding("warning", message))
    book.replace_outputs([page])
    set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    book.show(sheets.titles_for(schema.DISTRICTS, book)[0])
    if doubt := schema.DATE.kind.doubt(problem.parameters.date):
        warnings.append(Finding("warning", f"The finished day {doubt}", schema.PARAMETERS.name))
    if notice := what_if_notice(problem):
        message = f"{notice} The backlog carried forward is that of the what-if."
        warnings.append(Finding("warning", message, schema.PARAMETERS.name))
    date = day_after(problem)
    samples = f"the Samples for {day_text(date)}" if date else "the new day's Samples"
    carried = (
        f"Carried forward: {counted(verdict.backlog, 'sample')} at headquarters, and "
        f"{counted(verdict.waiting_at_labs, 'sample')} at labs. Enter {samples} on Districts."
    )
    return carried, warnings
