"""The clusterability graph: labs, joined where they may share a trip."""

from itertools import islice

import networkx as nx
import numpy as np

from swabs_xl.solver.network import Cluster, Network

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
    near = network.near[np.ix_(labs, labs)]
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


def grown_clique(network: Network, seed: int) -> Cluster:
    """A maximal clique around one lab, nearest labs first."""
    candidates = network.near[seed] & network.can_host
    others = np.flatnonzero(candidates)
    distances = np.linalg.norm(network.lab_xyz[others] - network.lab_xyz[seed], axis=1)
    members = []
    for lab in others[np.argsort(distances, kind="stable")].tolist():
        if candidates[lab]:
            members.append(lab)
            candidates &= network.near[lab]
    return tuple(sorted(members))


def covering_cliques(network: Network, component: Cluster) -> list[Cluster]:
    """All maximal cliques if the budget allows; otherwise enough to hold every lab."""
    return maximal_cliques(network, component) or sorted(
        {grown_clique(network, lab) for lab in component}
    )
