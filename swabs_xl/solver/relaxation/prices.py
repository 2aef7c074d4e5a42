"""The least that a family of trips can cost, by `domain/trips.py`."""

from collections.abc import Sequence

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.domain.routing import shortest_order
from swabs_xl.solver.graph.network import Cluster, Flags, Ints, Network

# No second derivative of a point on the ellipsoid, by latitude or longitude, is longer.
_WIDEST_RADIUS_KM = 6400.0
_DIRECTIONS_TRIED = 4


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


def least_km(
    network: Network, districts: Ints, labs: Cluster, allowed: Flags, required: Cluster = ()
) -> Floats:
    """For each district, at most the trip to any of its allowed labs that include the required.

    A geodesic is no shorter than its shadow on a straight line, and the shadow of a mean is the
    mean of the shadows. So any direction gives a bound; the loop only looks for a good one.
    """
    offsets = network.lab_xyz[list(labs)] - network.hq_xyz[districts, None]
    forced = np.isin(labs, required)
    aim = _mean(offsets, allowed)
    best = np.zeros(len(districts))
    for _ in range(_DIRECTIONS_TRIED if len(labs) > 1 else 1):
        direction = aim / np.maximum(np.linalg.norm(aim, axis=1, keepdims=True), 1e-9)
        shadows = np.where(allowed, np.einsum("dlx,dx->dl", offsets, direction), np.inf)
        nearest = _mean(offsets, _least_mean(shadows, forced))
        best = np.maximum(best, (nearest * direction).sum(axis=1))
        way = nearest - aim
        share = -(aim * way).sum(axis=1) / np.maximum((way * way).sum(axis=1), 1e-9)
        aim += np.clip(share, 0, 1)[:, None] * way
    # The rules average latitudes and longitudes, which is not quite the mean in space.
    spread = np.ptp(np.radians(network.lab_points[list(labs)]), axis=0).sum() / 2
    least: Floats = np.maximum(0, best - _WIDEST_RADIUS_KM * spread**2 / 2 - 1e-9)
    return least


def _least_mean(shadows: Floats, forced: Flags) -> Flags:
    """In each row, the entries with the least mean: the forced ones, then the smallest."""
    if not forced.any():
        smallest: Flags = shadows == shadows.min(axis=1, keepdims=True)
        return smallest
    order = np.argsort(np.where(forced, -np.inf, shadows), axis=1)
    means = np.take_along_axis(shadows, order, 1).cumsum(axis=1) / np.arange(1, len(forced) + 1)
    means[:, : forced.sum() - 1] = np.inf
    chosen: Flags = order.argsort(axis=1) <= means.argmin(axis=1)[:, None]
    return chosen


def _mean(offsets: Floats, chosen: Flags) -> Floats:
    mean: Floats = np.einsum("dlx,dl->dx", offsets, chosen / chosen.sum(axis=1, keepdims=True))
    return mean


def least_legs(network: Network, places: Ints, labs: Cluster) -> Floats:
    """By place and lab. A leg that is not listed is no shorter than its chord allows."""
    km = network.rules.road_factor * chords_km(
        network.place_xyz[places], network.lab_xyz[list(labs)]
    )
    column = {lab: position for position, lab in enumerate(labs)}
    for row, place in enumerate(places.tolist()):
        listed = network.roads[place]
        for lab in listed.keys() & column.keys():
            km[row, column[lab]] = listed[lab]
    return km


def least_route_km(
    network: Network, district: int, labs: Cluster, groups: Sequence[Cluster]
) -> float:
    """At most any route that stays among the labs, and stops in each of the groups.

    Such a route reaches the groups in some order, and between two of them it is no shorter than
    the shortest way from any lab of the one to any lab of the other.
    """
    places = len(network.districts) + np.array(labs)
    members = [np.isin(labs, group) for group in groups]
    # Without listed legs, no detour is shorter than the direct leg.
    detours = (
        least_legs(network, places, labs)
        if any(network.roads[p] for p in (district, *places))
        else None
    )

    def to_groups(starts: Ints) -> tuple[float, ...]:
        km = least_legs(network, starts, labs).min(axis=0)
        for _ in labs if detours is not None else ():
            before, km = km, np.minimum(km, (km[:, None] + detours).min(axis=0))
            if (km == before).all():
                break
        return tuple(float(km[member].min()) for member in members)

    onward = to_groups(np.array([district]))
    legs, total = tuple(to_groups(places[member]) for member in members), 0.0
    for group in shortest_order(onward, legs):
        total, onward = total + onward[group], legs[group]
    return total
