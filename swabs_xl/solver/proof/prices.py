"""The least that a family of trips can cost, by `domain/trips.py`."""

from collections.abc import Sequence

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver.graph.network import Cluster, Flags, Ints, Network
from swabs_xl.solver.proof.distances import least_km
from swabs_xl.solver.proof.routes import least_legs, least_route_km


def least_prices(network: Network, districts: Ints, labs: Cluster, allowed: Flags) -> Floats:
    """For each district, of any trip to its allowed labs."""
    rules = network.rules
    pays = network.pays_change[np.ix_(districts, network.home[list(labs)])]
    first_stop = np.where(allowed, rules.change_cost * pays, np.inf)
    if rules.by_route:
        km = least_legs(network, districts, labs)
    else:
        km = least_km(network, districts, labs, allowed)[:, None]
    prices: Floats = (first_stop + rules.transport_cost * km).min(axis=1)
    return prices


def least_price(network: Network, district: int, labs: Cluster, groups: Sequence[Cluster]) -> float:
    """Of the district's trips among the labs that stop in each of the groups."""
    rules, sender, allowed = network.rules, np.array([district]), np.ones((1, len(labs)), bool)
    if not groups:
        return float(least_prices(network, sender, labs, allowed)[0])
    if rules.by_route:
        km = least_route_km(network, district, labs, groups)
    else:
        required = tuple(group[0] for group in groups if len(group) == 1)
        km = least_km(network, sender, labs, allowed, required)[0]
    changes, counted = 0, set[int]()
    for homes in (set(network.home[list(group)].tolist()) for group in groups):
        if homes.isdisjoint(counted) and network.pays_change[district, list(homes)].all():
            changes, counted = changes + 1, counted | homes
    return rules.transport_cost * km + rules.change_cost * changes
