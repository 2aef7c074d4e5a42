"""Room that a relaxation need not tell apart."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from swabs_xl.solver.graph.network import Cluster, Ints, Network
from swabs_xl.solver.proof.offers import Offer


class Tier(NamedTuple):
    """All of a district's room at one price."""

    price: float
    room: int
    shared: bool  # open to other districts' samples


def tiers(network: Network, district: int) -> list[Tier]:
    rooms: dict[tuple[float, bool], int] = defaultdict(int)
    for rung in network.ladders[district]:
        rooms[rung.price, rung.shared] += rung.room
    return [Tier(price, room, shared) for (price, shared), room in rooms.items() if room]


def lab_groups(network: Network, clusters: Iterable[tuple[Cluster, Cluster]]) -> list[int]:
    """For each lab, the first one of the same district, price and clusters, with those required."""
    marks: list[list[float]] = [[network.home[j], network.price[j]] for j in network.labs]
    for position, (labs, required) in enumerate(clusters):
        for lab in labs:
            marks[lab].append(position)
        for lab in required:
            marks[lab].append(-1 - lab)
    firsts: dict[tuple[float, ...], int] = {}
    return [firsts.setdefault(tuple(marks[lab]), lab) for lab in network.labs]


def group_room(network: Network, group_of: Sequence[int]) -> Ints:
    """By bay. Those of a group's first lab stand for the whole group's."""
    bays = np.r_[group_of, np.add(group_of, len(group_of))]
    return np.bincount(bays, network.bay_room, len(bays)).astype(np.int64)


def most_carried(network: Network, offer: Offer) -> int:
    room = np.sort(network.free[list(offer.labs)])[-network.most_stops :].sum()
    return int(min(network.samples[offer.district], room))
