"""The clusterability graph: labs, joined where they may share a trip."""

from collections.abc import Iterable
from itertools import islice

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.solver.graph.nearness import patches
from swabs_xl.solver.graph.network import Cluster, Flags, Ints, Network

# Cliques can be exponentially many, so each component gets a budget.
CLIQUE_BUDGET = 2000


def components(network: Network) -> list[Cluster]:
    """Connected sets of labs that can host a trip. Every cluster lies inside one."""
    unseen = network.can_host.copy()
    found = []
    for lab in network.labs:
        if not unseen[lab]:
            continue
        members, unseen[lab] = [lab], False
        for member in members:
            neighbours = np.flatnonzero(network.near[member] & unseen)
            unseen[neighbours] = False
            members += neighbours.tolist()
        found.append(tuple(sorted(members)))
    return found


def maximal_cliques(network: Network, labs: Cluster) -> list[Cluster] | None:
    """All the maximal cliques among these labs, or None if they exceed the budget."""
    near = network.near[list(labs)][:, list(labs)]
    # Labs with the same neighbours are in the same cliques, so one stands for them all.
    twins: dict[bytes, list[int]] = {}
    for position, row in enumerate(near):
        twins.setdefault(row.tobytes(), []).append(position)
    groups = list(twins.values())
    firsts = [group[0] for group in groups]
    graph = nx.empty_graph(len(groups))
    graph.add_edges_from(np.argwhere(np.triu(near[np.ix_(firsts, firsts)], 1)).tolist())
    cliques = list(islice(nx.find_cliques(graph), CLIQUE_BUDGET + 1))
    if len(cliques) > CLIQUE_BUDGET:
        return None
    return sorted(
        tuple(sorted(labs[position] for group in clique for position in groups[group]))
        for clique in cliques
    )


def neighbourhoods(network: Network, labs: Cluster) -> list[Cluster]:
    """A few sets of these labs, such that every clique lies in one.

    Each is the labs around a seed, with all their neighbours. It holds every clique that has one
    of the former, so the later sets can leave those out.
    """
    near, points = network.near[list(labs)][:, list(labs)], network.lab_xyz[list(labs)]
    left, found = np.ones(len(labs), bool), []
    for seed in np.argsort(near.sum(axis=1), kind="stable"):
        if left[seed]:
            km = np.linalg.norm(points - points[seed], axis=1)
            around = left & (km <= network.rules.cluster_distance / 2)
            members = around | (left & near[around].any(axis=0))
            found.append(tuple(np.array(labs)[members].tolist()))
            left &= ~around
    return found


def grown_cliques(network: Network, most: int) -> NDArray[np.int32]:
    """A row for each lab: a clique grown around it, nearest labs first, padded with -1."""
    hosts = network.can_host
    cliques = np.full((len(hosts), most), -1, np.int32)
    for patch in patches(network.lab_points):
        seeds = patch[hosts[patch]]
        candidates = network.near[seeds] & hosts
        labs = np.flatnonzero(candidates.any(axis=0))
        distances = chords_km(network.lab_xyz[seeds], network.lab_xyz[labs])
        distances[seeds[:, None] == labs] = -1
        cliques[seeds] = cliques_around(network, labs, distances, candidates[:, labs], most)
    return np.ascontiguousarray(cliques[:, : (cliques >= 0).sum(axis=1).max(initial=1)])


def cliques_around(
    network: Network, labs: Ints, distances: Floats, candidates: Flags, most: int
) -> NDArray[np.int32]:
    """For each row of distances to the labs, a clique of its candidates, nearest first."""
    fits, rows, near = candidates.copy(), np.arange(len(candidates)), network.near[labs][:, labs]
    cliques, sizes = np.full((len(rows), most), -1, np.int32), np.zeros(len(rows), int)
    nearest_first = np.argsort(np.where(fits, distances, np.inf))
    for columns in nearest_first.T[: fits.sum(axis=1).max(initial=0)]:
        taken = np.flatnonzero(fits[rows, columns] & (sizes < most))
        cliques[taken, sizes[taken]] = labs[columns[taken]]
        sizes[taken] += 1
        fits[taken] &= near[columns[taken]]
    return cliques


def without_padding(clique: NDArray[np.int32]) -> Cluster:
    return tuple(sorted(clique[clique >= 0].tolist()))


def clique_within(network: Network, district: int, labs: Cluster) -> Cluster:
    """Those of the labs that one trip of the district can visit, nearest first."""
    distances = np.linalg.norm(network.lab_xyz[list(labs)] - network.hq_xyz[district], axis=1)
    fits, members = network.reachable[district].copy(), []
    for position in np.argsort(distances, kind="stable"):
        if fits[labs[position]]:
            members.append(labs[position])
            fits &= network.near[labs[position]]
    return within_most_stops(network, members)


def within_most_stops(network: Network, labs: Iterable[int]) -> Cluster:
    """The roomiest, if they are too many for one trip."""
    return tuple(sorted(sorted(labs, key=lambda lab: -network.free[lab])[: network.most_stops]))


def covering_cliques(network: Network) -> list[Cluster]:
    """All maximal cliques where the budget allows; elsewhere enough to hold every lab."""
    cliques: list[Cluster] = []
    grown = None
    for component in components(network):
        if maximal := maximal_cliques(network, component):
            cliques += maximal
            continue
        grown = grown_cliques(network, len(network.labs)) if grown is None else grown
        cliques += sorted({without_padding(grown[lab]) for lab in component})
    return cliques
