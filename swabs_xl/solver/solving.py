"""Run a method against the clock, and return the best checked plan."""

from collections.abc import Callable
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress, Result
from swabs_xl.solver import best
from swabs_xl.solver.hackathon import methods
from swabs_xl.solver.hackathon.greedy import greedy_plan
from swabs_xl.solver.search import Search, Worker

INSTANT_METHODS = ("greedy", "local")
_TICK_SECONDS = 0.1
_HAND_IN_SECONDS = 2


def solve(
    problem: Problem,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    target_gap: float | None = None,
    seed: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a cheap plan. Arguments override `problem.settings`; Ctrl-C keeps the best so far.

    The method `best` begins from `start`, if that is valid.
    """
    given: dict[str, Any] = {
        "method": method,
        "time_limit": time_limit,
        "target_gap": target_gap,
        "seed": seed,
    }
    settings = replace(problem.settings, **{k: v for k, v in given.items() if v is not None})
    search = Search(replace(problem, settings=settings))
    if settings.method == "greedy":
        search.offer_plan(greedy_plan(search.network), even_if_dearer=True)
    if settings.method == "best" and start is not None and check(problem, start).valid:
        search.offer_plan(start)
    workers: dict[str, list[Worker]] = {
        "best": best.workers(),
        "cliques": [methods.cliques],
        "grid": [methods.grid],
    }
    # The plan that every search starts from is that of `local`.
    return run(search, workers.get(settings.method, []), on_progress)


def run(
    search: Search, workers: list[Worker], on_progress: Callable[[Progress], None] | None = None
) -> Result:
    # Threads, not processes: SCIP releases the GIL, and callers need no `__main__` guard.
    # This thread stays free for Ctrl-C, and for Excel, which must be called from it.
    pool = ThreadPoolExecutor(max(1, len(workers)), "swabs-xl")
    jobs = []
    try:
        jobs += [pool.submit(worker, search) for worker in workers if not search.over]
        while not search.over:
            if on_progress:
                on_progress(search.progress())
            done, running = wait(jobs, _TICK_SECONDS, FIRST_EXCEPTION)
            if not running or any(job.exception() for job in done):
                break
    except KeyboardInterrupt:
        search.stop(interrupted=True)
    finally:
        search.stop()
        pool.shutdown(wait=False)
    try:
        for job in wait(jobs, _HAND_IN_SECONDS).done:
            job.result()
    except KeyboardInterrupt:
        search.stop(interrupted=True)
    return search.result()
