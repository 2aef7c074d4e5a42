"""The method `best`: one core proves bounds while the others look for plans.

Its parts are imported late: numba takes a second to load, and no other command needs it.
"""

import os
from functools import partial

from swabs_xl.solver.hackathon.greedy import greedy_plan
from swabs_xl.solver.search import Search, Worker

_MOST_ANNEALERS = 4  # each spends some of its time in Python, which runs one thread at a time


def workers() -> list[Worker]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    annealers = min(_MOST_ANNEALERS, max(1, (cores or 1) - 1))
    return [_find_bounds, *(partial(_find_plans, number) for number in range(annealers))]


def _find_plans(number: int, search: Search) -> None:
    if number == 0:  # something to show, should the time run out before numba is ready
        search.offer_plan(greedy_plan(search.network))

    from swabs_xl.solver.annealing.schedule import anneal
    from swabs_xl.solver.proof.cut_search import prepare

    # numba compiles one thing at a time. On a first run the short job goes first, so that
    # SCIP is at work during the long one.
    prepare()
    anneal(search, search.settings.seed * (_MOST_ANNEALERS + 1) + number)


def _find_bounds(search: Search) -> None:
    from swabs_xl.solver.proof.proving import prove

    prove(search)
    if not search.over:
        _find_plans(_MOST_ANNEALERS, search)
