"""What the LP's columns are made from: families, the arcs that unload them, and tiers of room."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from swabs_xl.solver.compiling import Array, record
from swabs_xl.solver.graph.network import Cluster, Ints, Network, shared_segments_of
from swabs_xl.solver.relaxation.families import TripFamilies, TripFamily, narrowed

TYPICAL_TRIP = 30.0  # in the LP's own money

# A family that has been split has an infinite cost. Its parts name it as their parent.
_FAMILY = record("sender cluster parent", "cost most")
# `stop` is the lab, if that is required. The other three are the limits that the arc counts for.
_ARC = record("head stop tier pool segment", "room price")
_CLUSTER = record("first_arc end_arc main_head", "most")
_TIER = record("district", "room price cost")


class Arrays(NamedTuple):
    families: Array
    clusters: Array
    arcs: Array
    tiers: Array
    batch: float


class ColumnPool:
    """An arc takes samples to a pool of like segments, or once its family is split, to one.

    Arrivals have three kinds of limit, numbered in turn: each tier's load, each pool's room and
    each segment's. Counts are in `unit`s and costs in `rupees`, so that tolerances mean the same at
    any scale.
    """

    def __init__(self, network: Network, families: TripFamilies) -> None:
        self.network = network
        self.unit = unit = max(1.0, float(network.samples.mean()) / 10)
        firsts = np.flatnonzero(np.diff(families.district, prepend=-1))
        typical = 1.5 * np.median(np.minimum.reduceat(families.price, firsts))
        self.rupees = float(max(1, typical, network.top_price * unit / 100)) / TYPICAL_TRIP

        rooms = tiers(network)
        self._tier_at = {tier: position for position, tier in enumerate(rooms)}
        listed = [(t.district, n / unit, t.price, t.price * unit) for t, n in rooms.items()]
        self.tiers = np.array(listed, _TIER)
        self.tiers["cost"] /= self.rupees
        self._pool = pools(network, families.clusters)
        self._pool_room = np.bincount(self._pool, network.shared_room, len(self._pool)).astype(int)
        self.limit_room = np.r_[np.zeros(len(rooms)), self._pool_room, network.shared_room] / unit
        self.limit_district = np.r_[
            self.tiers["district"], network.shared_home, network.shared_home
        ]

        self._labs: list[tuple[Cluster, Cluster]] = []  # by cluster: all, and the required
        self.clusters, self.arcs = np.zeros(0, _CLUSTER), np.zeros(0, _ARC)
        self._add_clusters([(labs, ()) for labs in families.clusters])
        self.families = self._records(families.district, families.cluster, families.price, -1)
        self.has_split = False

    @property
    def arrays(self) -> Arrays:
        batch = self.network.rules.minimum_batch / self.unit
        return Arrays(self.families, self.clusters, self.arcs, self.tiers, batch)

    def in_rupees(self, value: float) -> float:
        """The LP's value as the cost of the whole day."""
        return value * self.rupees + self.network.fixed_cost

    def in_lp_money(self, cost: float) -> float:
        return (cost - self.network.fixed_cost) / self.rupees

    def family(self, number: int) -> TripFamily:
        sender, cluster, _, cost, _ = self.families[number].item()
        labs, required = self._labs[cluster]
        return TripFamily(sender, labs, required, cost * self.rupees)

    def split(self, numbers: Iterable[int]) -> int:
        """Replaces each by its parts, and gives how many those are."""
        numbers = list(numbers)
        parts = [(n, part) for n in numbers for part in narrowed(self.network, self.family(n))]
        self.families["cost"][numbers], self.has_split = np.inf, True
        if not parts:  # those families held no valid trip
            return 0
        clusters = len(self._labs) + np.arange(len(parts))
        self._add_clusters([(part.labs, part.required) for _, part in parts])
        rows = [(n, part.district, part.price) for n, part in parts]
        parents, senders, prices = map(np.array, zip(*rows, strict=True))
        self.families = np.append(self.families, self._records(senders, clusters, prices, parents))
        return len(parts)

    def arcs_of(self, families: Ints) -> tuple[Ints, Ints]:
        """All the arcs of these: for each, the position of its family, and its own number."""
        clusters = self.clusters[self.families["cluster"][families]]
        sizes = clusters["end_arc"] - clusters["first_arc"]
        positions = np.repeat(np.arange(len(families)), sizes)
        return positions, np.arange(sizes.sum()) + (clusters["end_arc"] - sizes.cumsum())[positions]

    def _records(self, senders: Ints, clusters: Ints, prices: Array, parents: Ints | int) -> Array:
        families = np.zeros(len(senders), _FAMILY)
        families["sender"], families["cluster"], families["parent"] = senders, clusters, parents
        samples = self.network.samples[senders] / self.unit
        families["most"] = np.minimum(samples, self.clusters["most"][clusters])
        families["cost"] = prices / self.rupees
        return families

    def _add_clusters(self, new: list[tuple[Cluster, Cluster]]) -> None:
        network, is_pooled, clusters = self.network, not self._labs, []
        arcs: list[tuple[float, ...]] = []
        for labs, required in new:
            first = len(self.arcs) + len(arcs)
            segments = [
                segment for lab in labs for segment in shared_segments_of(lab, network.shared_room)
            ]
            segments = sorted(set(self._pool[segments].tolist())) if is_pooled else segments
            arcs += (self._arc(segment, required, is_pooled=is_pooled) for segment in segments)
            rooms = network.free[list(labs)]
            main_head = np.bincount(network.home[list(labs)], rooms).argmax()
            most = np.sort(rooms)[-network.most_stops :].sum() / self.unit
            clusters.append((first, len(self.arcs) + len(arcs), main_head, most))
        self._labs += new
        self.arcs = np.append(self.arcs, np.array(arcs, _ARC))
        self.clusters = np.append(self.clusters, np.array(clusters, _CLUSTER))

    def _arc(self, segment: int, required: Cluster, *, is_pooled: bool) -> tuple[float, ...]:
        """A limit that the one before it implies is given as -1."""
        network, pool = self.network, self._pool[segment]
        head, price = network.shared_home[segment], network.shared_price[segment]
        lab = segment % len(network.labs)
        tier, pool_room = self._tier_at[Tier(head, price, shared=True)], self._pool_room[pool]
        room = pool_room if is_pooled else network.shared_room[segment]
        first_pool, is_part = len(self.tiers), pool_room / self.unit < self.tiers["room"][tier]
        return (
            head,
            lab if lab in required else -1,
            tier,
            first_pool + pool if is_part else -1,
            first_pool + len(self._pool) + segment if room < pool_room else -1,
            room / self.unit,
            price,
        )


class Tier(NamedTuple):
    """All of a district's room at one price."""

    district: int
    price: float
    shared: bool  # open to other districts' samples


def tiers(network: Network) -> dict[Tier, int]:
    """With the room of each."""
    rooms: dict[Tier, int] = defaultdict(int)
    for district, segments in enumerate(network.cost_segments):
        for segment in segments:
            rooms[Tier(district, segment.price, segment.shared)] += segment.room
    return {tier: room for tier, room in rooms.items() if room}


def pools(network: Network, clusters: Iterable[Cluster]) -> Ints:
    """For each segment, the like one of the first lab with its district, price and clusters."""
    marks: list[list[float]] = [[network.home[j], network.price[j]] for j in network.labs]
    for position, labs in enumerate(clusters):
        for lab in labs:
            marks[lab].append(position)
    firsts: dict[tuple[float, ...], int] = {}
    labs_pool = np.array([firsts.setdefault(tuple(marks[lab]), lab) for lab in network.labs])
    return np.concatenate([labs_pool, labs_pool + len(marks)])
