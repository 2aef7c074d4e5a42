"""Price levels, which turn the cost of given trips into a few maximum flows.

A sample's price depends only on where it ends. So beyond the cheapest price, a plan pays each
step up to the next price once for every sample that finds no place below that step. Each
level costs a flow, so where labs have many prices, near ones share a band, and the sum is rough.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from swabs_xl.solver.graph.network import Ints, Network


@dataclass(frozen=True)
class Level:
    """The room that costs at most `price`."""

    price: float
    step: float  # up to the next price
    free: Ints  # by lab
    surplus: Ints  # by district: samples less its own room, overload included


def price_levels(network: Network, most_bands: int) -> list[Level]:
    """Cheapest first. Room that is no cheaper than the top price is never needed."""
    levels = []
    for band, next_band in pairwise(_bands(network, most_bands)):
        price, free = band.highest, network.free_up_to(band.highest)
        room = [
            sum(r.room for r in segments if r.price <= price) for segments in network.cost_segments
        ]
        surplus = network.samples - np.array(room, np.int64)
        levels.append(Level(price, next_band.mean - band.mean, free, surplus))
    return levels


def count_prices(network: Network) -> int:
    return len(_room_by_price(network))


class _Band(NamedTuple):
    highest: float
    mean: float
    room: int


def _room_by_price(network: Network) -> Counter[float]:
    room = Counter({network.top_price: 0})
    for segment in chain.from_iterable(network.cost_segments):
        if segment.room:
            room[min(segment.price, network.top_price)] += segment.room
    return room


def _bands(network: Network, most: int) -> list[_Band]:
    """By Ward's method: those two neighbours merge whose prices differ least, weighted by room."""
    bands = [_Band(price, price, room) for price, room in sorted(_room_by_price(network).items())]
    while len(bands) > most:
        _, means, rooms = np.array(bands[:-1], float).T  # the top price stays as it is
        at = int(np.argmin(np.diff(means) ** 2 / (1 / rooms[1:] + 1 / rooms[:-1])))
        low, high = bands[at : at + 2]
        mean = (low.mean * low.room + high.mean * high.room) / (low.room + high.room)
        bands[at : at + 2] = [_Band(high.highest, mean, low.room + high.room)]
    return bands
