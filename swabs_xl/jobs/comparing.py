"""Solve a workbook's scenarios, and set them side by side."""

from dataclasses import dataclass
from datetime import datetime

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import with_settings
from swabs_xl.domain.result import Result
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.checking import starting_plan
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.watcher import Watcher
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.scenarios import read_scenarios
from swabs_xl.workbook.results.comparison import comparison_page
from swabs_xl.workbook.results.problems import PROBLEMS, problems_page
from swabs_xl.workbook.results.sentences import timestamp


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    results: list[Result]
    warnings: list[Finding]


def compare(day: Day[Book], watcher: Watcher, *, time_limit: float | None = None) -> Comparison:
    warnings = [*day.problem.warnings, *day.book.losses]
    scenarios = read_scenarios(day.book, day.problem, warnings)
    problem = with_settings(day.problem, time_limit=time_limit)
    results = solver.compare(problem, scenarios, starting_plan(day, warnings), watcher.on_progress)
    if missed := len(scenarios) - len(results):
        message = f"Stopped early, so {counted(missed, 'scenario')} did not run. Compare again."
        warnings.append(Finding("warning", message))
    names = [scenario.name for scenario in scenarios[: len(results)]]
    watcher.before_writing()
    made = timestamp(datetime.now())
    pages = [comparison_page(problem, names, results, made)]
    if warnings:
        pages.append(problems_page(warnings))
    day.book.replace_outputs(pages, keep=day.book.outputs.keys() - {PROBLEMS})
    set_last_run(
        day.book, f"Compared {counted(len(results), 'scenario')} on {made}. See Comparison."
    )
    return Comparison(names, results, warnings)
