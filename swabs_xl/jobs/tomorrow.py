"""Tomorrow's workbook from today's plan."""

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from platformdirs import user_documents_path

from swabs_xl.disk.files import File, numbered_names, require_writable
from swabs_xl.domain.days.corrections import changed_counts
from swabs_xl.domain.days.night import missing_in
from swabs_xl.domain.days.notices import last_warnings
from swabs_xl.domain.days.turning import begin, dates_at_turn, is_new_day, turn_over, with_date
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.words.sentences import estimates_notice, headline, what_if_notice
from swabs_xl.domain.words.wording import counted, day_text, listed
from swabs_xl.jobs.checking import check_assignments
from swabs_xl.jobs.steps.opening import Day, open_book, results_for
from swabs_xl.jobs.steps.writing import write_with_record
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.package import is_excel_97
from swabs_xl.workbook.books.live.live_book import LiveBook
from swabs_xl.workbook.editing.next_day import (
    CHANGED_TABLES,
    carry_forward,
    require_room_for_backlog,
)
from swabs_xl.workbook.editing.notes import keep_notes
from swabs_xl.workbook.editing.returns import clear_returns, untaken_lines
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.inputs.parameters import date_moves_by_itself
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.write_offs import read_write_offs
from swabs_xl.workbook.results.sheets.not_carried import not_carried_page
from swabs_xl.workbook.schema.past_days import next_number

_DATED = re.compile(r" \d{4}-\d\d-\d\d(?: \(\d+\))?$")


@dataclass(frozen=True)
class Tomorrow:
    content: bytes
    day: str  # for a file's name: 2026-12-25, or day-2
    carried: str  # what was carried forward, in words
    warnings: list[Finding]


@dataclass(frozen=True)
class _Finished:
    """`driven` has the inputs as solved, and the date under which the day is filed."""

    driven: Problem
    verdict: Verdict
    next_date: datetime.date | None
    warnings: list[Finding]


def next_day(solved: File, output: Path | None = None) -> Tomorrow:
    """`output` is where the copy will go."""
    book = open_book(solved, output)
    day = Day[Book].of(book, results_for("carry forward"), is_finished=True)
    finished = _finished(day)
    carried, warnings = _turn_over(day, finished)
    set_last_run(book, f"Not solved yet. {carried}")
    date = finished.next_date
    label = date.isoformat() if date else f"day-{next_number(read_past_days(book).days)}"
    return Tomorrow(book.to_bytes(), label, carried, warnings)


def next_day_in_place(book: LiveBook, agrees: Callable[[str], bool]) -> None:
    """In the open workbook, once a copy of the finished day stands beside it."""
    day = Day[Book].of(book, results_for("carry forward"), is_finished=True)
    finished = _finished(day)
    changed = [title for table in CHANGED_TABLES for title in sheets.titles_for(table, book)]
    book.require_unprotected(*changed, *filter(None, [day.past.title]))
    home = book.path or _in_documents(book.name, agrees)
    set_last_run(book, f"This day is finished. {headline(finished.verdict)}")
    copy = _save_copy(book, home, finished.driven.parameters.date or datetime.date.today())
    advice = f"Nothing is lost: close this workbook, open {copy}, and click Next day there."
    set_status(book, schema.RESULTS_LABEL, f"{schema.UNFINISHED} {advice}")
    carried, warnings = _turn_over(day, finished)
    notes = [f"The finished day is saved as {copy.name}, in {copy.parent}.", *map(str, warnings)]
    set_last_run(book, " ".join(["Not solved yet.", carried, *notes]))


def _finished(day: Day[Book]) -> _Finished:
    require_room_for_backlog(day.book)
    solved = day.record.issued.problem if day.record.issued else day.problem
    _require_same_counts(day, solved)
    checked = None
    with suppress(InputError):
        checked = check_assignments(day, solved)
    if not (checked and checked.valid):  # an edit may use a lab or a limit that came later
        checked = check_assignments(day, day.problem)
    assert checked.verdict is not None
    if not checked.valid:
        rules = counted(len(checked.verdict.broken_rules), "rule")
        lead = f"The plan on Assignments breaks {rules}, so it cannot be carried forward."
        raise InputError([Finding("error", lead), *checked.findings])
    dates = solved.parameters.date, day.problem.parameters.date
    by_itself = dates[0] != dates[1] and date_moves_by_itself(day.book)
    date, next_date = dates_at_turn(*dates, moves_by_itself=by_itself)
    warnings = [found for found in checked.findings if not found.cell]
    return _Finished(with_date(checked.problem, date), checked.verdict, next_date, warnings)


