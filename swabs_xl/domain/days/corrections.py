"""Counts that have changed since a plan was issued, and what the plan must give up to fit them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from swabs_xl.domain.identity import places_in
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import District, Lab, Problem, most_from_outside
from swabs_xl.domain.text.wording import grouped

Pair = tuple[str, str]


def changed_counts(then: Problem, now: Problem) -> Iterator[str]:
    """In words. These alone decide what a plan leaves waiting: names, places and prices do not."""
    factors = then.parameters.sample_factor, now.parameters.sample_factor
    if factors[0] != factors[1]:
        yield "Sample factor from {:g} to {:g}".format(*factors)
    for identity, place in places_in(now).items():
        earlier = then.lab_by_id if isinstance(place, Lab) else then.district_by_id
        if place.id in earlier:
            before = _counts(earlier[place.id])
            for header, value in _counts(place).items():
                if value != before[header]:
                    yield f"{identity.label}'s {header} from {before[header]} to {value}"
        elif isinstance(place, District) and place.samples:
            yield f"{place.name}, which is new, has {grouped(place.samples)} Samples"


def _counts(place: District | Lab) -> dict[str, str]:
    if isinstance(place, District):
        return {
            "Samples": grouped(place.samples),
            "Urgent": grouped(place.urgent),
            "Carried over": grouped(place.carried_over),
        }
    return {
        "Capacity": grouped(place.capacity),
        "Backlog": grouped(place.backlog),
        "Open": "Yes" if place.open else "No",
    }


def cuts_to_fit(problem: Problem, plan: Plan) -> dict[Pair, int]:
    """By district and lab: how many fewer, so that no lab and no district is over its count.
    Overload goes first, and the loads of a trip last."""
    labs, loads = problem.lab_by_id, Counter(plan.shipments)
    to_lab, from_district = defaultdict(list), defaultdict(list)

    def travels(pair: Pair) -> bool:
        return labs[pair[1]].district_id != pair[0]

    def total(pairs: Sequence[Pair]) -> int:
        return sum(loads[pair] for pair in pairs)

    def lower(pairs: Sequence[Pair], most: int) -> None:
        for pair in pairs:
            batch = problem.parameters.minimum_batch * travels(pair)
            least = problem.fixed.get(pair, batch)
            loads[pair] -= max(0, min(total(pairs) - most, loads[pair] - least))
        for pair in pairs:
            if total(pairs) > most:
                loads[pair] = problem.fixed.get(pair, 0)

    for pair in sorted(
        loads, key=lambda p: (travels(p), -problem.test_cost(labs[p[1]]), -loads[p])
    ):
        to_lab[pair[1]].append(pair)
        from_district[pair[0]].append(pair)
    for key, pairs in to_lab.items():
        lower([pair for pair in pairs if travels(pair)], most_from_outside(problem, labs[key]))
        lower(pairs, problem.most_taken(labs[key]))
    for key, pairs in from_district.items():
        samples = problem.samples_to_place(problem.district_by_id[key])
        for pair in (pair for pair in pairs if not travels(pair)):
            overload = total(to_lab[pair[1]]) - labs[pair[1]].free_capacity
            loads[pair] -= max(
                0, min(overload, loads[pair] - problem.fixed.get(pair, 0), total(pairs) - samples)
            )
        lower(pairs, samples)
    return dict(Counter(plan.shipments) - loads)
