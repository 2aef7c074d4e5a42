"""Fewer clusters, so that the model stays small (2.4.4)."""

import random
from collections import Counter
from collections.abc import Iterable

from swabs_xl.solver.graph.network import Cluster, Network

_MOST_CLUSTERS_OF_A_LAB = 8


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
