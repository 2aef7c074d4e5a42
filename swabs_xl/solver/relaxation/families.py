"""Families of trips. Every valid trip is in one of its district's, at no more than its cost."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, combinations, groupby
from operator import attrgetter

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.solver import work
from swabs_xl.solver.graph.cliques import components, maximal_cliques, neighbourhoods
from swabs_xl.solver.graph.network import Cluster, Ints, Network
from swabs_xl.solver.relaxation.prices import least_price, least_prices

_FAMILY_BUDGET = 1_000_000  # a country's fit within it
_MOST_CLIQUES, _MOST_FOR_ALL_DISTRICTS = 83, 15_000  # cliques, and families, of one component
_LABS_DECIDED_AT_ONCE = 8
_SPLIT_BY_TOWN, _MOST_TOWNS, _TOWN_KM = 10, 3, 6
_FEW_ENOUGH_FOR_TOWNS = 100_000  # labs, over all families


@dataclass(frozen=True)
class TripFamily:
    """The district's trips to any of `labs` that include all of `required`."""

    district: int
    labs: Cluster
    required: Cluster
    price: float

    @property
    def exact(self) -> bool:
        return self.labs == self.required


@dataclass(frozen=True)
class TripFamilies:
    """Families that require no lab, as arrays, since a country has nearly a million."""

    clusters: list[Cluster]
    district: Ints
    cluster: Ints
    price: Floats

    @classmethod
    def of(cls, families: Iterable[TripFamily]) -> "TripFamilies":
        at: dict[Cluster, int] = {}
        rows = [(f.district, at.setdefault(f.labs, len(at)), f.price) for f in families]
        return cls(list(at), *map(np.array, zip(*rows, strict=True)))

    def __len__(self) -> int:
        return len(self.price)

    def __iter__(self) -> Iterator[TripFamily]:
        rows = zip(self.district.tolist(), self.cluster.tolist(), self.price.tolist(), strict=True)
        return (TripFamily(district, self.clusters[at], (), price) for district, at, price in rows)


def clique_families(
    network: Network, spend: Callable[[float], None] = lambda _: None
) -> TripFamilies:
    """A family for each district and maximal clique: by district, and then the cheapest first."""
    cliques: list[Cluster] = []
    most = min(_MOST_CLIQUES, _MOST_FOR_ALL_DISTRICTS // len(network.districts))
    for component in components(network):
        found = maximal_cliques(network, component)
        cliques += found if found and len(found) <= most else neighbourhoods(network, component)
    families = _priced(network, cliques, spend)
    size = np.array([len(labs) for labs in families.clusters], int)[families.cluster].sum()
    pays_for_stops = network.rules.by_route or network.pays_change.any()
    if not (pays_for_stops and 0 < size <= _FEW_ENOUGH_FOR_TOWNS):
        return families
    parts = []
    for _, own in groupby(families, attrgetter("district")):
        parts += _by_town(network, whole := list(own))
        spend(work.of_towns(sum(len(family.labs) for family in whole)))
    return TripFamilies.of(parts)


def _priced(
    network: Network, cliques: list[Cluster], spend: Callable[[float], None]
) -> TripFamilies:
    """Beyond the budget, one family for all labs stands for a district's dearest."""
    at = {labs: position for position, labs in enumerate(cliques)}
    prices = np.full((len(network.districts), len(cliques)), np.inf)
    clusters = np.tile(np.arange(len(cliques), dtype=np.int32), (len(prices), 1))
    for position, labs in enumerate(cliques):
        allowed = network.reachable[:, list(labs)]
        senders = np.flatnonzero(allowed.any(axis=1))
        prices[senders, position] = least_prices(network, senders, labs, allowed[senders])
        for sender in senders[~allowed[senders].all(axis=1)]:
            some = tuple(np.array(labs)[allowed[sender]].tolist())
            clusters[sender, position] = at.setdefault(some, len(at))
        spend(work.of_clique(allowed.size))

    anywhere = tuple(np.flatnonzero(network.can_host).tolist())
    most, kept = max(1, _FAMILY_BUDGET // len(prices)), []
    for district, (own, row) in enumerate(zip(clusters, prices, strict=True)):
        order = np.argsort(row, kind="stable")[: np.isfinite(row).sum()]
        order = order[np.sort(np.unique(own[order], return_index=True)[1])][: most + 1]
        if len(order) > most:
            own[order[-1]] = at.setdefault(anywhere, len(at))
        kept.append((np.full(len(order), district), own[order], row[order]))
    return TripFamilies(list(at), *map(np.concatenate, zip(*kept, strict=True)))


def _by_town(network: Network, families: list[TripFamily]) -> list[TripFamily]:
    """Split a district's first few families, so that a trip pays for each town that it stops in."""
    rules, parts, count = network.rules, [], _SPLIT_BY_TOWN
    for family in families[:count]:
        towns = _towns(network, family.labs)
        for size in range(1, min(len(towns), network.most_stops) + 1):
            for visited in combinations(towns, size):
                labs = tuple(sorted(chain(*visited)))
                price = max(family.price, least_price(network, family.district, labs, visited))
                parts.append(TripFamily(family.district, labs, (), price))
    # A part that is hardly cheaper than a wider one only slows the LP: the wider takes its price.
    kept: dict[Cluster, tuple[float, TripFamily]] = {}
    for part in sorted([*parts, *families[count:]], key=lambda f: (-len(f.labs), f.price)):
        slack = _TOWN_KM / 2 * rules.transport_cost
        wider = [
            labs
            for labs, (first_price, _) in kept.items()
            if first_price <= part.price + slack and set(part.labs) <= set(labs)
        ]
        first_price, holder = kept[wider[0]] if wider else (part.price, part)
        kept[holder.labs] = first_price, replace(holder, price=min(holder.price, part.price))
    return [family for _, family in kept.values()]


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


def narrowed(network: Network, family: TripFamily) -> Iterator[TripFamily]:
    """Families that hold the same valid trips between them: one with no further stop, and one for
    each lab that may be the nearest further stop. So prices rise from each to the next."""
    district, required = family.district, family.required
    most_stops = min(network.most_stops, network.samples[district] // network.rules.minimum_batch)
    undecided = [j for j in family.labs if j not in required and network.reachable[district, j]]
    undecided.sort(key=lambda lab: np.linalg.norm(network.lab_xyz[lab] - network.hq_xyz[district]))
    if required:
        yield _part(network, family, required, [])
    for position, lab in enumerate(undecided[:_LABS_DECIDED_AT_ONCE]):
        is_near = network.near[lab] & (len(required) + 1 < most_stops)
        farther = [other for other in undecided[position + 1 :] if is_near[other]]
        yield _part(network, family, tuple(sorted((*required, lab))), farther)
    if rest := undecided[_LABS_DECIDED_AT_ONCE:]:
        yield _part(network, family, required, rest)


def _part(
    network: Network, whole: TripFamily, required: Cluster, undecided: list[int]
) -> TripFamily:
    district, labs = whole.district, tuple(sorted([*required, *undecided]))
    if not undecided:
        return TripFamily(district, labs, required, network.trip_cost(district, labs))
    price = least_price(network, district, labs, [(lab,) for lab in required])
    return TripFamily(district, labs, required, max(whole.price, price))
