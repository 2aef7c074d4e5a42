"""Price levels, which turn the cost of given trips into a few maximum flows.

A sample's price depends only on where it ends. So beyond the cheapest price, a plan pays each
step up to the next price once for every sample that finds no place below that step.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from swabs_xl.solver.graph.network import Ints, Network


@dataclass(frozen=True)
class Level:
    """The room that costs at most `price`."""

    price: float
    step: float  # up to the next price
    free: Ints  # by lab
    surplus: Ints  # by district: samples less its own room, overload included


def price_levels(network: Network) -> list[Level]:
    """Cheapest first. Room that is no cheaper than the top price is never needed."""
    on_offer = (
        segment.price for segments in network.cost_segments for segment in segments if segment.room
    )
    levels = []
    for price, step in price_steps(network, on_offer):
        free = network.free_up_to(price)
        room = [
            sum(r.room for r in segments if r.price <= price) for segments in network.cost_segments
        ]
        levels.append(Level(price, step, free, network.samples - np.array(room, np.int64)))
    return levels


def price_steps(network: Network, prices: Iterable[float]) -> list[tuple[float, float]]:
    """Each price below the top one, with the step up to the next."""
    rising = sorted({min(price, network.top_price) for price in prices} | {network.top_price})
    return [(price, next_price - price) for price, next_price in pairwise(rising)]
