"""What each method does. Every search starts from the best plan without trips."""

from collections.abc import Callable
from dataclasses import dataclass

from swabs_xl.domain.plan import Plan
from swabs_xl.solver import best
from swabs_xl.solver.choosing import ReferencePlan
from swabs_xl.solver.greedy import greedy_plan
from swabs_xl.solver.hackathon import methods as hackathon
from swabs_xl.solver.readiness import compile_search
from swabs_xl.solver.search import Search, Worker


def _as_it_is(search: Search, start: Plan | None, reference: ReferencePlan | None) -> None:
    pass


def _greedily(search: Search, start: Plan | None, reference: ReferencePlan | None) -> None:
    search.update_incumbent(greedy_plan(search.network), even_if_dearer=True)


@dataclass(frozen=True)
class Method:
    """`begin` runs whatever the time limit; the workers then run until the search is over."""

    begin: Callable[[Search, Plan | None, ReferencePlan | None], None] = _as_it_is
    workers: Callable[[Search], list[Worker]] | None = None
    prepare: Callable[[], None] | None = None  # before the workers, and off the clock
    tidy: Worker | None = None  # after them
    end: Worker | None = None  # last, whatever the time limit
    counts_its_work: bool = False

    @property
    def takes_time(self) -> bool:
        return self.workers is not None


BY_NAME = {
    "best": Method(
        Search.start_from,
        best.workers,
        compile_search,
        best.tidy,
        Search.end_in_the_model,
        counts_its_work=True,
    ),
    "greedy": Method(_greedily),
    "local": Method(),
    "cliques": Method(workers=lambda _: [hackathon.cliques]),
    "grid": Method(workers=lambda _: [hackathon.grid]),
}
