"""Room that a relaxation need not tell apart."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from swabs_xl.solver.graph.network import Cluster, Ints, Network


class Tier(NamedTuple):
    """All of a district's room at one price."""

    district: int
    price: float
    shared: bool  # open to other districts' samples


def tiers(network: Network) -> dict[Tier, int]:
    """With the room of each."""
    rooms: dict[Tier, int] = defaultdict(int)
    for district, ladder in enumerate(network.ladders):
        for rung in ladder:
            rooms[Tier(district, rung.price, rung.shared)] += rung.room
    return {tier: room for tier, room in rooms.items() if room}


def pools(network: Network, clusters: Iterable[Cluster]) -> Ints:
    """For each bay, the like one of the first lab with the same district, price and clusters."""
    marks: list[list[float]] = [[network.home[j], network.price[j]] for j in network.labs]
    for position, labs in enumerate(clusters):
        for lab in labs:
            marks[lab].append(position)
    firsts: dict[tuple[float, ...], int] = {}
    labs_pool = np.array([firsts.setdefault(tuple(marks[lab]), lab) for lab in network.labs])
    return np.concatenate([labs_pool, labs_pool + len(marks)])
