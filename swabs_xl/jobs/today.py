"""Where a job starts from: the inputs, held against what the workbook remembers."""

from dataclasses import dataclass

from swabs_xl.domain.days import notices
from swabs_xl.domain.days.turning import Morning, begin, is_new_day, with_date
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.opening import Day
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.inputs.parameters import date_moves_by_itself
from swabs_xl.workbook.reading.write_offs import read_write_offs
from swabs_xl.workbook.schema.past_days import BEFORE


@dataclass(frozen=True)
class Today:
    day: Day[Book]
    problem: Problem
    morning: Morning
    warnings: tuple[Finding, ...]  # about the inputs and the days before

    def trend(self, verdict: Verdict) -> str:
        mornings = [
            *(notices.EarlierMorning(d.date, d.counts.get(BEFORE)) for d in self.day.past.days),
            *(notices.EarlierMorning(d.date, d.waiting_before) for d in self.morning.finished),
        ]
        date = self.problem.parameters.date
        return notices.backlog_trend(verdict, date, mornings, self.morning.missing)


def today_of(day: Day[Book], *, keeps_plan: bool = False) -> Today:
    """A job that keeps the plan is about the plan's own day, unless the signs are against that."""
    problem, issued, is_typed_over = day.problem, day.record.issued, False
    if issued:
        solved, date = issued.problem.parameters.date, problem.parameters.date
        drifted = bool(keeps_plan and solved and date != solved and date_moves_by_itself(day.book))
        if not (keeps_plan and date and date == solved):
            is_typed_over = is_new_day(issued.problem, problem, trust_date=not drifted)
        if drifted and not is_typed_over:
            problem = with_date(problem, solved)
    others = [*day.remembered.warnings]
    write_offs = read_write_offs(day.book, others)
    morning = begin(day.record, problem, write_offs, is_typed_over=is_typed_over)
    last = morning.finished[-1] if morning.finished else day.past.latest or morning.record.night
    is_in_doubt = morning.record.doubt is not None
    if last and not (is_in_doubt and last is morning.record.night):
        others += filter(None, [notices.date_warning(problem.parameters.date, last.date)])
    missing = notices.missing_warnings(morning.missing, is_in_doubt=is_in_doubt)
    return Today(day, problem, morning, (*missing, *others, *problem.warnings))
