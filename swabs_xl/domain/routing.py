"""The shortest way through a few stops. Legs may be one-way, and a detour may be shorter."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from swabs_xl.domain.problem import MOST_STOPS_LIMIT

Legs = tuple[tuple[float, ...], ...]  # km, from stop to stop
Order = tuple[int, ...]


def shortest_order(first_legs: Sequence[float], legs: Legs) -> Order:
    """From the start through every stop, ending at the last. Exact for any valid trip."""
    if not 2 <= len(legs) <= MOST_STOPS_LIMIT:
        return tuple(range(len(legs)))
    return min(_shortest_from_each(legs), key=lambda way: first_legs[way[1][0]] + way[0])[1]


@lru_cache(maxsize=20_000)
def _shortest_from_each(legs: Legs) -> list[tuple[float, Order]]:
    """Held and Karp's method. A set of stops is a number with a bit for each."""
    table, bits = np.array(legs), 1 << np.arange(len(legs))
    sets = np.arange(2 * bits[-1])
    holds = (sets[:, None] & bits) > 0
    # By set and first stop: the shortest way through the set.
    km = np.where(sets[:, None] == bits, 0.0, np.inf)
    sizes = holds.sum(axis=1)
    for size in range(2, len(legs) + 1):
        whole, first = np.nonzero(holds & (sizes == size)[:, None])
        km[whole, first] = (table[first] + km[whole ^ bits[first]]).min(axis=1)
    ways = []
    for start in range(len(legs)):
        order, left = [start], sets[-1]
        while left := left ^ bits[order[-1]]:
            order.append(int((table[order[-1]] + km[left]).argmin()))
        ways.append((float(km[-1, start]), tuple(order)))
    return ways
