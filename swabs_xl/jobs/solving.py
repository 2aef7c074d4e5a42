"""Find the day's plan, and write its sheets."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.plan import Plan, plan_code
from swabs_xl.domain.problem import Problem, with_settings
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.sentences import edits_replaced
from swabs_xl.jobs.checking import starting_point
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_result
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.csv_files import as_csv
from swabs_xl.workbook.results.run_record import all_known
from swabs_xl.workbook.results.sheets.tables import plan_tables
from swabs_xl.workbook.results.uncarried import uncarried, uncarried_warning

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Solved:
    result: Result
    warnings: list[Finding]

    def plan_csv(self) -> bytes:
        return as_csv(self.result.plan)


def find_plan(
    problem: Problem, start: Plan | None, on_progress: Callable[[Progress], None] | None
) -> Result:
    """For a program, which has no workbook."""
    return solver.solve(problem, start, on_progress)


def frames_of(result: Result) -> "dict[str, pd.DataFrame]":
    return {table.name: table.frame() for table in plan_tables(result)}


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
