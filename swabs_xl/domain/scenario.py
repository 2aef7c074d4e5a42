"""A what-if: the same day with another method, more samples or less room."""

from dataclasses import dataclass, replace

from swabs_xl.domain.problem import Problem, fixed_loads, without_fixed
from swabs_xl.domain.result import Result
from swabs_xl.domain.wording import listed


@dataclass(frozen=True)
class Scenario:
    """None keeps what the problem has. Districts and labs are IDs."""

    name: str
    method: str | None = None
    sample_factor: float | None = None
    emptied: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()

    def applied_to(self, problem: Problem) -> Problem:
        rules, settings = problem.parameters, problem.settings
        factor = rules.sample_factor if self.sample_factor is None else self.sample_factor
        unfixed = replace(
            without_fixed(problem),
            districts=tuple(
                replace(d, samples=0, carried_over=0) if d.id in self.emptied else d
                for d in problem.districts
            ),
            labs=tuple(
                replace(lab, open=False) if lab.id in self.closed else lab for lab in problem.labs
            ),
            parameters=replace(rules, sample_factor=factor),
            settings=replace(settings, method=self.method or settings.method),
        )
        # What has gone has gone, so no district falls below it.
        short = {
            d: fixed_loads(problem).sent[d.id] - unfixed.samples_to_place(d)
            for d in unfixed.districts
        }
        districts = (replace(d, carried_over=d.carried_over + max(0, n)) for d, n in short.items())
        return replace(unfixed, districts=tuple(districts), fixed=problem.fixed)

    def changes_to(self, problem: Problem) -> str:
        changes = []
        if self.method not in (None, problem.settings.method):
            changes.append(f"Method {self.method}.")
        if self.sample_factor not in (None, problem.parameters.sample_factor):
            changes.append(f"Samples × {self.sample_factor:g}.")
        if self.emptied:
            names = (problem.district_by_id[key].name for key in self.emptied)
            changes.append(f"No samples in {listed(names)}.")
        if self.closed:
            changes.append(
                f"Closed: {listed(problem.lab_by_id[key].label for key in self.closed)}."
            )
        return " ".join(changes) or "Nothing."

    def outcome(self, problem: Problem, result: Result) -> "Outcome":
        verdict = result.verdict
        return Outcome(
            name=self.name,
            changes=self.changes_to(problem),
            method=result.method,
            is_as_entered=result.problem.fingerprint == problem.fingerprint,
            samples=verdict.samples,
            backlog=verdict.backlog,
            trips=len(verdict.senders),
            trip_km=verdict.trip_km,
            testing_cost=verdict.testing_cost,
            overload_cost=verdict.overload_cost,
            transport_cost=verdict.transport_cost,
            backlog_cost=verdict.backlog_cost,
            total_cost=verdict.total_cost,
            lower_bound=result.lower_bound,
        )


@dataclass(frozen=True)
class Outcome:
    """What Comparison shows of a solved scenario. It is a part of the record."""

    name: str
    changes: str
    method: str
    is_as_entered: bool
    samples: int
    backlog: int
    trips: int
    trip_km: float
    testing_cost: float
    overload_cost: float
    transport_cost: float
    backlog_cost: float
    total_cost: float
    lower_bound: float


def usual_scenarios(problem: Problem) -> list[Scenario]:
    scenarios = [
        Scenario("As entered"),
        Scenario("Own labs only", "local"),
        Scenario("Greedy", "greedy"),
        Scenario("Surge", sample_factor=1.5),
    ]
    capacity = dict.fromkeys(problem.district_by_id, 0)
    for lab in problem.labs:
        capacity[lab.district_id] += lab.capacity
    if capacity:
        scenarios.append(Scenario("Empty hub", emptied=(max(capacity, key=capacity.__getitem__),)))
    return scenarios
