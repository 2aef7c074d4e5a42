"""Solving again: disturb the plan that was issued as little as the cost allows."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import networkx as nx

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.solver.graph.cliques import clique_within
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.tuning import FAIR_GAP

_LABS_TIMES_TRIALS = 5000  # each trial takes a flow over the whole day
_MOST_CHARGED = 3  # changed trips
_FEW_ROWS = 12  # about six districts to phone
_TOLLS = (1 / 64, 1 / 32, 1 / 16, 1 / 8, 1 / 4)  # for a sample that is moved, of the top price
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
    network: Network,
    anchor: Anchor,
    found: Sequence[tuple[float, Trips]],
    most: float,
    bound: float,
) -> Plan:
    """`found` are trips with their costs. The plan costs no more than `most`."""
    cheapest, most = min(cost for cost, _ in found) + _PAISE, most + _PAISE
    ceiling, fair = min(most, cheapest + anchor.allowance), bound * (1 + FAIR_GAP)
    trials = _LABS_TIMES_TRIALS // max(1, len(network.labs))
    trips = issued = possible_trips(network, anchor.plan)
    near = network.loads_of(anchor.plan.shipments) - network.loads_of(network.problem.fixed)
    if (as_issued := _cost_of(network, issued)) > ceiling:
        # Trips must change, so keeping some is not worth a plan that is no longer provably good.
        trips = _least_changed(network, issued, found, min(ceiling, max(cheapest, fair)), trials)
    plan = min_cost_plan(network, trips, near)
    if trips != issued and _changed_rows(plan, anchor.plan) > _FEW_ROWS:
        # A morning of phone calls must save the Change cost of more than one of its trips.
        changes = sum(trips.get(d) != issued.get(d) for d in network.districts)
        ceiling = min(most, fair, cheapest + anchor.allowance * min(changes, _MOST_CHARGED))
        if as_issued <= ceiling:
            trips, plan = issued, min_cost_plan(network, issued, near)
    if trips == issued and trials > len(_TOLLS) and _changed_rows(plan, anchor.plan) > _FEW_ROWS:
        # A few samples can push others along a whole relay, and each step is a phone call.
        for share in _TOLLS:
            calmer = min_cost_plan(network, trips, near, share * network.top_price)
            if check(network.problem, calmer).total_cost > ceiling:
                break
            if _changed_rows(calmer, anchor.plan) <= _FEW_ROWS:
                return calmer
    return plan


def _least_changed(
    network: Network,
    issued: Trips,
    found: Sequence[tuple[float, Trips]],
    ceiling: float,
    trials: int,
) -> Trips:
    """Of the trips that were found, with as many of the issued ones put back as will go."""

    def changed(trips: Trips) -> set[int]:
        return {d for d in trips.keys() | issued.keys() if trips.get(d) != issued.get(d)}

    _, best = min(
        ((cost, trips) for cost, trips in found if cost <= ceiling),
        key=lambda pair: (len(changed(pair[1])), pair[0]),
    )
    for group in list(_groups(network, changed(best), best, issued))[:trials]:
        if group & changed(best):
            trial = {d: labs for d, labs in best.items() if d not in group}
            trial |= {d: labs for d, labs in issued.items() if d in group}
            if _cost_of(network, trial) <= ceiling:
                best = trial
    return best


def _changed_rows(one: Plan, other: Plan) -> int:
    return len({pair for pair, _ in one.shipments.items() ^ other.shipments.items()})


def _cost_of(network: Network, trips: Trips) -> float:
    """A stop without room for its batch would be dropped, and the next flow might drop another."""
    plan = min_cost_plan(network, trips)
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
