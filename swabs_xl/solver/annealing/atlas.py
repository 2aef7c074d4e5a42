"""What moves choose from. It never changes."""

from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import chords_km
from swabs_xl.solver.cliques import grown_cliques
from swabs_xl.solver.compiling import Array
from swabs_xl.solver.network import Network

MOST_STOPS = 256
_MOST_NEIGHBOURS = 1000
_STRANGERS = 12


class Atlas(NamedTuple):
    reachable: Array
    near: Array
    cliques: Array  # by lab, nearest first
    strangers: Array  # by lab: labs of other districts that may share its trip, or -1
    hosts: Array  # labs that can host a trip, by district; bridges, which have strangers, first
    neighbours: Array  # by district, nearest first
    targets: Array  # likewise, but only districts with hosts, and usual ones early


def new_atlas(network: Network) -> Atlas:
    strangers = _strangers(network)
    hosts = np.flatnonzero(network.can_host)
    hosts = hosts[np.lexsort((strangers[hosts, 0] < 0, network.home[hosts]))]
    homes, firsts = np.unique(network.home[hosts], return_index=True)
    to_labs = chords_km(network.hq_xyz, network.lab_xyz[hosts])
    to_labs[~network.reachable[:, hosts]] = np.inf
    to_homes = np.minimum.reduceat(to_labs, firsts, axis=1)
    rules = network.rules
    to_homes += rules.change_cost / max(1, rules.transport_cost) * network.pays_change[:, homes]
    between = chords_km(network.hq_xyz, network.hq_xyz)
    np.fill_diagonal(between, np.inf)
    return Atlas(
        reachable=np.ascontiguousarray(network.reachable),
        near=np.ascontiguousarray(network.near),
        cliques=grown_cliques(network, MOST_STOPS),
        strangers=strangers,
        hosts=hosts,
        neighbours=np.argsort(between)[:, :-1][:, :_MOST_NEIGHBOURS].astype("i4", order="C"),
        targets=homes[np.argsort(to_homes)[:, :_MOST_NEIGHBOURS]].astype("i4", order="C"),
    )


def _strangers(network: Network) -> Array:
    strangers = np.full((len(network.labs), _STRANGERS), -1, "i4")
    for lab in np.flatnonzero(network.can_host):
        elsewhere = network.can_host & (network.home != network.home[lab])
        others = np.flatnonzero(network.near[lab] & elsewhere)
        if len(others):
            strangers[lab] = others[np.arange(_STRANGERS) * len(others) // _STRANGERS]
    return strangers
