"""The cheapest plan for given trips: a min-cost flow, in exact whole numbers."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import networkx as nx

from swabs_xl.domain.plan import Plan
from swabs_xl.solver.graph.network import Network, Trips

Loads = Counter[tuple[int, int]]  # samples by district and lab


class _End(NamedTuple):
    """A node for one segment, or for the part of one district's load that stays as it was."""

    lab: int  # negative for a headquarters
    part: int | str  # the segment's name, or else the district
    shared: bool | None


def min_cost_plan(network: Network, trips: Trips, near: Loads | None = None) -> Plan:
    """Every lab of a trip gets its minimum batch; one that cannot is left out of the trip.

    Of the ways to share out samples at one cost, it takes that nearest to the loads `near`.
    """
    samples, free = network.samples.tolist(), network.shared_room.tolist()
    batch, count = network.rules.minimum_batch, len(network.labs)
    loads: Loads = Counter()
    for district, cluster in trips.items():
        for lab in cluster:
            if min(samples[district], free[lab] + free[count + lab]) >= batch:
                samples[district] -= batch
                free[count + lab] -= max(0, batch - free[lab])
                free[lab] -= min(batch, free[lab])
                loads[district, lab] = batch
    routes, wanted = list(loads), None if near is None else near - loads
    for districts, inner_routes in _linked_districts(network, routes):
        loads.update(_fill(network, districts, inner_routes, samples, free, wanted))
    return network.plan_of(+loads)


def _linked_districts(
    network: Network, routes: list[tuple[int, int]]
) -> Iterator[tuple[list[int], list[tuple[int, int]]]]:
    links = nx.empty_graph(network.districts)
    outgoing: list[list[tuple[int, int]]] = [[] for _ in network.districts]
    for district, lab in routes:
        links.add_edge(district, int(network.home[lab]))
        outgoing[district].append((district, lab))
    for linked in map(sorted, nx.connected_components(links)):
        yield linked, [route for district in linked for route in outgoing[district]]


def _fill(
    network: Network,
    districts: list[int],
    routes: list[tuple[int, int]],
    samples: list[int],
    free: list[int],
    wanted: Loads | None,
) -> Loads:
    # A sample's price depends only on where it ends, so the order of the prices decides the
    # optimum. Ranks keep the arithmetic whole. Among equal plans, the nearest to `wanted` wins;
    # then testing beats waiting, and fewer samples travel.
    prices = sorted(
        {segment.price for district in districts for segment in network.cost_segments[district]}
    )
    step = len(districts) + 1
    straying = 0 if wanted is None else 4 * step
    rank = {price: (3 * step + straying * step) * k for k, price in enumerate(prices)}

    graph, ends = nx.DiGraph(), defaultdict(list)
    graph.add_node("end", demand=sum(samples[district] for district in districts))
    for district in districts:
        graph.add_node(district, demand=-samples[district])
        for segment in network.cost_segments[district]:
            lab = network.lab_at[segment.lab.id] if segment.lab else -1 - district
            room = free[network.shared_segment_of(segment)] if segment.shared else segment.room
            weight = rank[segment.price] + step * (segment.penalised if segment.lab else 2)
            ends[lab].append(_End(lab, segment.name, segment.shared))
            graph.add_edge(ends[lab][-1], "end", capacity=room, weight=weight)
    pairs = [(d, lab) for d in districts for lab in (*network.own_labs[d], -1 - d)] + routes
    for district, lab in pairs:
        travels = lab >= 0 and network.home[lab] != district
        allowed = [end for end in ends[lab] if end.shared or not travels]
        graph.add_edges_from(((district, end) for end in allowed), weight=straying + int(travels))
        if wanted and wanted[district, lab]:
            as_wanted = _End(lab, district, None)
            graph.add_edge(district, as_wanted, capacity=wanted[district, lab], weight=int(travels))
            graph.add_edges_from((as_wanted, end) for end in allowed)

    _, flow = nx.network_simplex(graph)
    loads: Loads = Counter()
    for district in districts:
        for end, count in flow[district].items():
            if end.lab >= 0:
                loads[district, end.lab] += count
    return loads
