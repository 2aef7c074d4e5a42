"""A checked plan, and what is known about how good it is."""

from dataclasses import dataclass, field
from typing import Literal

from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict

Status = Literal["optimal", "target_gap", "time_limit", "interrupted", "finished"]


def gap_between(cost: float, bound: float | None) -> float | None:
    """Cost / bound - 1, or None where that has no meaning."""
    if bound is None:
        return None
    if cost <= bound:
        return 0.0
    return cost / bound - 1 if bound > 0 else None


@dataclass(frozen=True)
class Progress:
    seconds: float
    total_cost: float
    lower_bound: float
    is_preparing: bool = False  # the search is being compiled, and the clock has not started

    @property
    def gap(self) -> float | None:
        return gap_between(self.total_cost, self.lower_bound)


@dataclass(frozen=True)
class SolvedModel:
    """The SCIP model that a solve ended in."""

    trips: tuple[tuple[str, tuple[str, ...]], ...]  # the IDs of a district, and of its labs
    variables: int
    constraints: int
    status: str  # in SCIP's words


@dataclass(frozen=True, kw_only=True)
class Result:
    """`problem.settings` are the settings that were really used."""

    problem: Problem
    plan: Plan
    verdict: Verdict
    status: Status
    seconds: float
    loose_bound: float
    tight_bound: float | None
    lower_bound: float
    own_labs: Verdict  # of the best plan without trips
    kept_trips_cost: float = 0  # what it costs to stay near the plan as issued
    model: SolvedModel | None = field(default=None, compare=False, repr=False)
    faults: tuple[BaseException, ...] = field(default=(), compare=False)  # that ended a worker

    @property
    def method(self) -> str:
        return self.problem.settings.method

    @property
    def total_cost(self) -> float:
        return self.verdict.total_cost

    @property
    def gap(self) -> float | None:
        return gap_between(self.total_cost, self.lower_bound)
