"""Find the day's plan, and write its sheets."""

from dataclasses import dataclass

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import with_settings
from swabs_xl.domain.result import Result
from swabs_xl.jobs.checking import starting_plan
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_result
from swabs_xl.workbook.books.book import Book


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
    problem = with_settings(day.problem, method=method, time_limit=time_limit, seed=seed)
    start = starting_plan(day, warnings)
    result = solver.solve(problem, start=start, on_progress=watcher.on_progress)
    watcher.before_writing()
    write_result(day.book, result, warnings)
    return Solved(result, warnings)
