"""Tomorrow's workbook from today's plan."""

import datetime
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from swabs_xl.domain.days.backlog import opening_backlog
from swabs_xl.domain.days.corrections import changed_counts
from swabs_xl.domain.days.which_day import most_samples_changed
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem, with_date
from swabs_xl.domain.text.wording import counted, day_text, grouped, listed
from swabs_xl.jobs.assignments import check_assignments, require_results, with_marks
from swabs_xl.jobs.day import Day
from swabs_xl.jobs.finishing import (
    FinishedPlan,
    carry_forward,
    finished_and_next_date,
    finished_plan,
    settle_older_format,
)
from swabs_xl.jobs.writing import Planned
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.next_day import clear_samples, write_setting
from swabs_xl.workbook.editing.returns import clear_returns, pasted
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.reading.cells.sheets import titles_for
from swabs_xl.workbook.reading.inputs.problem import read_book
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.record.loading import load_record
from swabs_xl.workbook.record.unsettled import Unsettled
from swabs_xl.workbook.schema.past_days import next_number


@dataclass(frozen=True)
class Tomorrow:
    day: str  # for a file's name: 2026-12-25, or day-2
    carried: str  # what was carried forward, in words
    warnings: list[Finding]


def next_day(
    book: Book, save_copy: Callable[[datetime.date | None], str] = lambda _: ""
) -> Tomorrow:
    """The finished day is not planned again, so it takes no returns, and is not doubted."""
    require_results(book, "carry forward")
    past = read_past_days(book)
    record, warnings, unsettled = load_record(book, past)
    problem, record = read_book(book, record)
    day = Day(book, problem, record, past)
    if record.issued:
        _require_same_counts(day, record.issued.problem)
    finished = finished_plan(day)
    finished.warnings[:0] = warnings
    day = settle_older_format(day, unsettled, with_backlog=False)
    return _turn(day, finished, unsettled, save_copy)


def next_day_after(planned: Planned) -> Tomorrow:
    """In the book that the plan was just written to."""
    finished = FinishedPlan(planned.result.problem, planned.result.verdict, [])
    return _turn(planned.day, finished, Unsettled(), lambda _: "")


def _turn(
    day: Day[Book],
    finished: FinishedPlan,
    unsettled: Unsettled,
    save_copy: Callable[[datetime.date | None], str],
) -> Tomorrow:
    book, untaken = day.book, pasted(day.book, day.record).untaken
    _, date, carried, warnings = carry_forward(day, finished, unsettled, save_copy)
    warnings += [*clear_samples(book), *_left_at_deleted_places(day, finished), *book.losses]
    clear_returns(book)
    if untaken:
        message = (
            f"Never taken: {counted(len(untaken), 'line')}. They are cleared, and are only in the "
            "finished day's workbook. Paste any of the new day's again."
        )
        warnings.append(Finding("warning", message, schema.RETURNS.name))
    if doubt := schema.DATE.kind.doubt(day.problem.parameters.date):
        warnings.append(Finding("warning", f"The finished day {doubt}", schema.PARAMETERS.name))
    if day.problem.settings.same_day is not None:
        write_setting(book, schema.SAME_DAY, None)
    samples = f"the Samples for {day_text(date)}" if date else "the new day's Samples"
    carried += f" Enter {samples} on Districts."
    filed = finished.problem.parameters.date
    if filed and date == day.problem.parameters.date:
        carried += f" The plan is filed under {day_text(filed)}, for which it was made."
    set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    set_last_run(book, f"Not solved yet. {carried}")
    book.show(titles_for(schema.DISTRICTS, book)[0])
    label = date.isoformat() if date else f"day-{next_number(day.past.days) + 1}"
    return Tomorrow(label, carried, warnings)


def _left_at_deleted_places(day: Day[Book], finished: FinishedPlan) -> list[Finding]:
    there, verdict = opening_backlog(day.problem), finished.verdict
    left = [(("district", a.district.id), a.district.name, a.backlog) for a in verdict.districts]
    left += [(("lab", a.lab.id), a.lab.label, a.backlog_tomorrow) for a in verdict.labs]
    if not (lost := [f"{grouped(n)} at {name}" for key, name, n in left if n and key not in there]):
        return []
    message = (
        f"Samples were left waiting where the row is deleted: {listed(lost)}. If they are still "
        "waiting, add them to Carried over or Backlog."
    )
    return [Finding("warning", message)]


def _require_same_counts(day: Day[Book], solved: Problem) -> None:
    entered = with_date(day.problem, finished_and_next_date(day)[0])
    if not (changes := list(changed_counts(solved, entered))):
        return
    message = (
        f"The results are older than the inputs: {listed(changes, 3)}. If that corrects the "
        "finished day, use Check my changes, and then Next day. "
    )
    if most_samples_changed(solved, day.problem):
        message += (
            "If they are the new day's, give them its Date and solve: that finishes this one."
        )
    else:
        message += "If it is for the new day, undo it, and enter it after Next day."
    with suppress(InputError):
        if (checked := check_assignments(with_marks(day))) and not checked.verdict.valid:
            message += f" {checked.findings[0]}"
    raise InputError(message)
