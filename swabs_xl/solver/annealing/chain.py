"""One plan that changes at random, at a given heat."""

import hashlib
import math
import random
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np

from swabs_xl.solver import work
from swabs_xl.solver.annealing.atlas import Atlas, new_atlas, ranked_targets
from swabs_xl.solver.annealing.moves import ANY_MOVE, draft_trial
from swabs_xl.solver.annealing.state import Fleet, Graph, without_trips
from swabs_xl.solver.annealing.trial import try_drafts
from swabs_xl.solver.compiling import Array, entry
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.tuning import CHANCE_OF_ANOTHER_MOVE

Span = tuple[float, float]

TRUE_PRICES = (1e300, 1e300)


def _compiled_walk() -> Callable[..., object]:
    # numba's cache watches only this file and the closure, not the functions that it calls.
    sources = b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py"))))
    version = int.from_bytes(hashlib.sha256(sources).digest()[:7])

    def walk(
        graph: Graph,
        fleet: Fleet,
        atlas: Atlas,
        kinds: Array,
        moves: int,
        heat: Span,
        steepest: Span,
        another: float,
        seed: int,
    ) -> int:
        random.seed(seed)
        # Move -1 adopts what is drafted already. A second call would be compiled all over again.
        for move in range(-1, moves):
            allowance = math.inf
            if move >= 0:
                share = move / moves
                if move % 64 == 0:
                    cap = steepest[0] * (steepest[1] / steepest[0]) ** share
                    for level in range(len(graph.levels)):
                        graph.levels[level].step = min(graph.levels[level].true_step, cap)
                draft_trial(fleet, atlas, graph.edges, kinds, another)
                allowance = -(heat[0] + (heat[1] - heat[0]) * share) * math.log(1 - random.random())
            if fleet.scalars[0].drafts:
                try_drafts(graph, fleet, allowance)
        return version

    return entry(walk)


_walk = _compiled_walk()


class Chain:
    """Needs a network in which some district can reach some lab."""

    def __init__(
        self, network: Network, seed: int, spend: Callable[[float], None] = lambda _: None
    ) -> None:
        self._network, self._spend = network, spend
        self._atlas = new_atlas(network)
        self._graph, self._fleet = without_trips(network, self._atlas)
        self._handicapped = False
        self._home = network.home.tolist()
        self._seeds = np.random.default_rng(seed)

    @property
    def transport(self) -> float:
        return float(self._fleet.slots["price"][self._fleet.districts["slot"]].sum())

    @property
    def excess(self) -> float:
        """The plan's cost above the loose bound."""
        levels = self._graph.levels
        return self.transport + float(levels["true_step"] @ (levels["loss"] + levels["stranded"]))

    @property
    def trips(self) -> Trips:
        slots = self._fleet.districts["slot"]
        rows = zip(self._fleet.stops[slots], self._fleet.slots["size"][slots].tolist(), strict=True)
        return {d: tuple(sorted(row[:size].tolist())) for d, (row, size) in enumerate(rows) if size}

    def adopt(self, trips: Trips) -> None:
        """The trips must be valid, with room for their batches."""
        fleet = self._fleet
        self._write(trips, fleet.districts["slot"] ^ 1)
        fleet.drafts[:] = range(len(fleet.drafts))
        fleet.scalars["drafts"] = len(fleet.drafts)
        self.walk(ANY_MOVE, 0, (0, 0))

    def set_handicap(self, handicap: Array | None) -> None:
        """While there is one, `excess` includes it."""
        if self._handicapped or handicap is not None:
            self._handicapped = handicap is not None
            self._fleet.handicap[:] = 0 if handicap is None else handicap
            self.adopt(self.trips)

    def aim(self, handicap: Array) -> None:
        """Moves then seldom try the trips that have much of it."""
        self._atlas.targets[:] = ranked_targets(self._network, self._atlas.hosts, handicap)
        self._spend(work.of_aiming(self._network))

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

    def walk(self, kinds: Array, moves: int, heat: Span, steepest: Span = TRUE_PRICES) -> None:
        """Each span runs from the first move to the last.

        No step from one price to the next counts for more than `steepest`.
        """
        spans = [(float(first), float(last)) for first, last in (heat, steepest)]
        another, seed = CHANCE_OF_ANOTHER_MOVE, int(self._seeds.integers(2**31))
        _walk(self._graph, self._fleet, self._atlas, kinds, int(moves), *spans, another, seed)
        counts, steps = self._graph.scalars, self._fleet.roads.steps
        self._spend(work.of_walk(moves, *counts[["visits", "priced"]].item(), *steps.tolist()))
        counts["visits"] = counts["priced"] = steps[:] = 0
