"""Find the day's plan, and write its sheets."""

from collections.abc import Iterator
from dataclasses import replace

from swabs_xl import solver
from swabs_xl.disk.crash_log import log_crash
from swabs_xl.domain.days.record import SolverRun
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import with_settings
from swabs_xl.domain.result import Result
from swabs_xl.jobs.assignments import EarlierPlan
from swabs_xl.jobs.day import Day, Watcher
from swabs_xl.jobs.writing import Planned, write_solved
from swabs_xl.workbook.books.book import Book


def solve(
    day: Day[Book],
    watcher: Watcher,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    seed: int | None = None,
) -> Planned:
    """The keywords hold for this run only, and leave Parameters as it is."""
    problem = with_settings(day.problem, method=method, time_limit=time_limit, seed=seed)
    earlier, issued = EarlierPlan.of(day), day.record.issued
    start = earlier.valid.plan if earlier.valid else None
    result = solver.solve(problem, start, watcher.on_progress, issued.plan if issued else None)
    known = day.record.proof_for(problem)
    result = solver.with_known_bounds(result, known.tight_bound, known.lower_bound)
    lost_edits = filter(None, [earlier.edits_lost_to(day, result)])
    warnings = [*fault_warnings(result), *lost_edits, *day.warnings]
    watcher.before_writing()
    record = day.record.with_proof(problem, result.tight_bound, result.lower_bound)
    planned = Planned.of(replace(day, record=record), result, warnings, SolverRun.of(result))
    write_solved(planned)
    return planned


def fault_warnings(result: Result) -> Iterator[Finding]:
    """A search in which a worker failed still has a checked plan."""
    for fault in result.faults[:1]:
        cause, advice = "failed", "Solve again to try for one."
        if isinstance(fault, MemoryError):
            cause, advice = "ran out of memory", f"{advice} Close other programs first."
        yield Finding(
            "warning",
            f"A part of the search {cause}. This plan keeps every rule, but a cheaper one may have "
            f"been missed, and less is proven about it. {advice} {log_crash(fault)}",
        )
