"""Work out what a minister would ask about today's plan."""

import datetime
from collections.abc import Sequence

from swabs_xl import solver
from swabs_xl.domain.days.backlog import shortfalls
from swabs_xl.domain.days.estimates import daily_means
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.days.review import paces, review
from swabs_xl.domain.reports.briefing import Briefing, EarlierDay
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import currency
from swabs_xl.domain.waits import waits_of
from swabs_xl.workbook.schema.past_days import BEFORE, PAID, SAMPLES, TESTED, PastDay, PastDays


def brief(result: Result, record: Record, past: PastDays) -> Briefing:
    problem, waits = result.problem, waits_of(result.problem, result.verdict)
    is_same_currency = past.sign_of(PAID) in (None, currency().sign)
    earlier = {
        age: EarlierDay(
            morning=day.counts.get(BEFORE),
            collected=day.counts.get(SAMPLES),
            tested=day.counts.get(TESTED),
            waiting=day.left,
            money=day.paid if is_same_currency else None,
        )
        for age, day in _by_age(problem.parameters.date, past.days).items()
    }
    baseline = result.own_labs
    if problem.standing_order:
        baseline = solver.plan_by_the_order(problem, result.plan)
    return Briefing(
        problem,
        result.verdict,
        waits,
        solver.outlook(problem, waits, daily_means(record, problem)),
        baseline,
        earlier,
        sum(gap.samples for gap in shortfalls(problem, record.closing)),
        paces(record, problem),
        review(record, problem),
    )


def _by_age(date: datetime.date | None, days: Sequence[PastDay]) -> dict[int, PastDay]:
    """By how many days ago each was: by the dates, or else by the rows."""
    if date and any(day.date for day in days):
        return {(date - day.date).days: day for day in days if day.date and day.date < date}
    return dict(enumerate(reversed(days), 1))
