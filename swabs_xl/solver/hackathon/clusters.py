"""The report's clusters: from its graph (2.4.3) or its grid (2.4.2), and then thinned (2.4.4)."""

import random
from collections import Counter
from collections.abc import Iterable
from itertools import islice, takewhile

import networkx as nx
import numpy as np

from swabs_xl.domain.geography import chords_km, in_space
from swabs_xl.solver import scip
from swabs_xl.solver.graph.cliques import (
    CLIQUE_BUDGET,
    cliques_around,
    components,
    covering_cliques,
    without_padding,
)
from swabs_xl.solver.graph.network import Cluster, Network
from swabs_xl.solver.search import Search

_SMALL_CLIQUE = 4
_HUB = 20  # a component with more labs gets no small cliques: there would be thousands
_GRID_ROWS, _GRID_COLUMNS = 400, 200
_MOST_CLUSTERS_OF_A_LAB = 8


def graph_clusters(search: Search) -> list[Cluster]:
    network = search.network
    clusters = set(covering_cliques(network))
    for component in components(network):
        scip.stop_if_over(search)
        if len(component) <= _HUB:
            clusters.update(_small_cliques(network, component))
    return sorted(clusters)


def _small_cliques(network: Network, labs: Cluster) -> list[Cluster]:
    graph = nx.empty_graph(labs)
    graph.add_edges_from((a, b) for a in labs for b in labs if a < b and network.near[a, b])
    by_size = islice(nx.enumerate_all_cliques(graph), CLIQUE_BUDGET)
    return [tuple(sorted(c)) for c in takewhile(lambda c: len(c) <= _SMALL_CLIQUE, by_size)]


def grid_clusters(search: Search) -> list[Cluster]:
    """Labs in reach of one grid point can be too far apart, so each set is cut to a clique."""
    network = search.network
    hosts = np.flatnonzero(network.can_host)
    if not len(hosts):
        return []
    low, high = network.lab_points[hosts].min(axis=0), network.lab_points[hosts].max(axis=0)
    longitudes = np.linspace(low[1], high[1], _GRID_COLUMNS)
    seen: set[bytes] = set()
    clusters: set[Cluster] = set()
    for latitude in np.linspace(low[0], high[0], _GRID_ROWS):
        scip.stop_if_over(search)
        points = in_space([(latitude, longitude) for longitude in longitudes])
        distances = chords_km(points, network.lab_xyz)
        in_reach = (distances <= network.rules.cluster_distance) & network.can_host
        new = {row.tobytes(): at for at, row in enumerate(np.packbits(in_reach, axis=1))}
        rows = [at for key, at in new.items() if key not in seen]
        seen.update(new)
        labs = np.flatnonzero(in_reach[rows].any(axis=0))
        cliques = cliques_around(
            network, labs, distances[rows][:, labs], in_reach[rows][:, labs], len(hosts)
        )
        clusters.update(map(without_padding, cliques))
    missed = set(hosts.tolist()).difference(*clusters)
    return sorted(clusters - {()} | {(lab,) for lab in missed})


def greedy_selection(network: Network, clusters: list[Cluster]) -> list[Cluster]:
    """The roomiest first, with every lab in at least one and, if possible, only a few."""
    uses: Counter[int] = Counter()
    chosen = []
    for cluster in sorted(clusters, key=lambda labs: -network.free[list(labs)].sum()):
        counts = [uses[lab] for lab in cluster]
        if min(counts) == 0 or max(counts) < _MOST_CLUSTERS_OF_A_LAB:
            chosen.append(cluster)
            uses.update(cluster)
    return chosen


def random_cover(clusters: Iterable[Cluster], dice: random.Random) -> list[Cluster]:
    """Again and again the cluster with the most labs not yet covered; chance breaks ties."""
    uncovered = {cluster: set(cluster) for cluster in sorted(clusters, key=lambda _: dice.random())}
    cover = []
    while uncovered:
        cover.append(max(uncovered, key=lambda cluster: len(uncovered[cluster])))
        covered = uncovered[cover[-1]]
        uncovered = {c: rest for c, labs in uncovered.items() if (rest := labs - covered)}
    return cover
