"""Families of trips. Every valid trip is in one of its district's, at no more than its cost."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, combinations

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.solver.graph.cliques import components, maximal_cliques
from swabs_xl.solver.graph.network import Cluster, Network
from swabs_xl.solver.proof.prices import least_price, least_prices

_OFFER_BUDGET = 5000
_FEWEST_OFFERS = 8
_LABS_DECIDED_AT_ONCE = 3
_SPLIT_BY_TOWN, _MOST_TOWNS, _TOWN_KM = 10, 3, 6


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
        prices[senders, position] = least_prices(network, senders, labs, allowed[senders])

    anywhere = tuple(np.flatnonzero(network.can_host).tolist())
    offers = []
    for district, row in enumerate(prices):
        own: dict[Cluster, Offer] = {}
        for position in np.argsort(row, kind="stable")[: np.isfinite(row).sum()]:
            if len(own) == most:
                if anywhere not in own:
                    own[anywhere] = Offer(district, anywhere, (), row[position])
                break
            labs = tuple(lab for lab in clusters[position] if network.reachable[district, lab])
            own.setdefault(labs, Offer(district, labs, (), row[position]))
        offers += _by_town(network, list(own.values()), min(_SPLIT_BY_TOWN, most // 10))
    return offers


def _by_town(network: Network, offers: list[Offer], count: int) -> list[Offer]:
    """Split a district's first few offers, so that a trip pays for each town that it stops in."""
    rules, parts = network.rules, []
    if not (count and (rules.by_route or network.pays_change.any())):
        return offers
    for offer in offers[:count]:
        towns = _towns(network, offer.labs)
        for size in range(1, min(len(towns), network.most_stops) + 1):
            for visited in combinations(towns, size):
                labs = tuple(sorted(chain(*visited)))
                price = max(offer.price, least_price(network, offer.district, labs, visited))
                parts.append(Offer(offer.district, labs, (), price))
    # A part that is hardly cheaper than a wider one only slows SCIP: the wider takes its price.
    kept: dict[Cluster, tuple[float, Offer]] = {}
    for part in sorted([*parts, *offers[count:]], key=lambda o: (-len(o.labs), o.price)):
        slack = _TOWN_KM / 2 * rules.transport_cost
        wider = [
            labs
            for labs, (first_price, _) in kept.items()
            if first_price <= part.price + slack and set(part.labs) <= set(labs)
        ]
        first_price, holder = kept[wider[0]] if wider else (part.price, part)
        kept[holder.labs] = first_price, replace(holder, price=min(holder.price, part.price))
    return [offer for _, offer in kept.values()]


def _towns(network: Network, labs: Cluster) -> list[Cluster]:
    """A few groups of labs, such that it is cheap to add a stop in a group, but not in another."""
    rules, homes, points = network.rules, network.home[list(labs)], network.lab_xyz[list(labs)]
    change = rules.change_cost * network.pays_change.any()

    def prices_from(position: int) -> Floats:
        km = rules.by_route * chords_km(points[[position]], points)[0]
        prices: Floats = rules.transport_cost * km + change * (homes != homes[position])
        return prices

    rows = [prices_from(int(prices_from(0).argmax()))]
    while len(rows) < _MOST_TOWNS and np.min(rows, axis=0).max() > _TOWN_KM * rules.transport_cost:
        rows.append(prices_from(int(np.min(rows, axis=0).argmax())))
    nearest = np.argmin(rows, axis=0)
    return [tuple(np.array(labs)[nearest == town].tolist()) for town in range(len(rows))]


def narrowed(network: Network, offer: Offer) -> Iterator[Offer]:
    """Offers that hold the same valid trips between them, with a few more labs decided."""
    district = offer.district
    most_stops = min(network.most_stops, network.samples[district] // network.rules.minimum_batch)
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
            labs = required if len(required) == most_stops else labs
            too_many = len(required) > most_stops
            if not labs or too_many or not near_all[list(required)].all():
                continue
            if labs == required:
                price = network.trip_cost(district, labs)
            else:
                price = max(
                    offer.price, least_price(network, district, labs, [(j,) for j in required])
                )
            yield Offer(district, labs, required, price)
