"""How short a route through some of a set of labs can be, whatever the legs' lengths."""

from collections.abc import Sequence

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.domain.routing import shortest_order
from swabs_xl.solver.graph.network import Cluster, Ints, Network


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
