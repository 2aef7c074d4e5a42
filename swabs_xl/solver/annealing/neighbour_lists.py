"""What moves choose from."""

from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import chords_km
from swabs_xl.solver.compiling import Array
from swabs_xl.solver.graph.cliques import grown_cliques
from swabs_xl.solver.graph.network import Network

MOST_STOPS = 256
_MOST_NEIGHBOURS = 200
_STRANGERS = 12


class NeighbourLists(NamedTuple):
    reachable: Array
    near: Array  # by lab, a bit for each lab
    cliques: Array  # by lab, nearest first
    strangers: Array  # by lab: labs of other districts that may share its trip, or -1
    hosts: Array  # labs that can host a trip, by district; bridges, which have strangers, first
    neighbours: Array  # by district, nearest first
    targets: Array  # likewise, but only districts with hosts, and usual ones early


def new_neighbour_lists(network: Network) -> NeighbourLists:
    strangers = _strangers(network)
    hosts = np.flatnonzero(network.can_host)
    hosts = hosts[np.lexsort((strangers[hosts, 0] < 0, network.home[hosts]))]
    return NeighbourLists(
        reachable=np.ascontiguousarray(network.reachable),
        near=network.near.bits,
        cliques=grown_cliques(network, MOST_STOPS),
        strangers=strangers,
        hosts=hosts,
        neighbours=np.concatenate([_neighbours(network, some) for some in _slices(network)]),
        targets=ranked_targets(network, hosts),
    )


def ranked_targets(network: Network, hosts: Array, guiding_penalty: Array | None = None) -> Array:
    """A guiding penalty, in money by sending and receiving district, puts a target later."""
    return np.concatenate(
        [_targets(network, some, hosts, guiding_penalty) for some in _slices(network)]
    )


def _slices(network: Network) -> list[Array]:
    """Of the districts, to keep memory small."""
    return np.array_split(np.arange(len(network.districts)), len(network.districts) // 64 + 1)


def _neighbours(network: Network, districts: Array) -> Array:
    between = chords_km(network.hq_xyz[districts], network.hq_xyz)
    between[np.arange(len(districts)), districts] = np.inf
    return _nearest_first(between, len(network.districts) - 1)


def _targets(
    network: Network, districts: Array, hosts: Array, guiding_penalty: Array | None
) -> Array:
    rules, (homes, firsts) = network.rules, np.unique(network.home[hosts], return_index=True)
    to_labs = chords_km(network.hq_xyz[districts], network.lab_xyz[hosts])
    to_labs[~network.reachable[districts][:, hosts]] = np.inf
    km = np.minimum.reduceat(to_labs, firsts, axis=1)
    money = rules.change_cost * network.pays_change[districts]
    money = money if guiding_penalty is None else money + guiding_penalty[districts]
    km += money[:, homes] / max(1, rules.transport_cost)
    return np.ascontiguousarray(homes[_nearest_first(km, len(homes))], "i4")


def _nearest_first(km: Array, count: int) -> Array:
    count = min(count, _MOST_NEIGHBOURS)
    nearest = np.argpartition(km, count - 1)[:, :count]
    order = np.argsort(np.take_along_axis(km, nearest, 1))
    return np.ascontiguousarray(np.take_along_axis(nearest, order, 1), "i4")


def _strangers(network: Network) -> Array:
    strangers = np.full((len(network.labs), _STRANGERS), -1, "i4")
    for lab in np.flatnonzero(network.can_host):
        others = np.flatnonzero(network.near[lab])
        others = others[network.can_host[others] & (network.home[others] != network.home[lab])]
        if len(others):
            strangers[lab] = others[np.arange(_STRANGERS) * len(others) // _STRANGERS]
    return strangers
