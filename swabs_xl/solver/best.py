"""The method `best`: one core proves bounds while the others look for plans.

Its parts are imported late: numba takes a second to load, and no other command needs it.
"""

import os
from functools import partial

from swabs_xl.solver import work
from swabs_xl.solver.greedy import greedy_plan
from swabs_xl.solver.search import Search, Worker

_MOST_ANNEALERS = 4  # each spends some of its time in Python, which runs one thread at a time
_LARGE, _DISTRICTS_A_SECOND = 1500, 20


def workers(search: Search) -> list[Worker]:
    """A repeatable search has the same ones, whatever the cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    annealers = 1 if search.pace.is_by_work else min(_MOST_ANNEALERS, max(1, (cores or 1) - 1))
    return [_find_bounds, *(partial(_find_plans, number) for number in range(annealers))]


def tidy(search: Search) -> None:
    from swabs_xl.solver.annealing.schedule import drop_needless_stops

    if search.status in ("optimal", "target_gap"):
        drop_needless_stops(search)


def _find_plans(number: int, search: Search) -> None:
    from swabs_xl.solver.annealing.schedule import anneal

    if number == 0:  # a start that a large day's first moves would take long to reach
        search.update_incumbent(greedy_plan(search.network))
        search.spend(work.of_settling(search.network))
    anneal(search, search.settings.seed * (_MOST_ANNEALERS + 1) + number)


def _find_bounds(search: Search) -> None:
    from swabs_xl.solver.branch_and_price.root import prove

    districts = len(search.network.districts)
    if districts > _LARGE and districts > _DISTRICTS_A_SECOND * search.seconds_left:
        return  # the first LP would not settle in time, and building it would slow the annealer
    if not search.is_refuted:
        prove(search)
    if not search.over:
        _find_plans(_MOST_ANNEALERS, search)
