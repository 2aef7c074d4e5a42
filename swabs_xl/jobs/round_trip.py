"""For a door without buttons: do what the sender of a workbook evidently wants."""

from dataclasses import dataclass

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.jobs.checking import check, check_edits
from swabs_xl.jobs.opening import Day, read_day
from swabs_xl.jobs.solving import Solved
from swabs_xl.jobs.tomorrow import next_day
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.next_day import day_after
from swabs_xl.workbook.results.past_days import read_past_days
from swabs_xl.workbook.results.run_record import current_record
from swabs_xl.workbook.results.sentences import against_solver


class UnusableEditsError(InputError):
    pass


@dataclass(frozen=True)
class Tomorrow:
    content: bytes
    day: str  # for a file's name: 2026-12-25, or day-2
    carried: str
    warnings: list[Finding]


def keep_edits(day: Day[Book]) -> tuple[Solved, str] | None:
    """If only Assignments has changed since the results were made: that plan, with its sheets
    written, and how it compares with the solver's."""
    if not current_record(day.book, day.problem):
        return None
    try:
        checked = check(day.problem, day.book)
    except InputError as error:
        raise UnusableEditsError(error.problems) from error
    if not (checked.plan and checked.plan.shipments and checked.is_edited):
        return None
    if not (result := checked.appraised()):
        raise UnusableEditsError(checked.findings)
    warnings = list(check_edits(day).findings)
    return Solved(result, warnings), against_solver(result.total_cost, checked.record.solver_cost)


def tomorrow_of(solved: bytes, name: str) -> Tomorrow:
    day = read_day(FileBook(solved, name))
    date, number = day_after(day.problem), len(read_past_days(day.book)) + 2
    carried, warnings = next_day(day)
    label = date.isoformat() if date else f"day-{number}"
    return Tomorrow(day.book.to_bytes(), label, carried, warnings)
