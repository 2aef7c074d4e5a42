"""One plan that changes at random, at a given temperature."""

import math
import random
from collections.abc import Callable

import networkx as nx
import numpy as np

from swabs_xl.solver import work
from swabs_xl.solver.annealing.moves import ANY_MOVE, draft_trial
from swabs_xl.solver.annealing.neighbour_lists import (
    NeighbourLists,
    new_neighbour_lists,
    ranked_targets,
)
from swabs_xl.solver.annealing.state import Graph, Solution, without_trips
from swabs_xl.solver.annealing.trial import try_drafts
from swabs_xl.solver.compiling import Array, entry
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.tuning import CHANCE_OF_ANOTHER_MOVE

Span = tuple[float, float]

TRUE_PRICES = (1e300, 1e300)


@entry
def _walk(
    graph: Graph,
    solution: Solution,
    lists: NeighbourLists,
    kinds: Array,
    moves: int,
    temperature: Span,
    price_caps: Span,
    another: float,
    seed: int,
) -> None:
    random.seed(seed)
    # Move -1 adopts what is drafted already. A second call would be compiled all over again.
    for move in range(-1, moves):
        allowance = math.inf
        if move >= 0:
            share = move / moves
            if move % 64 == 0:
                cap = price_caps[0] * (price_caps[1] / price_caps[0]) ** share
                for level in range(len(graph.levels)):
                    graph.levels[level].step = min(graph.levels[level].true_step, cap)
            draft_trial(solution, lists, graph.edges, kinds, another)
            allowance = -(temperature[0] + (temperature[1] - temperature[0]) * share) * math.log(
                1 - random.random()
            )
        if solution.scalars[0].drafts:
            try_drafts(graph, solution, allowance)


class Chain:
    """Needs a network in which some district can reach some lab."""

    def __init__(
        self, network: Network, seed: int, spend: Callable[[float], None] = lambda _: None
    ) -> None:
        self._network, self._spend = network, spend
        self._lists = new_neighbour_lists(network)
        self._graph, self._solution = without_trips(network, self._lists)
        self._is_guided = False
        self._home = network.home.tolist()
        self._seeds = np.random.default_rng(seed)

    @property
    def transport(self) -> float:
        return float(self._solution.slots["price"][self._solution.districts["slot"]].sum())

    @property
    def excess(self) -> float:
        """The plan's cost above the loose bound."""
        levels = self._graph.levels
        return self.transport + float(levels["true_step"] @ (levels["loss"] + levels["stranded"]))

    @property
    def trips(self) -> Trips:
        slots = self._solution.districts["slot"]
        rows = zip(
            self._solution.stops[slots], self._solution.slots["size"][slots].tolist(), strict=True
        )
        return {d: tuple(sorted(row[:size].tolist())) for d, (row, size) in enumerate(rows) if size}

    def adopt(self, trips: Trips) -> None:
        """The trips must be valid, with room for their batches."""
        solution = self._solution
        self._write(trips, solution.districts["slot"] ^ 1)
        solution.drafts[:] = range(len(solution.drafts))
        solution.scalars["drafts"] = len(solution.drafts)
        self.walk(ANY_MOVE, 0, (0, 0))

    def set_guiding_penalty(self, guiding_penalty: Array | None) -> None:
        """While there is one, `excess` includes it."""
        if self._is_guided or guiding_penalty is not None:
            self._is_guided = guiding_penalty is not None
            self._solution.guiding_penalty[:] = 0 if guiding_penalty is None else guiding_penalty
            self.adopt(self.trips)

    def aim(self, guiding_penalty: Array) -> None:
        """Moves then seldom try the trips that have much of it."""
        self._lists.targets[:] = ranked_targets(self._network, self._lists.hosts, guiding_penalty)
        self._spend(work.of_aiming(self._network))

    def borrow_from(self, donors: list[Trips]) -> None:
        count = len(self._solution.districts)
        for number, trips in enumerate(donors):
            self._write(trips, (2 + number) * count + np.arange(count))
            links = nx.empty_graph(self._seeds.permutation(count).tolist())
            links.add_edges_from((d, self._home[lab]) for d, labs in trips.items() for lab in labs)
            self._solution.relay_order[number] = list(nx.dfs_preorder_nodes(links))
        self._solution.scalars["donors"] = len(donors)

    def _write(self, trips: Trips, slots: Array) -> None:
        solution = self._solution
        for district, slot in enumerate(slots.tolist()):
            cluster = trips.get(district, ())[: solution.stops.shape[1]]
            solution.slots["size"][slot] = len(cluster)
            solution.stops[slot, : len(cluster)] = cluster

    def walk(
        self, kinds: Array, moves: int, temperature: Span, price_caps: Span = TRUE_PRICES
    ) -> None:
        """Each span runs from the first move to the last.

        No step from one price to the next counts for more than `price_caps`.
        """
        spans = [(float(first), float(last)) for first, last in (temperature, price_caps)]
        another, seed = CHANCE_OF_ANOTHER_MOVE, int(self._seeds.integers(2**31))
        _walk(
            self._graph,
            self._solution,
            self._lists,
            kinds,
            int(moves),
            spans[0],
            spans[1],
            another,
            seed,
        )
        counts, steps = self._graph.scalars, self._solution.roads.steps
        self._spend(work.of_walk(moves, *counts[["visits", "priced"]].item(), *steps.tolist()))
        counts["visits"] = counts["priced"] = steps[:] = 0
