"""Work out what a minister would ask about today's plan."""

from swabs_xl import solver
from swabs_xl.domain.days.backlog import shortfalls
from swabs_xl.domain.days.estimates import daily_means
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.trend import EarlierDay, backlog_trend, by_age
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import currency
from swabs_xl.domain.waits import waits_of
from swabs_xl.workbook.schema.past_days import BEFORE, PAID, SAMPLES, TESTED, PastDays


def brief(result: Result, record: Record, past: PastDays) -> Briefing:
    problem, verdict = result.problem, result.verdict
    is_same_currency = past.sign_of(PAID) in (None, currency().sign)
    days = [
        EarlierDay(
            day.date,
            morning=day.counts.get(BEFORE),
            collected=day.counts.get(SAMPLES),
            tested=day.counts.get(TESTED),
            waiting=day.left,
            money_paid=day.paid if is_same_currency else None,
        )
        for day in past.days
    ]
    earlier = by_age(problem.parameters.date, days)
    baseline = result.own_labs
    if problem.standing_order:
        baseline = solver.plan_by_the_order(problem, result.plan)
    missing = sum(gap.samples for gap in shortfalls(problem, record.closing))
    return Briefing(
        problem,
        verdict,
        waits_of(problem, verdict),
        solver.outlook(problem, verdict, daily_means(record, problem)),
        baseline,
        earlier,
        backlog_trend(verdict, earlier, missing),
    )
