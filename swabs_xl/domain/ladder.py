"""What a sample costs, by where it ends. The checker and every method take it from here."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from swabs_xl.domain.problem import District, Lab, Problem


@dataclass(frozen=True)
class Tariff:
    """Each sample pays the price, and each one above the allowance pays the penalty too."""

    price: float
    allowance: int
    penalty: float
    most: int

    def penalty_for(self, count: int) -> float:
        return self.penalty * max(0, count - self.allowance)


class Rung(NamedTuple):
    """Room for samples at one price: at a lab, or else at the headquarters."""

    price: float
    room: int
    lab: Lab | None
    penalised: bool

    @property
    def shared(self) -> bool:
        """May other districts use it?"""
        return self.lab is not None and not self.penalised


def lab_tariff(problem: Problem, lab: Lab) -> Tariff:
    penalty = problem.parameters.overload_penalty
    return Tariff(problem.test_cost(lab), lab.free_capacity, penalty, problem.most_taken(lab))


def backlog_tariff(problem: Problem, district: District) -> Tariff:
    """The allowance is the district's fair backlog."""
    rules, samples = problem.parameters, problem.samples_to_place(district)
    fair = math.ceil(samples * (problem.shortage + Fraction(str(rules.fairness_margin))))
    return Tariff(rules.backlog_penalty, fair, rules.fairness_penalty, max(samples, fair))


def ladders(problem: Problem) -> list[list[Rung]]:
    """For each district, all the room that it has without a trip. Rungs may be empty."""
    by_district: dict[str, list[Rung]] = {district.id: [] for district in problem.districts}
    for lab in problem.labs:
        by_district[lab.district_id] += rungs(lab_tariff(problem, lab), lab)
    for district in problem.districts:
        by_district[district.id] += rungs(backlog_tariff(problem, district), None)
    return list(by_district.values())


def rungs(tariff: Tariff, lab: Lab | None) -> Iterator[Rung]:
    yield Rung(tariff.price, tariff.allowance, lab, penalised=False)
    yield Rung(tariff.price + tariff.penalty, tariff.most - tariff.allowance, lab, penalised=True)
