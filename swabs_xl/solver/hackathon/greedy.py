"""The report's heuristic (3.1). It never looks at a price."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from swabs_xl.domain.plan import Plan
from swabs_xl.solver.network import Ints, Network


def greedy_plan(network: Network) -> Plan:
    left, free = network.samples.copy(), network.free.copy()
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
    overload_room = network.overload_room.copy()
    for district in np.argsort(-left, kind="stable").tolist():
        fill(district, _nearest_labs(network, district, int(left[district]), free), free)
        fill(district, government_first[district], overload_room)
    return network.plan_of(+loads)


def _nearest_labs(network: Network, district: int, samples: int, free: Ints) -> list[int]:
    """The nearest lab with room, then the next nearest that may share its trip, and so on."""
    batch = network.rules.minimum_batch
    fits = network.reachable[district] & (free >= batch)
    distances = np.linalg.norm(network.lab_xyz - network.hq_xyz[district], axis=1)
    labs: list[int] = []
    while samples >= batch and fits.any() and len(labs) < network.most_stops:
        lab = int(np.where(fits, distances, np.inf).argmin())
        labs.append(lab)
        samples -= free[lab]
        fits &= network.near[lab]
        fits[lab] = False
    return labs
