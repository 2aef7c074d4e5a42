"""Families of trips. Every valid trip is in one of its district's, at no more than its cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from swabs_xl.solver.cliques import components, maximal_cliques
from swabs_xl.solver.network import Cluster, Network
from swabs_xl.solver.proof.distances import least_km

_OFFER_BUDGET = 5000
_FEWEST_OFFERS = 8
_LABS_DECIDED_AT_ONCE = 3


@dataclass(frozen=True)
class Offer:
    """The district's trips to any of `labs` that include all of `required`."""

    district: int
    labs: Cluster
    required: Cluster
    price: float

    @property
    def exact(self) -> bool:
        return self.labs == self.required


def clique_offers(network: Network) -> list[Offer]:
    """An offer for each maximal clique. Where they are too many, wider offers stand for several."""
    most = max(_FEWEST_OFFERS, _OFFER_BUDGET // len(network.districts))
    clusters: list[Cluster] = []
    for component in components(network):
        cliques = maximal_cliques(network, component)
        clusters += cliques if cliques and len(cliques) <= max(30, most // 2) else [component]

    prices = np.full((len(network.districts), len(clusters)), np.inf)
    for position, labs in enumerate(clusters):
        allowed = network.reachable[:, list(labs)]
        senders = np.flatnonzero(allowed.any(axis=1))
        km = least_km(network, senders, labs, allowed[senders])
        prices[senders, position] = network.rules.transport_cost * km

    anywhere = tuple(np.flatnonzero(network.can_host).tolist())
    offers = []
    for district, row in enumerate(prices):
        seen: set[Cluster] = set()
        for position in np.argsort(row, kind="stable")[: np.isfinite(row).sum()]:
            if len(seen) == most:
                offers.append(Offer(district, anywhere, (), row[position]))
                break
            labs = tuple(lab for lab in clusters[position] if network.reachable[district, lab])
            if labs not in seen:
                seen.add(labs)
                offers.append(Offer(district, labs, (), row[position]))
    return offers


def narrowed(network: Network, offer: Offer) -> Iterator[Offer]:
    """Offers that hold the same valid trips between them, with a few more labs decided."""
    district, rules = offer.district, network.rules
    undecided = [
        lab for lab in offer.labs if lab not in offer.required and network.reachable[district, lab]
    ]
    undecided.sort(key=lambda lab: np.linalg.norm(network.lab_xyz[lab] - network.hq_xyz[district]))
    decided, rest = undecided[:_LABS_DECIDED_AT_ONCE], undecided[_LABS_DECIDED_AT_ONCE:]
    for size in range(len(decided) + 1):
        for added in combinations(decided, size):
            required = tuple(sorted(offer.required + added))
            near_all = np.asarray(network.near[list(required)].all(axis=0))
            labs = tuple(sorted([*required, *(lab for lab in rest if near_all[lab])]))
            too_many = len(required) * rules.minimum_batch > network.samples[district]
            if not labs or too_many or not near_all[list(required)].all():
                continue
            if labs == required:
                price = network.trip_cost(district, labs)
            else:
                everything = np.ones((1, len(labs)), bool)
                km = least_km(network, np.array([district]), labs, everything, required)
                price = max(offer.price, rules.transport_cost * km[0])
            yield Offer(district, labs, required, price)
