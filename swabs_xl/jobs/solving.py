"""Find the day's plan, and write its sheets."""

from dataclasses import dataclass

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.plan import plan_code
from swabs_xl.domain.problem import with_settings
from swabs_xl.domain.result import Result
from swabs_xl.jobs.checking import starting_point
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_result
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.results.run_record import all_known
from swabs_xl.workbook.results.sentences import edits_replaced
from swabs_xl.workbook.results.uncarried import uncarried, uncarried_warning


@dataclass(frozen=True)
class Solved:
    result: Result
    warnings: list[Finding]


def solve(
    day: Day[Book],
    watcher: Watcher,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
) -> Solved:
    """The keywords hold for this run only, and leave Parameters as it is."""
    warnings = [*day.problem.warnings, *day.book.losses]
    if lost := uncarried(day.book, day.problem):
        warnings.insert(0, uncarried_warning(lost))
    problem = with_settings(day.problem, method=method, time_limit=time_limit, seed=seed)
    before, known = starting_point(day, warnings), all_known(day.book, day.problem)
    result = solver.solve(
        problem, start=before.plan if before else None, on_progress=watcher.on_progress
    )
    result = solver.with_known_bounds(result, known.tight_bound, known.lower_bound)
    if (
        before
        and before.plan
        and before.verdict
        and before.is_edited
        and plan_code(before.plan) != plan_code(result.plan)
    ):
        message = edits_replaced(before.verdict.total_cost, result.total_cost)
        warnings.insert(0, Finding("warning", message))
    watcher.before_writing()
    write_result(day.book, result, warnings, lost)
    return Solved(result, warnings)
