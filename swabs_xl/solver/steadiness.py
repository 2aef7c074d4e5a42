"""Solving again: disturb the plan that was issued as little as the cost allows."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import networkx as nx

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver.graph.cliques import clique_within
from swabs_xl.solver.graph.flows import settle
from swabs_xl.solver.graph.network import Network, Trips

_LABS_TIMES_TRIALS = 5000  # each trial takes a flow over the whole day
_PAISE = 0.005  # costs that differ by less are equal


@dataclass(frozen=True)
class Anchor:
    """A plan to stay near, and what that may cost."""

    plan: Plan
    allowance: float = 0


def possible_trips(network: Network, plan: Plan) -> Trips:
    """Its trips, less the stops that today's inputs forbid."""
    trips = {d: clique_within(network, d, labs) for d, labs in network.trips_of(plan).items()}
    return {district: labs for district, labs in trips.items() if labs}


def steadied(
    network: Network, anchor: Anchor, found: Iterable[tuple[float, Trips]], ceiling: float
) -> tuple[Plan, Verdict]:
    """Of the trips that were found, with their costs, and of those with some of the anchor's put
    back: the least changed that cost no more than the ceiling."""
    issued, ceiling = possible_trips(network, anchor.plan), ceiling + _PAISE

    def changed(trips: Trips) -> set[int]:
        return {d for d in trips.keys() | issued.keys() if trips.get(d) != issued.get(d)}

    _, best = min(
        ((cost, trips) for cost, trips in found if cost <= ceiling),
        key=lambda pair: (len(changed(pair[1])), pair[0]),
    )
    trials = _LABS_TIMES_TRIALS // max(1, len(network.labs))
    for group in list(_groups(network, changed(best), best, issued))[:trials]:
        if group & changed(best):
            trial = {d: labs for d, labs in best.items() if d not in group}
            trial |= {d: labs for d, labs in issued.items() if d in group}
            if _cost_of(network, trial) <= ceiling:
                best = trial
    near = network.loads_of(anchor.plan.shipments) - network.loads_of(network.problem.fixed)
    plan = settle(network, best, near)
    return plan, check(network.problem, plan)


def _cost_of(network: Network, trips: Trips) -> float:
    """A stop without room for its batch would be dropped, and the next flow might drop another."""
    plan = settle(network, trips)
    return check(network.problem, plan).total_cost if network.trips_of(plan) == trips else math.inf


def _groups(network: Network, changed: set[int], *plans: Trips) -> Iterator[set[int]]:
    """Changes that touch the same districts need each other, so they first go back together."""
    links = nx.empty_graph(changed)
    for trips in plans:
        links.add_edges_from((d, int(network.home[j])) for d in changed for j in trips.get(d, ()))
    groups = [linked & changed for linked in nx.connected_components(links)]
    yield from sorted(
        (group for group in groups if len(group) > 1), key=lambda g: (-len(g), min(g))
    )
    yield from ({district} for district in sorted(changed))
