"""What the workers of one solve share: the clock, the best plan and the best bound."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from swabs_xl.domain.checker import check
from swabs_xl.domain.geography import Floats
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress, Result, Status
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver.bounds import Bounds, loose_bound
from swabs_xl.solver.graph.flows import settle
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.pacing import Pace
from swabs_xl.solver.steadiness import Anchor, possible_trips, steadied

Worker = Callable[["Search"], None]

LOADING_SECONDS = 1.5  # code that is compiled already loads within this, and needs no word


class Search:
    """Starts from the plan without trips, so there is always a valid one."""

    def __init__(self, problem: Problem) -> None:
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._stop = threading.Event()
        self._interrupted = False
        self.settings = problem.settings
        self.network = Network(problem)
        self.trips: Trips = {}
        self.plan = settle(self.network, {})
        self.verdict = self._own_labs = check(problem, self.plan)
        self.cost = self.verdict.total_cost
        self.loose_bound = loose_bound(problem)
        self._bounds = Bounds(self.loose_bound)
        # By sending and receiving district: what the relaxation loses by such a trip.
        self.reduced_costs: Floats | None = None
        self.pace = Pace(problem)
        self._paused_at: float | None = None
        self._found: list[tuple[float, Trips]] = [(self.cost, {})]  # all that were ever in front
        self._anchor: Anchor | None = None
        self._start_cost = math.inf
        self.annealed = False  # until then, SCIP has to find plans by itself

    @property
    def seconds(self) -> float:
        return (self._paused_at or time.monotonic()) - self._started

    @contextmanager
    def preparing(self) -> Iterator[None]:
        """The clock stands still."""
        self._paused_at = time.monotonic()
        try:
            yield
        finally:
            self._started += time.monotonic() - self._paused_at
            self._paused_at = None

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.pace.horizon - self.seconds)

    @property
    def over(self) -> bool:
        if self._stop.is_set() or self.status != "finished":
            return True
        return self.pace.has_settled(self.seconds, self.cost, self.lower_bound)

    @property
    def status(self) -> Status:
        return self._bounds.status(self.cost, self.settings.target_gap, self._clock_status)

    @property
    def _clock_status(self) -> Status:
        if self._interrupted:
            return "interrupted"
        return "finished" if self.seconds < self.settings.time_limit else "time_limit"

    @property
    def lower_bound(self) -> float:
        return self._bounds.best

    @property
    def ceiling(self) -> float:
        """The most that the result can cost, once it is held near the anchor."""
        return min(self.cost + (self._anchor.allowance if self._anchor else 0), self._start_cost)

    def stop(self, *, interrupted: bool = False) -> None:
        self._interrupted |= interrupted
        self._stop.set()

    def progress(self) -> Progress:
        is_preparing = time.monotonic() - (self._paused_at or math.inf) > LOADING_SECONDS
        return Progress(self.seconds, self.cost, min(self.cost, self.lower_bound), is_preparing)

    def offer(self, trips: Trips) -> float:
        """Settle the flows, keep the plan if it is the best so far, and return its true cost."""
        return self.offer_plan(settle(self.network, trips))

    def offer_plan(self, plan: Plan, *, even_if_dearer: bool = False) -> float:
        verdict = check(self.network.problem, plan)
        _require_valid(verdict)
        with self._lock:
            if _rank(verdict) < _rank(self.verdict) or even_if_dearer:
                self.trips, self.plan, self.verdict = self.network.trips_of(plan), plan, verdict
                self.cost = verdict.total_cost
                self.pace.note_gain(self.seconds, self.cost)
                self._found.append((self.cost, self.trips))
        return verdict.total_cost

    def start_from(self, start: Plan | None, anchor: Anchor | None) -> None:
        """The result will be no dearer than a valid start."""
        if start is not None and check(self.network.problem, start).valid:
            self._start_cost = self.offer_plan(start)
        if anchor:
            self._anchor, plan = (
                anchor,
                settle(self.network, possible_trips(self.network, anchor.plan)),
            )
            self._found.append((self.offer_plan(plan), self.network.trips_of(plan)))

    def prove(self, bound: float, *, is_tight_bound: bool = False) -> None:
        """Only for a figure that no valid plan can undercut."""
        with self._lock:
            self._bounds.prove(bound, is_tight_bound=is_tight_bound)

    def result(self) -> Result:
        with self._lock:
            plan, verdict = self.plan, self.verdict
            seconds, status = self.seconds, self._clock_status
            if anchor := self._anchor:
                plan = steadied(self.network, anchor, self._found, self.ceiling, self.lower_bound)
                verdict = check(self.network.problem, plan)
                _require_valid(verdict)
            problem = self.network.problem
            result = self._bounds.result(problem, plan, verdict, self._own_labs, seconds, status)
            return replace(
                result, kept_trips_cost=max(0.0, round(verdict.total_cost - self.cost, 2))
            )


def _require_valid(verdict: Verdict) -> None:
    if not verdict.valid:
        raise RuntimeError(f"The search made a bad plan: {verdict.broken_rules[0].message}")


def _rank(verdict: Verdict) -> tuple[float, int]:
    """Of two equal plans, the one with fewer stops is better."""
    return verdict.total_cost, sum(len(account.outside) for account in verdict.districts)
