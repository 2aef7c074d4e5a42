"""Solve a workbook's scenarios, and set them side by side."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.plans import starting_plan
from swabs_xl.solver import comparing
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.scenarios import read_scenarios
from swabs_xl.workbook.reading.sheets import set_status
from swabs_xl.workbook.results.comparison import comparison_page
from swabs_xl.workbook.results.layout import PROBLEMS, problems_page
from swabs_xl.workbook.results.summary import timestamp
from swabs_xl.workbook.schema import tables as schema


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    results: list[Result]
    warnings: list[Finding]


def compare(
    book: Book, problem: Problem, time_limit: float | None, on_progress: Callable[[Progress], None]
) -> Comparison:
    warnings = list(problem.warnings)
    scenarios = read_scenarios(book, problem, warnings)
    start = starting_plan(book, problem, warnings)
    results = comparing.compare(problem, scenarios, time_limit, start, on_progress)
    if missed := len(scenarios) - len(results):
        message = f"Stopped early, so {counted(missed, 'scenario')} did not run. Compare again."
        warnings.append(Finding("warning", message))
    return Comparison([scenario.name for scenario in scenarios[: len(results)]], results, warnings)


def write_comparison(book: Book, problem: Problem, comparison: Comparison) -> None:
    made = timestamp(datetime.now())
    pages = [comparison_page(problem, comparison.names, comparison.results, made)]
    if comparison.warnings:
        pages.append(problems_page(comparison.warnings))
    book.replace_outputs(pages, keep=book.outputs.keys() - {PROBLEMS})
    status = f"Compared {counted(len(comparison.results), 'scenario')} on {made}. See Comparison."
    set_status(book, schema.LAST_RUN_LABEL, status)
