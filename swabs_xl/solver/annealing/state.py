"""The arrays that the compiled loops work on.

Samples flow district -> its trip -> a lab -> the lab's district, where they push out that
district's own. Nodes are numbered districts first, then trips, then labs. Edges come in pairs:
`edge ^ 1` is the way back. Each node's edges form a ring, headed by the entry with the node's own
number, and that entry's `room` is the node's surplus.

A district has two slots for its trip, `2 * district` and the next: the current one and a draft.
Further slots hold the donors: good plans from which moves borrow.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from swabs_xl.solver import tuning
from swabs_xl.solver.annealing.neighbour_lists import MOST_STOPS, NeighbourLists
from swabs_xl.solver.annealing.routes import Roads, new_roads
from swabs_xl.solver.compiling import Array, record
from swabs_xl.solver.graph.levels import price_levels
from swabs_xl.solver.graph.network import Network

MOST_DONORS = 32
_CHANGE_LOG = 4096
_TIE_BREAK = 0.001  # rupees a stop, so that of two equal plans the one with fewer stops wins

_EDGE = np.dtype([("to", "u4"), ("next", "u4"), ("previous", "u4")])
_NODE = record("seen via")
_DISTRICT = record("samples slot drafted first_host hosts bridges", "x y z latitude longitude")
_LAB = record("home free visitors clique_size", "latitude longitude surcharge")
_SLOT = record("size", "price")
_LEVEL = record(
    "backward shortage loss loss_change stranded stranded_change changes region dead",
    "true_step step hope",
)
_SCALARS = record(
    "batch trip_edges lab_edges stop_edges drafts donors first_level touched stamp by_route "
    "visits priced",
    "transport_cost change_cost",
)


class Graph(NamedTuple):
    """What a maximum flow needs. Two-dimensional arrays have a row for each level."""

    scalars: Array
    levels: Array
    nodes: Array
    edges: Array
    room: Array
    accepted_room: Array
    changed_edges: Array
    stuck: Array  # nodes that may be cut off together with a loss
    touched: Array
    region: Array
    queue: Array


class Solution(NamedTuple):
    """The trips, current and drafted."""

    scalars: Array
    districts: Array
    labs: Array
    slots: Array
    stops: Array  # by slot
    drafts: Array  # districts
    free: Array  # by level and lab
    surplus: Array  # by level and district
    guiding_penalty: Array  # added to a trip's price, by sending and receiving district
    pays_change: Array  # likewise
    roads: Roads
    relay_order: Array  # by donor: the districts, with those of one relay together


def room_for_batches(network: Network) -> Array:
    """By lab. A level has room for all of a lab's batches or for none, so they share a segment."""
    plain = network.shared_room[: len(network.labs)]
    return np.where(plain >= network.rules.minimum_batch, plain, network.free)


def without_trips(network: Network, lists: NeighbourLists) -> tuple[Graph, Solution]:
    levels, for_batches = price_levels(network, tuning.BANDS_FOR_PLANS), room_for_batches(network)
    levels = [replace(level, free=level.free * (level.free >= for_batches)) for level in levels]
    count, lab_count = len(network.districts), len(network.labs)
    most_near = max(int((network.near[lab] & network.can_host).sum()) for lab in network.labs)
    width = min(MOST_STOPS, network.most_stops, most_near)
    node_count = 2 * count + lab_count
    scalars = np.zeros(1, _SCALARS)
    scalars["batch"] = network.rules.minimum_batch
    scalars["transport_cost"] = network.rules.transport_cost
    scalars["change_cost"] = network.rules.change_cost * network.pays_change.any()
    scalars["by_route"] = network.rules.by_route
    scalars["trip_edges"] = trip_edges = node_count + node_count % 2
    scalars["lab_edges"] = lab_edges = trip_edges + 2 * count
    scalars["stop_edges"] = stop_edges = lab_edges + 2 * lab_count

    edges = np.zeros(stop_edges + 4 * count * width, _EDGE)
    tails = np.r_[np.arange(count), 2 * count + np.arange(lab_count)]
    heads = np.r_[count + np.arange(count), network.home]
    outward = np.arange(trip_edges, stop_edges, 2)
    edges["to"][outward], edges["to"][outward + 1] = heads, tails
    # A lab joins its district's ring only while it has visitors.
    partner = np.arange(len(edges))
    for nodes, own_edges in (tails, outward), (heads[:count], outward[:count] + 1):
        partner[nodes], partner[own_edges] = own_edges, nodes
    edges["next"] = edges["previous"] = partner

    rows = np.zeros(len(levels), _LEVEL)
    room = np.zeros((len(levels), len(edges)), "i8")
    stuck = np.zeros((len(levels), node_count), bool)
    for row, level in enumerate(levels):
        # Searches start from whichever is scarcer: spare room, or samples to fill it.
        rows["backward"][row] = backward = level.surplus.sum() > 0
        rows["shortage"][row] = max(0, level.surplus.sum())
        need = -level.surplus if backward else level.surplus
        rows["true_step"][row], rows["loss"][row] = level.step, need[need > 0].sum()
        room[row, :count], room[row, lab_edges:stop_edges:2] = level.surplus, level.free
        stuck[row, :count] = need > 0
    graph = Graph(
        scalars=scalars,
        levels=rows,
        nodes=np.zeros(node_count, _NODE),
        edges=edges,
        room=room,
        accepted_room=room.copy(),
        changed_edges=np.zeros((len(levels), _CHANGE_LOG), "u4"),
        stuck=stuck,
        touched=np.zeros(node_count, "u4"),
        region=np.zeros(stuck.shape, "u4"),
        queue=np.zeros(stuck.shape, "u4"),
    )
    solution = Solution(
        scalars=scalars,
        districts=_districts(network, lists),
        labs=_labs(network, lists),
        slots=np.zeros((2 + MOST_DONORS) * count, _SLOT),
        stops=np.zeros(((2 + MOST_DONORS) * count, width), "i4"),
        relay_order=np.zeros((MOST_DONORS, count), "i4"),
        guiding_penalty=np.zeros((count, count), "f4"),
        pays_change=network.pays_change,
        roads=new_roads(network),
        drafts=np.zeros(count, "i8"),
        free=np.array([level.free for level in levels], "i8").reshape(len(levels), lab_count),
        surplus=room[:, :count].copy(),
    )
    return graph, solution


def _districts(network: Network, lists: NeighbourLists) -> Array:
    districts = np.zeros(len(network.districts), _DISTRICT)
    districts["samples"] = network.samples
    districts["slot"] = 2 * np.arange(len(districts))
    districts["hosts"] = np.bincount(network.home[lists.hosts], minlength=len(districts))
    districts["first_host"] = districts["hosts"].cumsum() - districts["hosts"]
    bridges = network.home[lists.strangers[:, 0] >= 0]
    districts["bridges"] = np.bincount(bridges, minlength=len(districts))
    districts["x"], districts["y"], districts["z"] = network.hq_xyz.T
    districts["latitude"], districts["longitude"] = np.radians(network.hq_points).T
    return districts


def _labs(network: Network, lists: NeighbourLists) -> Array:
    labs = np.zeros(len(network.labs), _LAB)
    labs["home"], labs["free"] = network.home, room_for_batches(network)
    labs["clique_size"] = (lists.cliques >= 0).sum(axis=1)
    labs["latitude"], labs["longitude"] = np.radians(network.lab_points).T
    # The levels stop at the top price, but a batch may be forced on a dearer lab.
    dearer = np.maximum(0, network.price - network.top_price)
    labs["surcharge"] = network.rules.minimum_batch * dearer + _TIE_BREAK
    return labs
