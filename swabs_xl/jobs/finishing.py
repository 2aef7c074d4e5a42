"""Finish a day: file it, and carry forward what it left waiting."""

import datetime
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.days.backlog import opening_backlog, shortfall_warnings, shortfalls
from swabs_xl.domain.days.next_day import turn_over
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.days.which_day import ONE_DAY, is_date_later
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem, with_date
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.domain.reports.sentences import estimates_notice, what_if_notice
from swabs_xl.domain.text.wording import counted, day_text
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.assignments import check_assignments, with_marks
from swabs_xl.jobs.day import AnyBook, Day
from swabs_xl.jobs.writing import write_with_record
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing import next_day
from swabs_xl.workbook.editing.calendar import end_what_is_over
from swabs_xl.workbook.editing.notes import keep_notes
from swabs_xl.workbook.editing.status import set_status
from swabs_xl.workbook.editing.usual_trips import replace_usual_trips
from swabs_xl.workbook.reading.cells.sheets import titles_for
from swabs_xl.workbook.reading.inputs.parameters import date_moves_by_itself
from swabs_xl.workbook.reading.inputs.problem import read_book, without_doubts
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.record.unsettled import NOT_CARRIED, Unsettled


class FinishedPlan(NamedTuple):
    problem: Problem  # as it was solved
    verdict: Verdict
    warnings: list[Finding]
    is_forgotten: bool = False  # the new day's figures were entered without Next day


class Carried(NamedTuple):
    record: Record
    date: datetime.date | None  # of the new day
    carried: str  # in words
    warnings: list[Finding]


def finished_plan(
    day: Day[Book], *, is_forgotten: bool = False, reads_edits: bool = True
) -> FinishedPlan:
    """The plan on Assignments, edits included, with the inputs that it was solved for."""
    issued = day.record.issued
    if issued and not reads_edits:
        return FinishedPlan(issued.problem, issued.verdict, [], is_forgotten)
    checked = None
    with suppress(InputError):
        as_solved = with_marks(replace(day, problem=issued.problem if issued else day.problem))
        checked = check_assignments(as_solved)
    if issued and is_forgotten and not (checked and checked.verdict.valid):
        message = "The edits on Assignments did not fit that day, so it was finished as issued."
        return FinishedPlan(issued.problem, issued.verdict, [Finding("warning", message)], True)
    if not (checked and checked.verdict.valid):  # an edit may use a lab or a limit that came later
        checked = check_assignments(with_marks(day))
    assert checked is not None
    if not checked.verdict.valid:
        rules = counted(len(checked.verdict.broken_rules), "rule")
        lead = f"The plan on Assignments breaks {rules}, so it cannot be carried forward."
        raise InputError([Finding("error", lead), *checked.findings])
    warnings = [found for found in checked.findings if not found.cell]
    return FinishedPlan(checked.problem, checked.verdict, warnings, is_forgotten)


