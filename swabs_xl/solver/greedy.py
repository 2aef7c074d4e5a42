"""The report's heuristic (3.1). It never looks at a price."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from swabs_xl.domain.plan import Plan
from swabs_xl.solver.graph.network import Ints, Network

_NEAREST_LABS = 200  # with room; a district looks no farther


def greedy_plan(network: Network) -> Plan:
    left, free = network.samples.copy(), network.shared_room[: len(network.labs)].copy()
    loads: Counter[tuple[int, int]] = Counter()

    def fill(district: int, labs: Iterable[int], room: Ints) -> None:
        for lab in labs:
            count = int(min(left[district], room[lab]))
            loads[district, lab] += count
            left[district] -= count
            room[lab] -= count

    government_first = [
        sorted(labs, key=lambda lab: network.problem.labs[lab].private) for labs in network.own_labs
    ]
    for district in network.districts:
        fill(district, government_first[district], free)
    free += network.shared_room[len(free) :]
    overload_room = network.overload_room.copy()
    for district in np.argsort(-left, kind="stable").tolist():
        if left[district]:
            fill(district, _nearest_labs(network, district, int(left[district]), free), free)
        fill(district, government_first[district], free)
        fill(district, government_first[district], overload_room)
    return network.plan_of(+loads)


def _nearest_labs(network: Network, district: int, samples: int, free: Ints) -> list[int]:
    """The nearest labs that take the whole surplus on one trip, or else the most of it."""
    batch = network.rules.minimum_batch
    labs = np.flatnonzero(network.reachable[district] & (free >= batch) & (samples >= batch))
    distances = np.linalg.norm(network.lab_xyz[labs] - network.hq_xyz[district], axis=1)
    labs = labs[np.argsort(distances, kind="stable")[:_NEAREST_LABS]]
    near, room = network.near[np.ix_(labs, labs)], free[labs]
    best: list[int] = []
    most = 0
    for first, at_most in enumerate((near @ room).tolist()):
        if min(at_most, samples) <= most:
            continue
        trip: list[int] = []
        fits, taken = near[first].copy(), 0
        while fits.any() and samples - taken >= batch and len(trip) < network.most_stops:
            trip.append(int(fits.argmax()) if trip else first)
            taken += min(int(room[trip[-1]]), samples - taken)
            fits &= near[trip[-1]]
            fits[trip[-1]] = False
        if taken > most:
            best, most = trip, taken
    chosen: list[int] = labs[best].tolist()
    return chosen
