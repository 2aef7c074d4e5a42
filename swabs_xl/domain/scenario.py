"""A what-if: the same day with another method, more samples or less room."""

from dataclasses import dataclass, replace

from swabs_xl.domain.problem import Problem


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
        return replace(
            problem,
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
