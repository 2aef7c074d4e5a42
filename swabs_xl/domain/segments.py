"""What a sample costs, by where it ends. The checker and every method take it from here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from swabs_xl.domain.problem import District, Lab, Problem, fixed_loads
from swabs_xl.domain.trips import priced_trip


@dataclass(frozen=True)
class Tariff:
    """Each sample pays the price, and each one above the allowance pays the penalty too."""

    price: float
    allowance: int
    penalty: float
    most: int

    def penalty_for(self, count: int) -> float:
        return self.penalty * max(0, count - self.allowance)


class Segment(NamedTuple):
    """Room for samples at one price: at a lab, or else at the headquarters."""

    name: str
    price: float
    room: int
    lab: Lab | None
    penalised: bool
    shared: bool = False  # may other districts use it?


def lab_tariff(problem: Problem, lab: Lab) -> Tariff:
    penalty = problem.parameters.overload_penalty
    return Tariff(problem.test_cost(lab), lab.free_capacity, penalty, problem.most_taken(lab))


@dataclass(frozen=True)
class BacklogTariff(Tariff):
    """The allowance is the district's fair backlog. Urgent samples are the last to be kept."""

    routine: int
    urgent_penalty: float

    def urgent_penalty_for(self, count: int) -> float:
        return self.urgent_penalty * max(0, count - self.routine)

    def segments(self) -> Iterator[Segment]:
        for low, high in pairwise(
            sorted([0, min(self.allowance, self.most), self.routine, self.most])
        ):
            is_unfair, is_urgent = low >= self.allowance, low >= self.routine
            name = "above_fair" if is_unfair else "backlog"
            price = self.price + self.penalty * is_unfair + self.urgent_penalty * is_urgent
            if high > low:
                name = f"urgent_{name}" if is_urgent else name
                yield Segment(name, price, high - low, None, penalised=is_unfair or is_urgent)


def backlog_tariff(problem: Problem, district: District) -> BacklogTariff:
    rules, samples = problem.parameters, problem.samples_to_place(district)
    fair = math.ceil(samples * (problem.shortage + Fraction(str(rules.fairness_margin))))
    urgent = problem.urgent_to_place(district)
    most = samples if urgent else max(samples, fair)
    return BacklogTariff(
        rules.backlog_penalty,
        fair,
        rules.fairness_penalty,
        most,
        most - urgent,
        rules.urgent_penalty,
    )


def cost_segments(problem: Problem) -> list[list[Segment]]:
    """For each district, all the room that it has without a trip, beyond the fixed loads. Segments
    may be empty."""
    by_district: dict[str, list[Segment]] = {district.id: [] for district in problem.districts}
    for lab in problem.labs:
        by_district[lab.district_id] += lab_segments(problem, lab)
    for district in problem.districts:
        by_district[district.id] += backlog_tariff(problem, district).segments()
    return list(by_district.values())


def lab_segments(problem: Problem, lab: Lab) -> Iterator[Segment]:
    """Other districts may fill all free capacity. Where that pushes fixed samples of the lab's own
    district into overload, their room is at the penalised price."""
    tariff, fixed = lab_tariff(problem, lab), fixed_loads(problem)
    room, free = (max(0, n - fixed.received[lab.id]) for n in (tariff.most, tariff.allowance))
    shared = min(room, max(0, tariff.allowance - fixed.from_outside[lab.id]))
    yield Segment("tests", tariff.price, free, lab, penalised=False, shared=True)
    if shared > free:
        yield Segment(
            "displacing",
            tariff.price + tariff.penalty,
            shared - free,
            lab,
            penalised=True,
            shared=True,
        )
    yield Segment("overload", tariff.price + tariff.penalty, room - shared, lab, penalised=True)


def unfixed_samples(problem: Problem, district: District) -> int:
    return problem.samples_to_place(district) - fixed_loads(problem).sent[district.id]


def fixed_cost(problem: Problem) -> float:
    """What every plan pays for the fixed loads and trips."""
    fixed, costs = fixed_loads(problem), []
    for key, count in fixed.received.items():
        tariff = lab_tariff(problem, problem.lab_by_id[key])
        costs.append(tariff.price * count + tariff.penalty_for(count))
    for key, stops in fixed.trips.items():
        labs = [problem.lab_by_id[stop] for stop in stops]
        costs.append(priced_trip(problem, problem.district_by_id[key], labs).cost)
    return math.fsum(costs)
