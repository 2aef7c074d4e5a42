"""The relaxation as one vector: trips taken, then samples on each arc, then each tier's load."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver.graph.network import Flags, Ints, Network, bays_of
from swabs_xl.solver.proof.offers import Offer
from swabs_xl.solver.proof.pooling import group_room, lab_groups, most_carried, tiers

TYPICAL_TRIP = 30.0  # in the LP's own money


class Row(NamedTuple):
    """The weighted sum of some variables is at least `least`."""

    at: Ints
    weights: Floats
    least: float
    is_branch: bool = False


def row_of(weights: Floats, least: float, *, is_branch: bool = False) -> Row:
    at = np.flatnonzero(weights)
    return Row(at, weights[at], least, is_branch)


class Variables:
    """An arc takes an offer's samples to one bay of a group of labs. Offers come by district.

    Counts are in `unit`s and costs in `rupees`, so that tolerances mean the same at any scale.
    """

    def __init__(self, network: Network, offers: list[Offer]) -> None:
        self.network, self.offers = network, offers
        self.unit = max(1.0, float(network.samples.mean()) / 10)
        self.sender = np.array([offer.district for offer in offers])
        self.first_offer = np.flatnonzero(np.diff(self.sender, prepend=-1))
        self.most = np.array([most_carried(network, offer) for offer in offers]) / self.unit

        clusters = dict.fromkeys(offer.labs for offer in offers)
        group_of = lab_groups(network, ((labs, ()) for labs in clusters))
        room = group_room(network, group_of)
        groups = {
            labs: [
                bay for group in sorted({group_of[j] for j in labs}) for bay in bays_of(group, room)
            ]
            for labs in clusters
        }
        sizes = [len(groups[offer.labs]) for offer in offers]
        self.first_arc = np.cumsum([0, *sizes])
        self.arc_offer = np.repeat(np.arange(len(offers)), sizes)
        self.arc_group = np.concatenate([groups[offer.labs] for offer in offers])
        self.arc_room = room[self.arc_group] / self.unit
        self.arc_sender, self.arc_head = (
            self.sender[self.arc_offer],
            network.bay_home[self.arc_group],
        )
        self.arc_price = network.bay_price[self.arc_group]

        listed = [(d, *tier) for d in network.districts for tier in tiers(network, d)]
        self.tier_district, self.tier_price, rooms, self.tier_shared = map(
            np.array, zip(*listed, strict=True)
        )
        self.tier_room = rooms / self.unit

        first_tier = len(offers) + len(self.arc_offer)
        self.count = first_tier + len(listed)
        self.trips, self.arcs = slice(len(offers)), slice(len(offers), first_tier)
        self.loads = slice(first_tier, None)
        prices = np.array([offer.price for offer in offers])
        typical = 1.5 * np.median(np.minimum.reduceat(prices, self.first_offer))
        self.rupees = float(max(1, typical, network.top_price * self.unit / 100)) / TYPICAL_TRIP
        self.cost = self.vector(trips=prices, loads=self.tier_price * self.unit) / self.rupees

    def vector(self, **parts: Floats | Flags) -> Floats:
        whole = np.zeros(self.count)
        for name, values in parts.items():
            whole[getattr(self, name)] = values
        return whole

    def room_by_head(self, up_to_price: float = np.inf) -> Floats:
        """By offer and receiving district."""
        rooms = np.zeros((len(self.offers), len(self.network.districts)))
        cheap = self.arc_room * (self.arc_price <= up_to_price)
        np.add.at(rooms, (self.arc_offer, self.arc_head), cheap)
        return rooms

    def one_trip_rows(self) -> Iterator[Row]:
        for district in self.network.districts:
            yield row_of(-self.vector(trips=self.sender == district), -1)

    def placing_rows(self) -> Iterator[Row]:
        """These hold with equality."""
        for district, samples in enumerate(self.network.samples / self.unit):
            leaving = 1.0 * (self.arc_sender == district) - (self.arc_head == district)
            yield row_of(self.vector(arcs=leaving, loads=self.tier_district == district), samples)

    def capacity_rows(self) -> Iterator[Row]:
        for tier in np.flatnonzero(self.tier_shared):
            arriving = self.arc_head == self.tier_district[tier]
            arriving &= self.arc_price == self.tier_price[tier]
            if arriving.any():
                load = np.arange(len(self.tier_room)) == tier
                yield row_of(self.vector(arcs=-1.0 * arriving, loads=load), 0)
            for group in np.unique(self.arc_group[arriving]):
                arcs = self.arc_group == group
                if (room := self.arc_room[arcs.argmax()]) < self.tier_room[tier]:
                    yield row_of(-self.vector(arcs=arcs), -room)
