"""Solve a workbook's scenarios, and set them side by side."""

from dataclasses import dataclass, replace
from datetime import datetime

from swabs_xl import solver
from swabs_xl.domain.checker import check
from swabs_xl.domain.days.record import Compared, Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.plan import Plan, plan_code
from swabs_xl.domain.problem import with_settings, without_fixed
from swabs_xl.domain.result import Result
from swabs_xl.domain.waiting.briefing import shelf_life_warnings
from swabs_xl.domain.waiting.waits import waits_of
from swabs_xl.domain.words.sentences import plan_day, timestamp
from swabs_xl.domain.words.wording import counted
from swabs_xl.jobs.steps.earlier_plan import earlier_plan
from swabs_xl.jobs.steps.faults import fault_warnings
from swabs_xl.jobs.steps.opening import Day
from swabs_xl.jobs.steps.today import Today, marks_of, today_of
from swabs_xl.jobs.steps.watcher import Watcher
from swabs_xl.jobs.steps.writing import write_beside_results, write_better_bounds
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.inputs.scenarios import read_scenarios
from swabs_xl.workbook.results.sheets.comparison import comparison_page
from swabs_xl.workbook.results.sheets.problems import problems_page


@dataclass(frozen=True)
class Comparison:
    names: list[str]
    results: list[Result]
    warnings: list[Finding]


def compare(day: Day[Book], watcher: Watcher, *, time_limit: float | None = None) -> Comparison:
    """It issues no plan, so it finishes no day."""
    today, book = today_of(day), day.book
    warnings = [*today.warnings, *book.losses]
    scenarios = read_scenarios(book, day.problem, day.record.places, warnings)
    problem = with_settings(today.problem, time_limit=time_limit)
    start = earlier_plan(today).valid_plan
    if start:  # it may rewrite Problems, which must not lose these
        verdict = check(problem, start)
        warnings += shelf_life_warnings(problem, waits_of(problem, verdict))
        if problem.fixed:
            warnings[:0] = marks_of(day, problem).warnings(problem, verdict)
    results = solver.compare(problem, scenarios, start, watcher.on_progress)
    turns_the_day = today.morning.is_typed_over or bool(today.morning.finished)
    record = day.record if turns_the_day else today.morning.record
    known = record.proof_for(problem)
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
    if start and not turns_the_day:
        _share_bounds(today, start, record, warnings)
    made = timestamp(datetime.now())
    outcomes = tuple(
        s.outcome(problem, result) for s, result in zip(scenarios, results, strict=False)
    )
    pages = [
        comparison_page(outcomes, made, has_fixed=bool(problem.fixed)),
        *[problems_page(warnings, made)] * bool(warnings),
    ]
    pages = [replace(page, day=plan_day(problem)) for page in pages]
    record = replace(
        record,
        comparison=Compared(without_fixed(problem).fingerprint, made, outcomes, problem.fixed),
    )
    write_beside_results(today, pages, record)
    set_last_run(book, f"Compared {counted(len(results), 'scenario')} on {made}. See Comparison.")
    return Comparison([outcome.name for outcome in outcomes], results, warnings)


def _share_bounds(today: Today, plan: Plan, record: Record, warnings: list[Finding]) -> None:
    """So that Summary does not give another gap for the same plan."""
    issued, problem = record.issued, today.problem
    if not (issued and issued.problem.fingerprint == problem.fingerprint):
        return
    run, proof = record.solver_run_for(problem), record.proof_for(problem)
    if (
        run
        and proof != today.day.record.proof_for(problem)
        and plan_code(plan) == plan_code(issued.plan) == run.plan
    ):
        problem = with_settings(issued.problem, method=run.method)
        result = replace(
            solver.appraise(problem, plan, None, None),
            seconds=run.seconds,
            status=run.status,
            kept_trips_cost=run.kept_trips_cost,
        )
        result = solver.with_known_bounds(result, proof.tight_bound, proof.lower_bound)
        write_better_bounds(today, result, warnings)
