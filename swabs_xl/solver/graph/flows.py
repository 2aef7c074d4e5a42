"""The cheapest plan for given trips: a min-cost flow, in exact whole numbers."""

from collections import Counter
from collections.abc import Iterator

import networkx as nx

from swabs_xl.domain.plan import Plan
from swabs_xl.solver.graph.network import Network, Trips

Loads = Counter[tuple[int, int]]  # samples by district and lab


def settle(network: Network, trips: Trips) -> Plan:
    """Every lab of a trip gets its minimum batch; one that cannot is left out of the trip."""
    return network.plan_of(cheapest_loads(network, trips))


def cheapest_loads(network: Network, trips: Trips) -> Loads:
    samples, free = network.samples.tolist(), network.free.tolist()
    batch = network.rules.minimum_batch
    loads: Loads = Counter()
    for district, cluster in trips.items():
        for lab in cluster:
            if min(samples[district], free[lab]) >= batch:
                samples[district] -= batch
                free[lab] -= batch
                loads[district, lab] = batch
    routes = list(loads)
    for districts, inner_routes in _linked_districts(network, routes):
        loads.update(_fill(network, districts, inner_routes, samples, free))
    return +loads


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
) -> Loads:
    # A sample's price depends only on where it ends, so the order of the prices decides the
    # optimum. Ranks keep the arithmetic whole. Among equal plans, testing beats waiting and
    # fewer samples travel.
    prices = sorted({rung.price for district in districts for rung in network.ladders[district]})
    step = len(districts) + 1
    rank = {price: 3 * step * position for position, price in enumerate(prices)}

    # A rung is the node (lab, penalised), with a negative number for a headquarters.
    graph = nx.DiGraph()
    graph.add_node("end", demand=sum(samples[district] for district in districts))
    for district in districts:
        graph.add_node(district, demand=-samples[district])
        for rung in network.ladders[district]:
            lab = network.lab_at[rung.lab.id] if rung.lab else -1 - district
            room = free[lab] if rung.shared else rung.room
            weight = rank[rung.price] + step * (rung.penalised if rung.lab else 2)
            graph.add_edge(district, (lab, rung.penalised))
            graph.add_edge((lab, rung.penalised), "end", capacity=room, weight=weight)
    for district, lab in routes:
        graph.add_edge(district, (lab, False), weight=1)

    _, flow = nx.network_simplex(graph)
    loads: Loads = Counter()
    for district in districts:
        for (lab, _), count in flow[district].items():
            if lab >= 0:
                loads[district, lab] += count
    return loads
