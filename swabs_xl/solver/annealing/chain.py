"""One plan that changes at random, at a given heat."""

import hashlib
import math
import random
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np

from swabs_xl.solver.annealing.atlas import Atlas, new_atlas
from swabs_xl.solver.annealing.drafts import below, pick_near
from swabs_xl.solver.annealing.moves import ANY_MOVE, draft_move
from swabs_xl.solver.annealing.state import Fleet, Graph, without_trips
from swabs_xl.solver.annealing.trial import try_drafts
from swabs_xl.solver.compiling import Array, entry
from swabs_xl.solver.network import Network, Trips

_CHANCE_OF_ANOTHER_MOVE = 0.15


def _compiled_walk() -> Callable[[Graph, Fleet, Atlas, Array, int, float, int], object]:
    # numba's cache watches only this file and the closure, not the functions that it calls.
    sources = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))
    version = int.from_bytes(hashlib.sha256(sources).digest()[:7])

    def walk(
        graph: Graph, fleet: Fleet, atlas: Atlas, kinds: Array, moves: int, heat: float, seed: int
    ) -> int:
        random.seed(seed)
        try_drafts(graph, fleet, math.inf)
        for _ in range(moves):
            district = below(len(fleet.districts))
            while True:
                draft_move(fleet, atlas, graph.edges, kinds[below(len(kinds))], district)
                if random.random() > _CHANCE_OF_ANOTHER_MOVE:
                    break
                district = pick_near(atlas.neighbours, district)
            try_drafts(graph, fleet, -heat * math.log(1 - random.random()))
        return version

    return entry(walk)


_walk = _compiled_walk()


class Chain:
    """Needs a network in which some district can reach some lab."""

    def __init__(self, network: Network, seed: int) -> None:
        self._atlas = new_atlas(network)
        self._graph, self._fleet = without_trips(network, self._atlas)
        self._steps = self._graph.levels["step"].copy()
        self._home = network.home.tolist()
        self._seeds = np.random.default_rng(seed)

    @property
    def transport(self) -> float:
        return float(self._fleet.slots["price"][self._fleet.districts["slot"]].sum())

    @property
    def excess(self) -> float:
        """The plan's cost above the loose bound."""
        levels = self._graph.levels
        return self.transport + float(self._steps @ (levels["loss"] + levels["stranded"]))

    @property
    def trips(self) -> Trips:
        fleet = self._fleet
        return {
            district: tuple(sorted(fleet.stops[slot, :size].tolist()))
            for district, slot in enumerate(fleet.districts["slot"].tolist())
            if (size := fleet.slots["size"][slot])
        }

    def adopt(self, trips: Trips) -> None:
        """The trips must be valid, with room for their batches."""
        fleet = self._fleet
        self._write(trips, fleet.districts["slot"] ^ 1)
        fleet.drafts[:] = range(len(fleet.drafts))
        fleet.scalars["drafts"] = len(fleet.drafts)
        self.walk(ANY_MOVE, 0, 0)

    def set_handicap(self, handicap: Array | float) -> None:
        """While there is one, `excess` includes it."""
        self._fleet.handicap[:] = handicap
        self.adopt(self.trips)

    def borrow_from(self, donors: list[Trips]) -> None:
        count = len(self._fleet.districts)
        for number, trips in enumerate(donors):
            self._write(trips, (2 + number) * count + np.arange(count))
            links = nx.empty_graph(self._seeds.permutation(count).tolist())
            links.add_edges_from((d, self._home[lab]) for d, labs in trips.items() for lab in labs)
            self._fleet.relay_order[number] = list(nx.dfs_preorder_nodes(links))
        self._fleet.scalars["donors"] = len(donors)

    def _write(self, trips: Trips, slots: Array) -> None:
        fleet = self._fleet
        for district, slot in enumerate(slots.tolist()):
            cluster = trips.get(district, ())[: fleet.stops.shape[1]]
            fleet.slots["size"][slot] = len(cluster)
            fleet.stops[slot, : len(cluster)] = cluster

    def walk(self, kinds: Array, moves: int, heat: float, steepest: float = math.inf) -> None:
        """No step from one price to the next counts for more than `steepest`."""
        self._graph.levels["step"] = np.minimum(self._steps, steepest)
        seed = int(self._seeds.integers(2**31))
        _walk(self._graph, self._fleet, self._atlas, kinds, int(moves), float(heat), seed)