def carry_forward(
    day: Day[Book],
    finished: FinishedPlan,
    unsettled: Unsettled,
    save_copy: Callable[[datetime.date | None], str],
    *,
    keeps_plan: bool = False,
) -> Carried:
    """All but the Samples and Returns. Whatever refuses it comes before any change."""
    book, (date, next_date) = day.book, finished_and_next_date(day)
    solved, entered = with_date(finished.problem, date), opening_backlog(day.problem)
    if date and any(past.date == date for past in day.past.days):
        raise InputError(
            f"{day_text(date)} is on Past days already, and no day is filed twice. Delete that "
            "row; or correct the Date, and use Check my changes."
        )
    turn = turn_over(day.record, solved, finished.verdict, day.problem)
    owed = _never_carried(day, unsettled)
    backlog = {place: max(0, count + owed[place]) for place, count in turn.backlog.items()}
    if finished.is_forgotten:  # a formula that gives the right figure already may stay
        backlog = {place: count for place, count in backlog.items() if count != entered[place]}
    next_day.require_room_for_backlog(book, backlog)
    changed = [title for table in next_day.CHANGED_TABLES for title in titles_for(table, book)]
    book.require_unprotected(*changed, *filter(None, [day.past.title]))
    saved = save_copy(date)

    next_day.write_backlog(book, backlog)
    if next_date != day.problem.parameters.date:
        next_day.write_date(book, next_date)
    end_what_is_over(book, next_date)
    warnings = [*finished.warnings, *_remarks_on(solved, day.record)]
    warnings += replace_usual_trips(book, turn.usual_trips, day.problem, turn.record.places)
    if keeps_plan:
        next_day.clear_marks(book)
    else:
        warnings += keep_notes(book, solved, day.record.places)
    kept = [schema.ASSIGNMENTS.name] if keeps_plan else []
    write_with_record(day, [], turn.record, [turn.finished], kept)
    carried = (
        f"Carried forward: {counted(finished.verdict.backlog, 'sample')} at headquarters, and "
        f"{counted(finished.verdict.waiting_at_labs, 'sample')} at labs. {saved}"
    )
    if finished.is_forgotten:
        set_status(book, schema.RESULTS_LABEL, schema.NO_RESULTS)
    return Carried(turn.record, next_date, carried.strip(), warnings)


def finished_and_next_date(day: Day[Book]) -> tuple[datetime.date | None, datetime.date | None]:
    """The finished day's and the next. A later Date is the next day's, unless Same day is Yes."""
    issued, entered = day.record.issued, day.problem.parameters.date
    solved = issued.problem.parameters.date if issued else None
    if entered is None:
        return solved, None
    is_later = issued and is_date_later(issued, day.problem, datetime.date.today())
    if is_later and not day.problem.settings.same_day:
        return solved, entered
    date = solved if solved and date_moves_by_itself(day.book) else entered
    return date, datetime.date.fromordinal(date.toordinal()) + ONE_DAY


def _remarks_on(solved: Problem, record: Record) -> list[Finding]:
    gaps = shortfalls(solved, record.closing)
    warnings = list(shortfall_warnings(gaps, "Past days shows them as Adjusted."))
    if notice := estimates_notice(solved):
        advice = "What waits there is carried forward as estimated, and Past days marks the day."
        warnings.append(Finding("warning", f"{notice} {advice}", schema.DISTRICTS.name))
    if notice := what_if_notice(solved):
        message = f"{notice} The backlog carried forward is that of the what-if."
        warnings.append(Finding("warning", message, schema.PARAMETERS.name))
    return warnings


def settle_older_format(
    day: Day[AnyBook], unsettled: Unsettled, *, with_backlog: bool
) -> Day[AnyBook]:
    """Files the days that were in doubt, and enters what was never carried forward."""
    book, owed = day.book, _never_carried(day, unsettled) if with_backlog else Counter[PlaceKey]()
    if unsettled.days or owed:
        keep = book.outputs.keys() - {NOT_CARRIED}
        write_with_record(day, [], day.record, unsettled.days, keep)
        day = replace(day, past=read_past_days(book))
    if not owed:
        return day
    next_day.require_room_for_backlog(book, owed)
    next_day.write_backlog(book, {place: unsettled.backlog[place][1] for place in owed})
    message = (
        f"The rows of {NOT_CARRIED} were entered under Carried over and Backlog, as that sheet "
        "listed them. Lower any whose samples are no longer waiting."
    )
    problem = without_doubts(read_book(book, day.record).problem)
    return replace(day, problem=problem).with_warnings([Finding("warning", message)])


def _never_carried(day: Day[Book], unsettled: Unsettled) -> Counter[PlaceKey]:
    """A figure that has been typed since stands."""
    now = opening_backlog(day.problem)
    rows = unsettled.backlog.items()
    return Counter({place: left - then for place, (then, left) in rows if now.get(place) == then})
