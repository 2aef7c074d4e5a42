"""A what-if: the same day with other samples, other labs or other rules."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from swabs_xl.domain.identity import places_in
from swabs_xl.domain.problem import (
    Lab,
    Problem,
    Settings,
    fixed_loads,
    with_date,
    with_settings,
    without_fixed,
)
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.domain.text.names import name_key
from swabs_xl.domain.text.wording import grouped, listed


@dataclass(frozen=True)
class Scenario:
    """Districts and labs are IDs. `values` are by a field of `Parameters` or `Settings`, and
    `stated` has them in an official's words."""

    name: str
    values: Mapping[str, Any] = field(default_factory=dict)
    emptied: tuple[str, ...] = ()
    closed: tuple[str, ...] = ()
    extra: Mapping[PlaceKey, int] = field(default_factory=dict)  # tests a day
    stated: tuple[str, ...] = ()

    def applied_to(self, problem: Problem) -> Problem:
        settings = {key: value for key, value in self.values.items() if hasattr(Settings, key)}
        rules = {key: value for key, value in self.values.items() if key not in settings}
        problem = with_date(problem, rules.get("date", problem.parameters.date))
        unfixed = replace(
            with_settings(without_fixed(problem), **settings),
            districts=tuple(
                replace(d, samples=0, urgent=0, carried_over=0) if d.id in self.emptied else d
                for d in problem.districts
            ),
            labs=tuple(
                replace(lab, open=False) if lab.id in self.closed else lab for lab in problem.labs
            ),
            parameters=replace(problem.parameters, **rules),
        )
        unfixed = with_extra_capacity(unfixed, self.extra)
        # What has gone has gone, so no district falls below it.
        short = {
            d: fixed_loads(problem).sent[d.id] - unfixed.samples_to_place(d)
            for d in unfixed.districts
        }
        districts = (replace(d, carried_over=d.carried_over + max(0, n)) for d, n in short.items())
        return replace(unfixed, districts=tuple(districts), fixed=problem.fixed)

    def changes_to(self, problem: Problem) -> str:
        changes = list(self.stated)
        if self.emptied:
            names = (problem.district_by_id[key].name for key in self.emptied)
            changes.append(f"No samples in {listed(names)}.")
        if self.closed:
            changes.append(
                f"Closed: {listed(problem.lab_by_id[key].label for key in self.closed)}."
            )
        if self.extra:
            labs, homes = problem.lab_by_id, problem.district_by_id
            places = (
                f"{grouped(n)} "
                + (f"at {labs[key].label}" if kind == "lab" else f"in {homes[key].name}")
                for (kind, key), n in self.extra.items()
            )
            changes.append(f"More tests a day: {listed(places)}.")
        return " ".join(changes) or "Nothing."


def with_extra_capacity(problem: Problem, extra: Mapping[PlaceKey, int]) -> Problem:
    """A district's goes to its largest open government lab, or else to a new one at its
    headquarters. That is blocked for those who are blocked from all of the district's labs."""
    if not extra:
        return problem
    added = Counter({key: tests for (kind, key), tests in extra.items() if kind == "lab"})
    new, blocked = list[Lab](), set(problem.blocked_routes)
    for district in (d for d in problem.districts if extra.get(("district", d.id))):
        own = [lab for lab in problem.labs if lab.district_id == district.id]
        tests = extra["district", district.id]
        if fit := [lab for lab in own if lab.open and not lab.private]:
            added[max(fit, key=lambda lab: lab.capacity).id] += tests
            continue
        key = f"{max(problem.lab_by_id, key=len, default='')}+{district.id}"
        new.append(
            Lab(key, f"A new lab in {district.name}", district.id, False, *district.point, tests)
        )
        blocked.update(
            (d.id, key)
            for d in problem.districts
            if own and all((d.id, lab.id) in problem.blocked_routes for lab in own)
        )
    labs = (replace(lab, capacity=lab.capacity + added[lab.id]) for lab in problem.labs)
    return replace(problem, labs=(*labs, *new), blocked_routes=frozenset(blocked))


def extra_as_typed(problem: Problem, extra: Mapping[PlaceKey, int]) -> str:
    """For Scenarios. A name that could mean two places gives way to its ID."""
    names: dict[PlaceKey, str] = {
        (place.kind, place.id): place.name for place in places_in(problem)
    }
    uses = Counter(name_key(text) for (_, key), name in names.items() for text in (key, name))

    def named(kind: str, key: str) -> str:
        name = names[kind, key]
        return name if name and uses[name_key(name)] == 1 else f"{kind.capitalize()} {key}"

    return ", ".join(f"{named(*place)} {tests}" for place, tests in extra.items())


def reports_scenarios(problem: Problem) -> list[Scenario]:
    """Those of the hackathon's report."""
    scenarios = [
        Scenario("As entered"),
        Scenario("Own labs only", {"method": "local"}),
        Scenario("Greedy", {"method": "greedy"}),
        Scenario("Surge", {"sample_factor": 1.5}),
    ]
    capacity = dict.fromkeys(problem.district_by_id, 0)
    for lab in problem.labs:
        capacity[lab.district_id] += lab.capacity
    if capacity:
        scenarios.append(Scenario("Empty hub", emptied=(max(capacity, key=capacity.__getitem__),)))
    return scenarios


def offices_scenarios(problem: Problem) -> list[Scenario]:
    scenarios = [
        Scenario("As entered"),
        Scenario("A quarter more samples", {"sample_factor": 1.25}),
        Scenario("No trip beyond 150 km", {"maximum_trip": 150}),
    ]
    if problem.labs:
        lack = {district.id: district.samples for district in problem.districts}
        for lab in problem.labs:
            lack[lab.district_id] -= lab.free_capacity
        largest = max(problem.labs, key=lambda lab: lab.free_capacity)
        scenarios += [
            Scenario("The largest lab closes", closed=(largest.id,)),
            Scenario(
                "More tests in one district",
                extra={("district", max(lack, key=lack.__getitem__)): 2000},
            ),
        ]
    return scenarios
