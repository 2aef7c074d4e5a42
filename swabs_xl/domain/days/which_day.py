"""Which day it is, in a workbook that has a plan and has not been through Next day."""

import datetime
from collections.abc import Iterator
from enum import Enum, auto

from swabs_xl.domain.days.record import Issued
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import District, Problem
from swabs_xl.domain.text.wording import day_text

ONE_DAY = datetime.timedelta(1)


class WhichDay(Enum):
    SAME = auto()
    NEW = auto()
    UNCLEAR = auto()


def which_day(
    issued: Issued, now: Problem, today: datetime.date, *, is_date_a_formula: bool
) -> WhichDay:
    """`today` is by the PC's clock. docs/days.md has this as a table."""
    if now.settings.same_day is not None:
        return WhichDay.SAME if now.settings.same_day else WhichDay.NEW
    has_new_samples = most_samples_changed(issued.problem, now)
    if is_date_later(issued, now, today):
        if has_new_samples:
            return WhichDay.NEW
        return WhichDay.SAME if is_date_a_formula else WhichDay.UNCLEAR
    if has_new_samples and issued.first_solved != today:
        return WhichDay.UNCLEAR
    return WhichDay.SAME


def is_date_later(issued: Issued, now: Problem, today: datetime.date) -> bool:
    """An older release did not note when it solved, so its plan counts as solved before today."""
    date = now.parameters.date
    return bool(date and date > (issued.date or today - ONE_DAY))


def most_samples_changed(then: Problem, now: Problem) -> bool:
    """Over half of the districts, and at least two. An estimate does not count."""
    changes = [before.samples != after.samples for before, after in _reported_twice(then, now)]
    return sum(changes) >= 2 and 2 * sum(changes) > len(changes)


def with_unchanged_samples(then: Problem, now: Problem) -> list[District]:
    pairs = _reported_twice(then, now)
    return [after for before, after in pairs if 0 < before.samples == after.samples]


def _reported_twice(then: Problem, now: Problem) -> Iterator[tuple[District, District]]:
    for after in now.districts:
        before = then.district_by_id.get(after.id)
        if before and not (before.estimated or after.estimated):
            yield before, after


def date_warnings(date: datetime.date | None, last: datetime.date | None) -> Iterator[Finding]:
    """`last` is the latest finished day's."""
    if not (date and last) or date - last == ONE_DAY:
        return
    if date <= last:
        message = (
            f"The Date is {day_text(date)}, but {day_text(last)} is on Past days already. "
            "Correct the wrong one, and use Check my changes."
        )
    else:
        days = " to ".join(dict.fromkeys(map(day_text, (last + ONE_DAY, date - ONE_DAY))))
        message = (
            f"The Date is {day_text(date)}, and no plan was finished for {days}. If labs worked "
            "meanwhile, correct their Backlog. If the Date is wrong, correct that."
        )
    yield Finding("warning", message, "Parameters")
