"""What a solve knows: the clock, the best plan and the best bound."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.checker import check
from swabs_xl.domain.geography import Floats
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress, Result, SolvedModel, Status
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver import work
from swabs_xl.solver.bounds import Bounds, loose_bound
from swabs_xl.solver.choosing import ReferencePlan, choose
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.graph.ordering import in_order_of_ids, in_order_of_rows
from swabs_xl.solver.pacing import Pace

Worker = Callable[["Search"], None]

LOADING_SECONDS = 1.5  # code that is compiled already loads within this, and needs no word


class SharedState(NamedTuple):
    """What one worker tells another."""

    plan: Plan
    verdict: Verdict
    bounds: Bounds
    found: tuple[tuple[float, Trips], ...]
    reduced_costs: Floats | None
    is_breeding: bool


class Search:
    """Starts from the plan without trips, so there is always a valid one."""

    def __init__(self, problem: Problem) -> None:
        self._started = time.monotonic()
        self._lock = threading.Lock()
        self._stop, self._interrupted = threading.Event(), threading.Event()
        self._problem, self.settings = problem, problem.settings
        self.network = Network(in_order_of_ids(problem))
        self.trips: Trips = {}
        self.plan = self._own_labs = min_cost_plan(self.network, {})
        self.verdict = check(self.network.problem, self.plan)
        self.cost = self.verdict.total_cost
        self.loose_bound = loose_bound(problem)
        self._bounds = Bounds(self.loose_bound)
        # By sending and receiving district: what the relaxation loses by such a trip.
        self.reduced_costs: Floats | None = None
        self.pace = Pace(problem)
        self._paused_at: float | None = None
        self._found: list[tuple[float, Trips]] = [(self.cost, {})]  # all that were ever in front
        self._reference: ReferencePlan | None = None
        self._chosen: tuple[Plan, SolvedModel] | None = None
        self._start_cost = math.inf
        self._ended_as: Status | None = None
        self.is_breeding = False  # a population has been founded
        self._on_work: Callable[[float], None] | None = None
        self._work = 0.0
        self.was_hurried = False  # by the wall's clock, though it was to go by work
        self.is_dismissed = False  # since another worker's plan is good enough

    def paced_by_work(self, on_work: Callable[[float], None]) -> "Search":
        """A copy for one worker. `on_work` gets the work that it has done so far."""
        own = copy(self)
        own._lock, own._on_work = threading.Lock(), on_work
        own._bounds, own._found, own.pace = copy(self._bounds), [*self._found], Pace(self._problem)
        own.pace.note_gain(0, self.cost)
        return own

    def spend(self, seconds: float) -> None:
        """Workers account for all that they do, by the figures of `work`."""
        if self._on_work:
            least = self.pace.least_done_by(self._wall_seconds)
            self.was_hurried |= least > self._work + seconds
            self._work = max(least, self._work + seconds)
            self._on_work(self._work)

    @property
    def seconds(self) -> float:
        return self._work if self._on_work else self._wall_seconds

    @property
    def _wall_seconds(self) -> float:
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
        if self._stop.is_set() or self.is_dismissed or self.status != "finished":
            return True
        return self.pace.has_settled(
            self.seconds, self.cost, self.lower_bound, is_breeding=self.is_breeding
        )

    @property
    def status(self) -> Status:
        return self._bounds.status(self.cost, self.settings.target_gap, self.clock_status)

    @property
    def clock_status(self) -> Status:
        if self._interrupted.is_set():
            return "interrupted"
        return "finished" if self._wall_seconds < self.pace.limit else "time_limit"

    @property
    def lower_bound(self) -> float:
        return self._bounds.best

    @property
    def has_start(self) -> bool:
        """An earlier plan, valid or not, that the result is to stay near."""
        return self._reference is not None

    @property
    def ceiling(self) -> float:
        """About the most that the result will cost, once it is held near the reference."""
        change_cost = self._reference.change_cost if self._reference else 0
        return min(self.cost + change_cost, self._start_cost)

    def stop(self, *, interrupted: bool = False) -> None:
        if interrupted:
            self._interrupted.set()
        self._stop.set()

    def progress(self) -> Progress:
        is_preparing = time.monotonic() - (self._paused_at or math.inf) > LOADING_SECONDS
        return Progress(self.seconds, self.cost, min(self.cost, self.lower_bound), is_preparing)

    def try_trips(self, trips: Trips) -> float:
        """Settle the flows, keep the plan if it is the best so far, and return its true cost."""
        cost = self.update_incumbent(min_cost_plan(self.network, trips))
        self.spend(work.of_settling(self.network))
        return cost

    def update_incumbent(self, plan: Plan, *, even_if_dearer: bool = False) -> float:
        verdict = check(self.network.problem, plan)
        _require_valid(verdict)
        with self._lock:
            if self._adopt(plan, verdict, even_if_dearer):
                self._found.append((self.cost, self.trips))
        return verdict.total_cost

    def _adopt(self, plan: Plan, verdict: Verdict, even_if_dearer: bool = False) -> bool:
        if is_better := even_if_dearer or _rank(verdict) < _rank(self.verdict):
            self.trips, self.plan, self.verdict = self.network.trips_of(plan), plan, verdict
            self.cost = verdict.total_cost
            self.pace.note_gain(self.seconds, self.cost)
            self._bounds.hold_against(self.cost)
        return is_better

    def shared_state(self) -> SharedState:
        with self._lock:
            bounds, found = copy(self._bounds), tuple(self._found)
            return SharedState(
                self.plan, self.verdict, bounds, found, self.reduced_costs, self.is_breeding
            )

    def merge(self, shared_state: SharedState) -> None:
        with self._lock:
            self._adopt(shared_state.plan, shared_state.verdict)
            known = set(map(id, self._found))
            self._found += (entry for entry in shared_state.found if id(entry) not in known)
            self._bounds.prove(shared_state.bounds.best)
            self._bounds.prove(shared_state.bounds.tight or 0, is_tight_bound=True)
            self._bounds.is_refuted |= shared_state.bounds.is_refuted
            self._bounds.hold_against(self.cost)
            self.is_breeding |= shared_state.is_breeding
            if shared_state.reduced_costs is not None:
                self.reduced_costs = shared_state.reduced_costs

    def start_from(self, start: Plan | None, reference: ReferencePlan | None) -> None:
        """The result will be no dearer than a valid start."""
        if start is not None and check(self.network.problem, start).valid:
            self._start_cost = self.update_incumbent(start)
        if reference:
            self._reference = reference
            self.update_incumbent(
                min_cost_plan(self.network, reference.possible_trips(self.network))
            )

    def end_in_the_model(self) -> None:
        self._ended_as = self.clock_status
        found = [trips for _, trips in sorted(self._found, key=lambda entry: entry[0])]
        self._chosen = choose(
            self.network,
            self.plan,
            self.cost,
            found,
            self._reference,
            most=self._start_cost,
            bound=self.lower_bound,
        )
        self.update_incumbent(self._chosen[0])

    def prove(self, bound: float, *, is_tight_bound: bool = False) -> None:
        """Only for a figure that no valid plan can undercut."""
        with self._lock:
            self._bounds.prove(bound, is_tight_bound=is_tight_bound)
            self._bounds.hold_against(self.cost)

    @property
    def is_refuted(self) -> bool:
        return self._bounds.is_refuted

    def resume(self) -> None:
        self._stop.clear()

    def doubt_bounds(self) -> None:
        """All but the one that needs no solver."""
        with self._lock:
            self._bounds = Bounds(self.loose_bound)

    def result(self) -> Result:
        with self._lock:
            seconds, status = self.seconds, self._ended_as or self.clock_status
            if self.was_hurried and status == "finished":
                status = "time_limit"
            plan, model = self._chosen or (self.plan, None)
            problem, plan = self._problem, in_order_of_rows(self._problem, plan)
            verdict, own_labs = check(problem, plan), check(problem, self._own_labs)
            _require_valid(verdict)
            result = self._bounds.result(problem, plan, verdict, own_labs, seconds, status)
            return replace(
                result,
                model=model,
                kept_trips_cost=max(0.0, round(verdict.total_cost - self.cost, 2)),
            )


def _require_valid(verdict: Verdict) -> None:
    if not verdict.valid:
        raise RuntimeError(f"The search made a bad plan: {verdict.broken_rules[0].message}")


def _rank(verdict: Verdict) -> tuple[float, int]:
    """Of two equal plans, the one with fewer stops is better."""
    return verdict.total_cost, sum(len(account.outside) for account in verdict.districts)
