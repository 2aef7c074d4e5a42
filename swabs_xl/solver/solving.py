"""Run a method on a day, or on each of its scenarios, and return the best checked plan."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import product

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem, within_seconds
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.scenario import Scenario
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver import best
from swabs_xl.solver.bounds import Bounds, loose_bound, with_known_bounds
from swabs_xl.solver.choosing import ReferencePlan
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.greedy import greedy_plan
from swabs_xl.solver.hackathon import methods
from swabs_xl.solver.readiness import compile_search
from swabs_xl.solver.search import Search
from swabs_xl.solver.teams import Lockstep, Race

_TICK_SECONDS = 0.1
_HAND_IN_SECONDS = 2
_REPORTS_MODELS = {"cliques": methods.cliques, "grid": methods.grid}


def solve(
    problem: Problem,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    issued: Plan | None = None,
) -> Result:
    """Search as `problem.settings` say. Ctrl-C keeps the best plan so far.

    `best` stays near the plan as issued, at the Change cost; without one, near the start, where
    that costs nothing.
    """
    reference = ReferencePlan(issued, problem.parameters.change_cost) if issued else None
    if not reference and start and check(problem, start).valid:
        reference = ReferencePlan(start)
    search, method, faults = Search(problem), problem.settings.method, []
    if method == "best":
        search.start_from(start, reference)
        faults = _search_for_the_best(search, on_progress)
    elif method == "greedy":
        search.update_incumbent(greedy_plan(search.network), even_if_dearer=True)
    elif method in _REPORTS_MODELS and not search.over:
        faults = run(search, Race(search, [_REPORTS_MODELS[method]]), on_progress)
    if search.is_refuted:
        faults.append(ArithmeticError("A bound was above a checked plan's cost, and was dropped."))
    return replace(search.result(), faults=tuple(faults))


def _search_for_the_best(
    search: Search, on_progress: Callable[[Progress], None] | None
) -> list[BaseException]:
    faults = []
    if not search.over:
        with search.preparing():
            _wait_for(compile_search, search, on_progress)
    if not search.over:
        team = (Lockstep if search.pace.is_by_work else Race)(search, best.workers(search))
        faults = run(search, team, on_progress)
        if search.is_refuted:  # the false bound may have ended the search early
            search.resume()
            faults += run(search, Race(search, best.workers(search)), on_progress)
        if not faults:
            best.tidy(search)
    try:
        search.end_in_the_model()
    except KeyboardInterrupt:
        search.stop(interrupted=True)
    return faults


def _wait_for(
    work: Callable[[], None], search: Search, on_progress: Callable[[Progress], None] | None
) -> None:
    """On a thread that Ctrl-C can leave behind, since a compiler cannot be stopped."""
    job: Future[None] = Future()

    def carry_out() -> None:
        try:
            work()
            job.set_result(None)
        except Exception as error:
            job.set_exception(error)

    threading.Thread(target=carry_out, daemon=True).start()
    try:
        while wait([job], _TICK_SECONDS).not_done:
            if on_progress:
                on_progress(search.progress())
        job.result()
    except KeyboardInterrupt:
        search.stop(interrupted=True)


def appraise(problem: Problem, plan: Plan, verdict: Verdict) -> Result:
    """How good a valid plan is, by the bound that needs no solver."""
    own_labs = check(problem, min_cost_plan(Network(problem), {}))
    return Bounds(loose_bound(problem)).result(problem, plan, verdict, own_labs, 0, "finished")


def run(
    search: Search, team: Race | Lockstep, on_progress: Callable[[Progress], None] | None = None
) -> list[BaseException]:
    """Gives what any worker raised. The others go on, and the plan in hand has been checked."""
    # Threads, not processes: the long steps release the GIL, and callers need no `__main__` guard.
    # This thread stays free for Ctrl-C, and for Excel, which must be called from it.
    pool = ThreadPoolExecutor(len(team.jobs), "swabs-xl")
    jobs: list[Future[None]] = []
    try:
        jobs += map(pool.submit, team.jobs)
        while True:
            if on_progress:
                on_progress(team.progress())
            if team.is_over or not wait(jobs, _TICK_SECONDS).not_done:
                break
    except KeyboardInterrupt:
        search.stop(interrupted=True)
    finally:
        search.stop()
        pool.shutdown(wait=False)
    try:
        wait(jobs, _HAND_IN_SECONDS)
    except KeyboardInterrupt:
        search.stop(interrupted=True)
    team.gather()
    faults = [fault for job in jobs if job.done() and (fault := job.exception())]
    if faults:
        search.doubt_bounds()
    return faults


def compare(
    problem: Problem,
    scenarios: Sequence[Scenario],
    start: Plan | None,
    on_progress: Callable[[Progress], None] | None,
) -> list[Result]:
    """The scenarios that search share the time, but for one that states its own. After Ctrl-C
    the rest are left out."""
    left = problem.settings.time_limit
    variants = [scenario.applied_to(problem) for scenario in scenarios]
    own_time = ["time_limit" in scenario.values for scenario in scenarios]
    slow = [
        variant.settings.method in ("best", *_REPORTS_MODELS) and not has_own
        for variant, has_own in zip(variants, own_time, strict=True)
    ]
    results = []
    for position, variant in enumerate(variants):
        seconds = max(0.0, left) / max(1, sum(slow[position:]))
        timed = variant if own_time[position] else within_seconds(variant, seconds)
        results.append(solve(timed, start, on_progress))
        left -= 0 if own_time[position] else results[-1].seconds
        if results[-1].status == "interrupted":
            break
    for position, other in product(range(len(results)), list(results)):
        if other.problem.fingerprint == results[position].problem.fingerprint:
            results[position] = with_known_bounds(results[position], None, other.lower_bound)
    return results
