"""Work out what a minister would ask about today's plan."""

from swabs_xl import solver
from swabs_xl.domain.days.estimates import daily_means
from swabs_xl.domain.days.record import FinishedDay, Record
from swabs_xl.domain.days.turning import Morning
from swabs_xl.domain.result import Result
from swabs_xl.domain.waiting.briefing import Briefing
from swabs_xl.domain.waiting.trend import EarlierDay, backlog_trend, by_age
from swabs_xl.domain.waiting.waits import waits_of
from swabs_xl.domain.words.wording import currency
from swabs_xl.jobs.steps.today import Today
from swabs_xl.workbook.schema.past_days import BEFORE, PAID, SAMPLES, TESTED, PastDay, PastDays


def brief(result: Result, today: Today | None) -> Briefing:
    """Without a workbook, no earlier day is known."""
    problem, verdict = result.problem, result.verdict
    morning = today.morning if today else Morning(Record())
    past = today.day.past if today else PastDays()
    days = list(map(_from_past_days, past.days))
    if past.sign_of(PAID) not in (None, currency().sign):
        days = [day._replace(money_paid=None) for day in days]
    days += map(_from_record, morning.finished)
    earlier = by_age(problem.parameters.date, days)
    baseline = result.own_labs
    if problem.standing_order:
        baseline = solver.plan_by_the_order(problem, result.plan)
    return Briefing(
        problem,
        verdict,
        waits_of(problem, verdict),
        solver.outlook(problem, verdict, daily_means(morning.record, problem)),
        baseline,
        earlier,
        backlog_trend(verdict, earlier, morning.missing),
    )


def _from_past_days(day: PastDay) -> EarlierDay:
    figure = day.counts.get
    return EarlierDay(day.date, figure(BEFORE), figure(SAMPLES), figure(TESTED), day.left, day.paid)


def _from_record(day: FinishedDay) -> EarlierDay:
    collected, left = sum(day.collected.values()), sum(day.at_headquarters.values()) + day.at_labs
    return EarlierDay(day.date, day.waiting_before, collected, day.tested, left, day.money_paid)