def _require_same_counts(day: Day[Book], solved: Problem) -> None:
    if not (changes := list(changed_counts(solved, day.problem))):
        return
    lead = (
        f"The results are older than the inputs: {listed(changes, 3)}. If that corrects the "
        "finished day, use Check my changes, and then Next day. "
    )
    if is_new_day(solved, day.problem, trust_date=False):
        lead += "If they are the new day's, give them its Date and solve: the old day is on record."
    else:
        lead += "If it is for the new day, undo it, and enter it after Next day."
    advice: Sequence[Finding] = ()
    with suppress(InputError):
        checked = check_assignments(day, day.problem)
        advice = () if checked.valid else checked.findings[:1]
    raise InputError([Finding("error", " ".join([lead, *map(str, advice)]))])


def _in_documents(name: str, agrees: Callable[[str], bool]) -> Path:
    lead = "This workbook is in no folder of this PC that swabs-xl can be sure of."
    folder = user_documents_path()
    if not agrees(f"{lead} Save the finished day in {folder}?"):
        raise InputError(f"{lead} Nothing was changed. Save it in a folder, and click again.")
    return folder / name


def _save_copy(book: LiveBook, home: Path, date: datetime.date) -> Path:
    names = numbered_names(home.with_stem(f"{_DATED.sub('', home.stem)} {date.isoformat()}"))
    copy = next(n for n in names if not (n.exists() or n.with_suffix(".xls").exists()))
    require_writable(copy)  # or the spreadsheet would wait on a message of its own
    if reason := book.save_copy(copy):
        raise InputError(
            f"The finished day cannot be saved as {copy} ({reason}), so nothing was changed. "
            "Save this workbook in another folder, and click again."
        )
    if is_excel_97(copy.read_bytes()):  # LibreOffice writes that, whatever the name
        return copy.rename(copy.with_suffix(".xls"))
    return copy


def _turn_over(day: Day[Book], finished: _Finished) -> tuple[str, list[Finding]]:
    book, driven, verdict = day.book, finished.driven, finished.verdict
    warnings = [*day.remembered.warnings, *finished.warnings, *book.losses]
    morning = begin(day.record, driven, read_write_offs(book, warnings), is_typed_over=False)
    turn = turn_over(morning.record, driven, verdict, day.problem, finished.next_date)
    missing = missing_in(turn.tomorrow, turn.record.night)
    warnings += last_warnings(morning.missing, missing)
    if untaken := untaken_lines(book, day.record):
        message = (
            f"Never taken: {counted(len(untaken), 'line')}. They are cleared, and are only in the "
            "finished day's workbook. Paste any of the new day's again."
        )
        warnings.append(Finding("warning", message, schema.RETURNS.name))
    warnings += carry_forward(book, day.problem, turn.tomorrow, turn.record.places)
    warnings += keep_notes(book, driven, day.record.places)
    clear_returns(book)
    if notice := estimates_notice(driven):
        advice = "What waits there is carried forward as estimated, and Past days marks the day."
        warnings.append(Finding("warning", f"{notice} {advice}", schema.DISTRICTS.name))
    pages = [not_carried_page(missing)] if missing else []
    write_with_record(day, pages, turn.record, [*morning.finished, *turn.finished])
    set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    book.show(sheets.titles_for(schema.DISTRICTS, book)[0])
    if doubt := schema.DATE.kind.doubt(day.problem.parameters.date):
        warnings.append(Finding("warning", f"The finished day {doubt}", schema.PARAMETERS.name))
    if notice := what_if_notice(driven):
        message = f"{notice} The backlog carried forward is that of the what-if."
        warnings.append(Finding("warning", message, schema.PARAMETERS.name))
    date, next_date = driven.parameters.date, finished.next_date
    samples = f"the Samples for {day_text(next_date)}" if next_date else "the new day's Samples"
    carried = (
        f"Carried forward: {counted(verdict.backlog, 'sample')} at headquarters, and "
        f"{counted(verdict.waiting_at_labs, 'sample')} at labs. Enter {samples} on Districts."
    )
    if date and date != day.problem.parameters.date:
        carried += f" The plan is filed under {day_text(date)}, for which it was made."
    return carried, warnings
