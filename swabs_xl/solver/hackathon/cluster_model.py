"""The report's model (2.3): each district picks at most one of the clusters on offer.

It sees only some clusters, so its dual bound proves nothing about the problem.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from pyscipopt import Variable, quicksum

from swabs_xl.domain.geography import chords_km, in_space
from swabs_xl.solver import scip
from swabs_xl.solver.graph.cliques import within_most_stops
from swabs_xl.solver.graph.network import Cluster, Network, Trips, shared_segments_of
from swabs_xl.solver.search import Search

Candidates = Mapping[int, Iterable[Cluster]]  # by district

# Beyond this many trips in all, each district is offered only its nearest clusters.
_TRIP_BUDGET = 20_000


def nearest_offers(network: Network, clusters: list[Cluster]) -> Candidates:
    middles = [network.lab_points[list(cluster)].mean(axis=0) for cluster in clusters]
    distances = chords_km(in_space(np.array(middles)), network.hq_xyz)
    most = max(5, _TRIP_BUDGET // max(1, len(network.districts)))
    return {
        district: [clusters[k] for k in np.argsort(distances[:, district], kind="stable")[:most]]
        for district in network.districts
    }


class ClusterModel:
    def __init__(self, search: Search, offers: Candidates) -> None:
        self.search, self.network = search, search.network
        self.model = scip.new_model(search)
        self.trip: dict[tuple[int, Cluster], Variable] = {}
        self.carried: dict[tuple[int, Cluster], Variable] = {}
        self.placed_by: dict[int, list[Variable]] = defaultdict(list)
        self.taken_by: dict[int, list[Variable]] = defaultdict(list)
        self._add_trips(offers)
        self._share_out_each_cluster()
        self._add_own_room()
        self._place_every_sample()
        self._respect_free_capacity()

    def solve(self) -> None:
        scip.on_each_best(self.model, lambda best: self.search.try_trips(self._trips_of(best)))
        scip.optimize(self.model, self.search)
        self.model.freeProb()  # its handler refers back to it, so Python would not free it soon

    def _trips_of(self, solution: Any) -> Trips:
        return dict(key for key, trip in self.trip.items() if solution[trip] > 0.5)

    def _add_trips(self, offers: Candidates) -> None:
        network, model = self.network, self.model
        for district, clusters in offers.items():
            scip.stop_if_over(self.search)
            reachable, samples = network.reachable[district], int(network.samples[district])
            choices: list[Variable] = []
            allowed = ([lab for lab in labs if reachable[lab]] for labs in clusters)
            for cluster in sorted({within_most_stops(network, labs) for labs in allowed}):
                least = network.rules.minimum_batch * len(cluster)
                if not 0 < least <= samples:
                    continue
                most = min(samples, int(network.free[list(cluster)].sum()))
                name, price = f"{district}_{len(choices)}", network.trip_cost(district, cluster)
                trip = model.addVar(f"trip_{name}", vtype="B", obj=price)
                carried = model.addVar(f"carried_{name}", ub=most)
                model.addCons(carried <= most * trip, f"only_on_a_trip_{name}")
                model.addCons(carried >= least * trip, f"a_batch_for_each_lab_{name}")
                self.trip[district, cluster], self.carried[district, cluster] = trip, carried
                self.placed_by[district].append(carried)
                choices.append(trip)
            if choices:
                model.addCons(quicksum(choices) <= 1, f"one_trip_{district}")

    def _share_out_each_cluster(self) -> None:
        network, model = self.network, self.model
        senders: dict[Cluster, list[int]] = defaultdict(list)
        for district, cluster in self.trip:
            senders[cluster].append(district)
        for number, (cluster, districts) in enumerate(senders.items()):
            scip.stop_if_over(self.search)
            visits = model.addVar(f"visits_{number}")
            trips = quicksum(self.trip[district, cluster] for district in districts)
            model.addCons(visits == trips, f"count_visits_{number}")
            shares = {lab: self._share_of(lab, number) for lab in cluster}
            arriving = quicksum(self.carried[district, cluster] for district in districts)
            model.addCons(quicksum(shares.values()) == arriving, f"all_delivered_{number}")
            for lab, share in shares.items():
                least = network.rules.minimum_batch * visits
                model.addCons(share >= least, f"minimum_batch_{number}_{lab}")

    def _share_of(self, lab: int, cluster: int) -> Any:
        network, parts = self.network, []
        for segment in shared_segments_of(lab, network.shared_room):
            parts.append(
                self.model.addVar(
                    f"delivered_{cluster}_{segment}", obj=network.shared_price[segment]
                )
            )
            self.taken_by[segment].append(parts[-1])
        return quicksum(parts)

    def _add_own_room(self) -> None:
        network = self.network
        for district, segments in enumerate(network.cost_segments):
            for number, segment in enumerate(segment for segment in segments if segment.room):
                load = self.model.addVar(
                    f"{segment.name}_{district}_{number}", ub=segment.room, obj=segment.price
                )
                self.placed_by[district].append(load)
                if segment.shared:
                    self.taken_by[network.shared_segment_of(segment)].append(load)

    def _place_every_sample(self) -> None:
        for district, samples in enumerate(self.network.samples.tolist()):
            self.model.addCons(quicksum(self.placed_by[district]) == samples, f"placed_{district}")

    def _respect_free_capacity(self) -> None:
        for segment, loads in sorted(self.taken_by.items()):
            self.model.addCons(
                quicksum(loads) <= int(self.network.shared_room[segment]),
                f"free_capacity_{segment}",
            )
