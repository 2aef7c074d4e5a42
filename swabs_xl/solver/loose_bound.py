"""The bound that ignores trips and district lines."""

import math

from swabs_xl.domain.problem import Problem


def loose_bound(problem: Problem) -> float:
    """Pool all room in the state and fill the cheapest first."""
    rules = problem.parameters
    left = sum(map(problem.samples_to_place, problem.districts))
    slots = [(rules.backlog_penalty, left)]
    for lab in problem.labs:
        price = problem.test_cost(lab)
        slots.append((price, lab.free_capacity))
        slots.append((price + rules.overload_penalty, problem.most_taken(lab) - lab.free_capacity))
    costs = []
    for price, room in sorted(slots):
        costs.append(price * min(room, left))
        left -= min(room, left)
    return math.fsum(costs)
