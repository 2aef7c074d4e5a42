"""Price levels, which turn the cost of given trips into a few maximum flows.

A sample's price depends only on where it ends. So beyond the cheapest price, a plan pays each
step up to the next price once for every sample that finds no place below that step.
"""

from dataclasses import dataclass

import numpy as np

from swabs_xl.solver.network import Ints, Network


@dataclass(frozen=True)
class Level:
    """The room that costs at most `price`."""

    price: float
    step: float  # up to the next price
    free: Ints  # by lab
    surplus: Ints  # by district: samples less its own room, overload included


def price_levels(network: Network) -> list[Level]:
    """Cheapest first. Room that is no cheaper than backlog is never needed."""
    rules = network.rules
    overload_price = network.price + rules.overload_penalty
    on_offer = {*network.price[network.free > 0], *overload_price[network.overload_room > 0]}
    prices = sorted(float(price) for price in on_offer if price < rules.backlog_penalty)
    levels = []
    for price, next_price in zip(prices, [*prices[1:], rules.backlog_penalty], strict=False):
        free = network.free * (network.price <= price)
        surplus = network.samples.copy()
        np.subtract.at(surplus, network.home, free)
        np.subtract.at(surplus, network.home, network.overload_room * (overload_price <= price))
        levels.append(Level(price, next_price - price, free, surplus))
    return levels
