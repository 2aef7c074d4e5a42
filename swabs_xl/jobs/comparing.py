"""Solve a workbook's scenarios, and set them side by side."""

from dataclasses import dataclass, replace
from datetime import datetime
from itertools import compress
from typing import get_args

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem, with_settings
from swabs_xl.domain.result import Result, Status
from swabs_xl.domain.sentences import plan_day, timestamp
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.checking import Checked, starting_point
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.jobs.writing import write_better_bounds
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.inputs.scenarios import read_scenarios
from swabs_xl.workbook.results.run_record import (
    COMPARISON_RECORD,
    RunRecord,
    all_known,
    record_page,
)
from swabs_xl.workbook.results.sheets.comparison import comparison_page
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    results: list[Result]
    warnings: list[Finding]


def compare(day: Day[Book], watcher: Watcher, *, time_limit: float | None = None) -> Comparison:
    warnings = [*day.problem.warnings, *day.book.losses]
    scenarios = read_scenarios(day.book, day.problem, warnings)
    problem = with_settings(day.problem, time_limit=time_limit)
    before, known = starting_point(day, warnings), all_known(day.book, day.problem)
    results = solver.compare(
        problem, scenarios, before.plan if before else None, watcher.on_progress
    )
    as_entered = [result.problem.fingerprint == problem.fingerprint for result in results]
    results = [
        solver.with_known_bounds(result, known.tight_bound, known.lower_bound) if same else result
        for result, same in zip(results, as_entered, strict=True)
    ]
    if missed := len(scenarios) - len(results):
        message = f"Stopped early, so {counted(missed, 'scenario')} did not run. Compare again."
        warnings.append(Finding("warning", message))
    names = [scenario.name for scenario in scenarios[: len(results)]]
    watcher.before_writing()
    record = _record_of(problem, results, as_entered)
    if before and known.solver_cost is not None and not before.is_edited:
        _share_bounds(day.book, before, record, warnings)
    made = timestamp(datetime.now())
    pages = [
        comparison_page(problem, scenarios, results, made),
        record_page(record, name=COMPARISON_RECORD),
    ]
    if warnings:
        pages.append(problems_page(warnings, made))
    pages = [replace(page, day=plan_day(problem)) for page in pages]
    day.book.replace_outputs(pages, keep=day.book.outputs.keys() - {PROBLEMS})
    set_last_run(
        day.book, f"Compared {counted(len(results), 'scenario')} on {made}. See Comparison."
    )
    return Comparison(names, results, warnings)


def _record_of(problem: Problem, results: list[Result], as_entered: list[bool]) -> RunRecord:
    relevant = list(compress(results, as_entered))
    return RunRecord(
        problem.fingerprint,
        tight_bound=max((result.tight_bound or 0 for result in relevant), default=0) or None,
        lower_bound=max((result.lower_bound for result in relevant), default=None),
        costs=[r.total_cost if same else None for r, same in zip(results, as_entered, strict=True)],
    )


def _share_bounds(book: Book, solved: Checked, proven: RunRecord, warnings: list[Finding]) -> None:
    """So that Summary does not give another gap for the same plan."""
    run = solved.record
    if (proven.lower_bound or 0) > (run.lower_bound or 0) and (result := solved.appraised()):
        result = replace(
            result,
            problem=with_settings(result.problem, method=run.method),
            seconds=run.seconds,
            status=next((s for s in get_args(Status) if s == run.status), result.status),
        )
        better = solver.with_known_bounds(result, proven.tight_bound, proven.lower_bound)
        write_better_bounds(book, better, warnings)
