"""Each method as a worker of a search."""

import random
from collections.abc import Callable
from contextlib import suppress

from swabs_xl.solver import scip
from swabs_xl.solver.graph.network import Cluster
from swabs_xl.solver.hackathon.cluster_model import ClusterModel, nearest_offers
from swabs_xl.solver.hackathon.clusters import (
    graph_clusters,
    greedy_selection,
    grid_clusters,
    random_cover,
)
from swabs_xl.solver.search import Search


def cliques(search: Search) -> None:
    _solve_thinned(search, graph_clusters)


def grid(search: Search) -> None:
    _solve_thinned(search, grid_clusters)


def _solve_thinned(search: Search, clusters_of: Callable[[Search], list[Cluster]]) -> None:
    network, dice = search.network, random.Random(search.settings.seed)
    with suppress(scip.OutOfTimeError):
        selected = greedy_selection(network, clusters_of(search))
        covers = {}
        for district, clusters in nearest_offers(network, selected).items():
            scip.stop_if_over(search)
            covers[district] = random_cover(clusters, dice)
        ClusterModel(search, covers).solve()
