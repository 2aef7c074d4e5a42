"""Load a workbook's day: take its returns, read it, and decide which day it is."""

import datetime
from collections.abc import Callable
from dataclasses import dataclass, replace

from swabs_xl.domain.days.backlog import shortfall_warnings, shortfalls
from swabs_xl.domain.days.reconciliation import reconcile
from swabs_xl.domain.days.record import Issued
from swabs_xl.domain.days.review import long_closed, paces
from swabs_xl.domain.days.which_day import (
    WhichDay,
    date_warnings,
    which_day,
    with_unchanged_samples,
)
from swabs_xl.domain.findings import Doubt, Finding, InputError
from swabs_xl.domain.problem import Problem, with_date
from swabs_xl.domain.text.wording import day_text, listed
from swabs_xl.jobs.assignments import with_marks
from swabs_xl.jobs.day import AnyBook, Day
from swabs_xl.jobs.example import clear_example
from swabs_xl.jobs.finishing import carry_forward, finished_plan, settle_older_format
from swabs_xl.jobs.returns import take_returns
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.editing.next_day import clear_marks, unchanged_formulas, write_setting
from swabs_xl.workbook.editing.returns import clear_returns, pasted, take_again_for_today
from swabs_xl.workbook.reading.inputs.parameters import cell_of, date_moves_by_itself
from swabs_xl.workbook.reading.inputs.problem import read_book, without_doubts
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.returns.sheet import Line
from swabs_xl.workbook.record.loading import load_record
from swabs_xl.workbook.record.unsettled import Unsettled

_IF_STILL_WAITING = (
    "If they are still waiting, add them to Carried over or Backlog where they are now. Then "
    "Solve, or use Check my changes if the vans have left. If not, Past days will show them as "
    "Adjusted."
)


@dataclass(frozen=True)
class Operator:
    """Whoever has clicked. A command or an email has nobody to ask, and keeps its input."""

    begins_new_day: Callable[[str], bool | None] = lambda _: None  # None is no answer
    save_finished_day: Callable[[datetime.date | None], str] = lambda _: ""  # gives a sentence


def load_day(
    book: AnyBook, operator: Operator | None = None, *, keeps_plan: bool = False
) -> Day[AnyBook]:
    """A job that keeps the plan is about the plan's own day, unless it is plainly a new one."""
    operator, past = operator or Operator(), read_past_days(book)
    record, warnings, unsettled = load_record(book, past)
    had_plan, taken = bool(record.issued), ""
    untaken, closures = pasted(book, record)
    warnings += closures
    if untaken:
        returns = take_returns(book, record, name_silent=False)  # reading the day names them
        taken, warnings = f"From Returns: {returns.summary}", warnings + returns.warnings
        book.recalculate()
    try:
        problem, record = read_book(book, record)
        doubts = [found.message for found in problem.warnings if isinstance(found, Doubt)]
        day = Day(book, without_doubts(problem), record, past, taken=taken)
    except InputError as error:
        raise InputError([*error.problems, *warnings]) from error
    clear_example(book, problem)
    is_new = bool(record.issued and _is_new(day, record.issued, operator, keeps_plan=keeps_plan))
    if had_plan and not record.issued:  # it was another office's
        clear_marks(book)
    day = settle_older_format(day, unsettled, with_backlog=not is_new)
    if record.issued and is_new:
        day, said = _begin_new_day(
            day, record.issued, operator, unsettled, untaken, keeps_plan=keeps_plan
        )
        warnings += said
    elif record.issued and date_moves_by_itself(book) and record.issued.date:
        day = replace(day, problem=with_date(day.problem, record.issued.date))
    elif record.issued and keeps_plan:
        warnings += _corrected_date(record.issued, day.problem)
    if day.problem.settings.same_day is not None:
        write_setting(book, schema.SAME_DAY, None)
    if doubts:  # they were confirmed, and the next one must be asked about again
        day = replace(day, record=day.record.with_confirmed(doubts))
        write_setting(book, schema.CONFIRMED, None)
    problem, record, unexplained = reconcile(day.record, day.problem)
    shares = {key: pace.share for key, pace in paces(record, problem).items()}
    problem, closing = replace(problem, paces=shares), record.closing
    day = replace(day, record=record, past=day.past.corrected(record.recent))
    warnings += unexplained
    last = day.past.latest or closing
    warnings += date_warnings(problem.parameters.date, last.date if last else None)
    if record.recent and not had_plan:
        warnings += unchanged_formulas(book, record.recent[-1].reported)
    if not record.issued:  # once a day is enough
        warnings += long_closed(record, problem)
    warnings[:0] = shortfall_warnings(shortfalls(problem, closing), _IF_STILL_WAITING)
    return with_marks(replace(day, problem=problem)).with_warnings(warnings)


def _is_new(day: Day[AnyBook], issued: Issued, operator: Operator, *, keeps_plan: bool) -> bool:
    is_formula = date_moves_by_itself(day.book)
    answer = which_day(issued, day.problem, datetime.date.today(), is_date_a_formula=is_formula)
    if answer is not WhichDay.UNCLEAR or keeps_plan:
        return answer is WhichDay.NEW
    question = f"A new day, or a correction of {_name(issued)}?"
    if (is_new := operator.begins_new_day(question)) is not None:
        return is_new
    message = (
        f"{question} swabs-xl cannot tell. Set Same day, on Parameters, to No for a new day, which "
        "carries the backlog forward; or to Yes for a correction."
    )
    cell = cell_of(schema.SAME_DAY, day.book)
    place = (cell[0], address(*cell[1:])) if cell else (schema.PARAMETERS.name, None)
    raise InputError([Finding("error", message if cell else f"{message} Add that row.", *place)])


def _corrected_date(issued: Issued, problem: Problem) -> list[Finding]:
    """Nobody was asked, and a later Date may have been meant for the next day."""
    then, now = issued.problem.parameters.date, problem.parameters.date
    if not (then and now and now > then) or problem.settings.same_day:
        return []
    message = (
        f"This plan's Date is corrected from {day_text(then)} to {day_text(now)}. If that is the "
        "next day's, type the earlier one back, and check again before Next day."
    )
    return [Finding("warning", message, schema.PARAMETERS.name)]


def _name(issued: Issued) -> str:
    return day_text(issued.date) if issued.date else "the last plan"


def _begin_new_day(
    day: Day[AnyBook],
    issued: Issued,
    operator: Operator,
    unsettled: Unsettled,
    new_lines: list[Line],
    *,
    keeps_plan: bool,
) -> tuple[Day[AnyBook], list[Finding]]:
    """As Next day would have, had it come before the new figures. Also gives warnings."""
    finished = finished_plan(day, is_forgotten=True, reads_edits=not keeps_plan)
    turn = carry_forward(
        day, finished, unsettled, operator.save_finished_day, keeps_plan=keeps_plan
    )
    day.book.recalculate()
    take_again_for_today(day.book, turn.record, new_lines, issued.problem)
    if not day.taken:
        clear_returns(day.book)
    day.book.recalculate()
    problem = without_doubts(read_book(day.book, turn.record).problem)
    message = f"This is a new day, so {_name(issued)} was finished as by Next day. {turn.carried}"
    if unchanged := [d.name for d in with_unchanged_samples(issued.problem, problem)]:
        message += f" These Samples have not changed, so check them: {listed(unchanged, 40)}."
    new = Day(day.book, problem, turn.record, read_past_days(day.book), taken=day.taken)
    return new, [Finding("warning", message), *turn.warnings]
