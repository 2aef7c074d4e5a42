"""What more capacity at one lab would save, if the trips stay as they are.

By `levels`, that is the extra flow that the new room attracts at each price, times the step to the
next price. A short search for each lab finds it, where solving again would take minutes.
"""

from collections import ChainMap, defaultdict
from collections.abc import MutableMapping
from dataclasses import replace
from itertools import pairwise

from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.solver.flows import Loads, cheapest_loads
from swabs_xl.solver.network import Network

_WAITING = -1  # as a lab: wherever a district's samples are that found no place at this price

Movable = MutableMapping[tuple[int, int], int]


def savings(problem: Problem, plan: Plan, extra: int) -> dict[str, float]:
    """By lab ID, for the open labs. The plan must be valid."""
    network, rules = Network(problem), problem.parameters
    loads = cheapest_loads(network, network.trips_of(plan))
    tests = (rules.government_test_cost, rules.private_test_cost)
    prices = {*tests, *(price + rules.overload_penalty for price in tests), rules.backlog_penalty}
    new_room = {}
    for position, lab in enumerate(problem.labs):
        larger = replace(lab, capacity=lab.capacity + extra)
        free = larger.free_capacity - lab.free_capacity
        new_room[position] = free, problem.most_taken(larger) - problem.most_taken(lab) - free
    saved = {lab.id: 0.0 for lab in problem.labs if lab.open}
    for price, next_price in pairwise(sorted(p for p in prices if p <= rules.backlog_penalty)):
        flow = _Flow(network, loads, price)
        for position, lab in enumerate(problem.labs):
            if lab.open and problem.test_cost(lab) <= price:
                free, overload = new_room[position]
                overload *= problem.test_cost(lab) + rules.overload_penalty <= price
                saved[lab.id] += (next_price - price) * flow.attracted(position, free, overload)
    return saved


class _Flow:
    """The samples that are placed at up to one price, and how they could be moved."""

    def __init__(self, network: Network, loads: Loads, price: float) -> None:
        rules = network.rules
        self._home: list[int] = network.home.tolist()
        self._users = [[home] for home in self._home]
        self._labs: dict[int, list[int]] = defaultdict(list)
        self._movable: Movable = {}
        waiting, own_room = network.samples.tolist(), network.free.tolist()
        for (district, lab), count in loads.items():
            if district != self._home[lab]:
                own_room[lab] -= count
                waiting[district] -= rules.minimum_batch
                if network.price[lab] <= price:
                    self._users[lab].append(district)
                    self._place(district, lab, count - rules.minimum_batch, waiting)
        for lab, district in enumerate(self._home):
            own = loads[district, lab]
            if network.price[lab] <= price:
                self._place(district, lab, min(own, own_room[lab]), waiting)
            if network.price[lab] + rules.overload_penalty <= price:
                waiting[district] -= max(0, own - own_room[lab])
        self._movable.update({(district, _WAITING): n for district, n in enumerate(waiting)})
        self._pressed = self._districts_under_pressure(waiting)
        self._known: dict[tuple[int, ...], int] = {}

    def _place(self, district: int, lab: int, count: int, waiting: list[int]) -> None:
        self._movable[district, lab] = count
        self._labs[district].append(lab)
        waiting[district] -= count

    def _districts_under_pressure(self, waiting: list[int]) -> set[int]:
        """Those with samples waiting, and those who hold room that these could use."""
        order = [district for district, count in enumerate(waiting) if count]
        found = set(order)
        for district in order:
            for lab in self._labs[district]:
                holders = [d for d in self._users[lab] if d not in found and self._movable[d, lab]]
                found.update(holders)
                order += holders
        return found

    def attracted(self, lab: int, free: int, overload: int) -> int:
        key = (free, overload, *self._users[lab])
        if key not in self._known:
            trial = ChainMap[tuple[int, int], int]({}, self._movable)
            drawn = self._draw(trial, self._users[lab], free)
            self._known[key] = drawn + self._draw(trial, [self._home[lab]], overload)
        return self._known[key]

    def _draw(self, movable: Movable, senders: list[int], wanted: int) -> int:
        drawn = 0
        while drawn < wanted and (chain := self._chain(movable, senders)):
            amount = min(wanted - drawn, *(movable[place] for place in chain))
            for place in chain:
                movable[place] -= amount
            for (district, _), (_, lab) in pairwise(chain):
                movable[district, lab] += amount
            drawn += amount
        return drawn

    def _chain(self, movable: Movable, senders: list[int]) -> list[tuple[int, int]]:
        """Places that each give up samples to the next, from waiting ones to a sender's."""
        order = [district for district in senders if district in self._pressed]
        takes_over: dict[int, tuple[int, int] | None] = dict.fromkeys(order)
        for district in order:
            if movable[district, _WAITING]:
                chain = [(district, _WAITING)]
                while place := takes_over[chain[-1][0]]:
                    chain.append(place)
                return chain
            for lab in self._labs[district]:
                for other in self._users[lab]:
                    if (
                        other not in takes_over
                        and other in self._pressed
                        and movable[district, lab]
                    ):
                        takes_over[other] = district, lab
                        order.append(other)
        return []
