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
from swabs_xl.jobs.checking import plan_before
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.today import today_of
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_result
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.csv_files import as_csv
from swabs_xl.workbook.results.sheets.tables import plan_tables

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
    today = today_of(day)
    warnings, before = [*today.warnings, *day.book.losses], plan_before(today)
    problem = with_settings(today.problem, method=method, time_limit=time_limit, seed=seed)
    result = solver.solve(problem, start=before.plan, on_progress=watcher.on_progress)
    proof = day.record.proof_for(problem)
    result = solver.with_known_bounds(result, proof.tight_bound, proof.lower_bound)
    if before.is_edited and not before.plan:
        message = f"The changes on Assignments could not be used. {before.fault}"
        warnings.insert(
            0, Finding("warning", f"{message} Those edits were replaced by a new plan.")
        )
    elif before.is_edited and before.plan and plan_code(before.plan) != plan_code(result.plan):
        warnings.insert(0, Finding("warning", edits_replaced(before.cost, result.total_cost)))
    watcher.before_writing()
    write_result(today, result, warnings)
    return Solved(result, warnings)
