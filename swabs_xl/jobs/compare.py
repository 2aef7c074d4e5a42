"""Solve a workbook's scenarios, and set them side by side."""

from dataclasses import dataclass, replace
from datetime import datetime

from swabs_xl import solver
from swabs_xl.domain.days.record import Compared
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import with_settings, without_fixed
from swabs_xl.domain.reports.briefing import shelf_life_warnings
from swabs_xl.domain.reports.sentences import plan_day, timestamp
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import counted
from swabs_xl.domain.waits import waits_of
from swabs_xl.jobs.assignments import EarlierPlan
from swabs_xl.jobs.day import Day, Watcher
from swabs_xl.jobs.solve import fault_warnings
from swabs_xl.jobs.writing import write_with_record
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.inputs.scenarios import read_scenarios
from swabs_xl.workbook.results.sheets.comparison import comparison_page
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    results: list[Result]
    warnings: list[Finding]


def compare(day: Day[Book], watcher: Watcher, *, time_limit: float | None = None) -> Comparison:
    """It issues no plan."""
    book, warnings = day.book, day.warnings
    scenarios = read_scenarios(book, day.problem, day.record.places, warnings)
    problem, start = with_settings(day.problem, time_limit=time_limit), EarlierPlan.of(day).valid
    if start:  # it may rewrite Problems, which must not lose these
        warnings[:0] = day.marks.warnings(problem, start.verdict)
    results = solver.compare(problem, scenarios, start.plan if start else None, watcher.on_progress)
    record, known = day.record, day.record.proof_for(problem)
    for position, result in enumerate(results):
        if result.problem.fingerprint == problem.fingerprint:
            results[position] = solver.with_known_bounds(
                result, known.tight_bound, known.lower_bound
            )
            record = record.with_proof(problem, result.tight_bound, result.lower_bound)
    warnings += [found for result in results for found in fault_warnings(result)][:1]
    if missed := len(scenarios) - len(results):
        message = f"Stopped early, so {counted(missed, 'scenario')} did not run. Compare again."
        warnings.append(Finding("warning", message))
    watcher.before_writing()
    if start:
        warnings += shelf_life_warnings(problem, waits_of(problem, start.verdict))
    made = timestamp(datetime.now())
    solved = scenarios[: len(results)]
    pages = [comparison_page(problem, list(zip(solved, results, strict=True)), made)]
    if warnings:
        pages.append(problems_page(warnings, made))
    pages = [replace(page, day=plan_day(problem)) for page in pages]
    compared = Compared(without_fixed(problem).fingerprint)
    keep = book.outputs.keys() - {PROBLEMS}
    write_with_record(day, pages, replace(record, comparison=compared), keep=keep)
    set_last_run(book, f"Compared {counted(len(results), 'scenario')} on {made}. See Comparison.")
    return Comparison([scenario.name for scenario in solved], results, warnings)
