"""What is proven about a problem's least cost, and what follows from it for a plan."""

import math
from dataclasses import replace

from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result, Status
from swabs_xl.domain.segments import cost_segments, fixed_cost, unfixed_samples
from swabs_xl.domain.verdict import Verdict

# A bound is proven only to within the arithmetic.
_PRECISION = 1e-9


def loose_bound(problem: Problem) -> float:
    """Beyond the fixed loads, ignore trips and district lines: fill the cheapest room first."""
    left, costs = sum(unfixed_samples(problem, d) for d in problem.districts), [fixed_cost(problem)]
    for price, room in sorted(
        (r.price, r.room) for segments in cost_segments(problem) for r in segments
    ):
        costs.append(price * min(room, left))
        left -= min(room, left)
    return math.fsum(costs)


class Bounds:
    def __init__(self, loose: float) -> None:
        self.loose = self.best = loose
        self.tight: float | None = None
        self.is_refuted = False

    def prove(self, bound: float, *, is_tight_bound: bool = False) -> None:
        """Only for a figure that no valid plan can undercut."""
        self.best = max(self.best, bound)
        if is_tight_bound and bound >= self.loose:
            self.tight = max(self.tight or 0, bound)

    def hold_against(self, cost: float) -> None:
        """A bound above a checked plan shows a fault in the proof, so none of it counts."""
        self.is_refuted |= self.best > cost + 1000 * tolerance(cost)
        if self.is_refuted:
            self.best, self.tight = self.loose, None

    def status(self, cost: float, target_gap: float, otherwise: Status) -> Status:
        if cost <= self.best + tolerance(cost):
            return "optimal"
        return "target_gap" if cost <= self.best * (1 + target_gap) else otherwise

    def result(
        self,
        problem: Problem,
        plan: Plan,
        verdict: Verdict,
        own_labs: Verdict,
        seconds: float,
        otherwise: Status,
    ) -> Result:
        cost = verdict.total_cost
        status = self.status(cost, problem.settings.target_gap, otherwise)
        return Result(
            problem=problem,
            plan=plan,
            verdict=verdict,
            status=status,
            seconds=seconds,
            loose_bound=min(self.loose, cost),
            tight_bound=None if self.tight is None else min(self.tight, cost),
            lower_bound=cost if status == "optimal" else self.best,
            own_labs=own_labs,
        )


def with_known_bounds(result: Result, tight: float | None, best: float | None) -> Result:
    """A bound belongs to the inputs, whichever run proved it."""
    cost, bounds = result.total_cost, Bounds(result.loose_bound)
    known = (result.tight_bound, True), (result.lower_bound, False), (tight, True), (best, False)
    for bound, is_tight_bound in known:
        if bound and bound <= cost + 1000 * tolerance(cost):  # above a checked plan it is no proof
            bounds.prove(min(bound, cost), is_tight_bound=is_tight_bound)
    status = (
        "optimal"
        if cost <= bounds.best + tolerance(cost) and result.status != "interrupted"
        else result.status
    )
    lower_bound = cost if status == "optimal" else bounds.best
    return replace(result, status=status, tight_bound=bounds.tight, lower_bound=lower_bound)


def tolerance(cost: float) -> float:
    """Within this, a bound counts as equal to the cost."""
    return _PRECISION * cost
