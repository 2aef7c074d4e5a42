"""The problem with offers in place of trips. No valid plan costs less than its optimum."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import Variable, quicksum

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import scip
from swabs_xl.solver.graph.network import Cluster, Ints, bays_of
from swabs_xl.solver.proof.offers import Offer
from swabs_xl.solver.proof.pooling import group_room, lab_groups, most_carried, tiers
from swabs_xl.solver.search import Search


class Relaxation:
    """Counts are in `unit`s and the objective is in `rupees` above the loose bound, so that
    SCIP's tolerances mean the same at any scale."""

    def __init__(self, search: Search, offers: list[Offer]) -> None:
        self.search, self.network, self.offers = search, search.network, offers
        self.model = scip.new_model(search)
        self.unit = max(1.0, float(self.network.samples.mean()) / 100)
        self.rupees = max(1.0, (search.cost - search.loose_bound) / 1e5)
        self.trip: list[Variable] = []
        self.carried: list[Variable] = []
        self.most_carried: list[float] = []
        # By district: (price, room, samples that end there)
        self.loads: list[list[tuple[float, float, Variable]]] = []
        # By cluster: (a bay, samples for it and the bays like it)
        self.delivered: dict[Cluster, list[tuple[int, Variable]]] = defaultdict(list)
        self._arriving: dict[tuple[int, float], list[Variable]] = defaultdict(list)
        self._add_trips()
        self._deliver_to_labs()
        self._place_every_sample()

    def cost_of(self, objective: float) -> float:
        return self.search.loose_bound + self.rupees * objective

    def objective_of(self, cost: float) -> float:
        return (cost - self.search.loose_bound) / self.rupees

    def taken(self, solution: Any) -> list[Offer]:
        pairs = zip(self.offers, self.trip, strict=True)
        return [offer for offer, trip in pairs if solution[trip] > 0.5]

    def reduced_costs(self) -> Floats:
        """Of the LP just solved, in rupees, by sending and receiving district."""
        count = len(self.network.districts)
        costs = np.full((count, count), np.inf)
        for offer, homes, trip in zip(self.offers, self._homes, self.trip, strict=True):
            variable = self.model.getTransformedVar(trip)
            if variable.isInLP():
                cost = max(0, self.rupees * self.model.getVarRedcost(variable))
                costs[offer.district, homes] = np.minimum(costs[offer.district, homes], cost)
        costs[np.isinf(costs)] = costs[np.isfinite(costs)].max(initial=0)
        return costs

    @cached_property
    def _homes(self) -> list[Ints]:
        clusters = {offer.labs for offer in self.offers}
        homes = {labs: np.unique(self.network.home[list(labs)]) for labs in clusters}
        return [homes[offer.labs] for offer in self.offers]

    def _add_trips(self) -> None:
        network, model = self.network, self.model
        choices = defaultdict(list)
        for offer in self.offers:
            scip.stop_if_over(self.search)
            most = most_carried(network, offer) / self.unit
            trip = model.addVar("trip", vtype="B", obj=offer.price / self.rupees)
            carried = model.addVar("carried", ub=most)
            model.addCons(carried <= most * trip, "only_on_a_trip")
            if offer.required:
                least = network.rules.minimum_batch * len(offer.required) / self.unit
                model.addCons(carried >= least * trip, "a_batch_for_each_lab")
            self.trip.append(trip)
            self.carried.append(carried)
            self.most_carried.append(most)
            choices[offer.district].append(trip)
        for trips in choices.values():
            model.addCons(quicksum(trips) <= 1, "one_trip")

    def _deliver_to_labs(self) -> None:
        network, model = self.network, self.model
        bound_for: dict[tuple[Cluster, Cluster], list[int]] = defaultdict(list)
        for position, offer in enumerate(self.offers):
            bound_for[offer.labs, offer.required].append(position)
        group_of = lab_groups(network, bound_for)
        room, taken_by = group_room(network, group_of), defaultdict(list)
        for (labs, required), positions in bound_for.items():
            scip.stop_if_over(self.search)
            delivered = []
            for group in sorted({group_of[lab] for lab in labs}):
                shares = []
                for bay in bays_of(group, room):
                    shares.append(share := model.addVar("delivered", ub=room[bay] / self.unit))
                    taken_by[bay].append(share)
                    self.delivered[labs].append((bay, share))
                    self._arriving[int(network.home[group]), network.bay_price[bay]].append(share)
                if group in required:
                    visits = quicksum(self.trip[position] for position in positions)
                    batch = network.rules.minimum_batch / self.unit
                    model.addCons(quicksum(shares) >= batch * visits, "minimum_batch")
                delivered += shares
            brought = quicksum(self.carried[position] for position in positions)
            model.addCons(quicksum(delivered) == brought, "all_delivered")
        for bay, shares in taken_by.items():
            if len(shares) > 1:
                model.addCons(quicksum(shares) <= room[bay] / self.unit, "free_capacity")

    def _place_every_sample(self) -> None:
        network, model = self.network, self.model
        leaving = defaultdict(list)
        for offer, carried in zip(self.offers, self.carried, strict=True):
            leaving[offer.district].append(carried)
        for district, samples in enumerate(network.samples / self.unit):
            scip.stop_if_over(self.search)
            loads, arriving = [], []
            for price, count, shared in tiers(network, district):
                room, cost = count / self.unit, price * self.unit / self.rupees
                load = model.addVar("load", ub=room, obj=cost)
                loads.append((price, room, load))
                if shared and (shares := self._arriving[district, price]):
                    model.addCons(quicksum(shares) <= load, "only_free_capacity")
                    arriving += shares
            placed = quicksum(load for *_, load in loads) + quicksum(leaving[district])
            model.addCons(placed == samples + quicksum(arriving), "placed")
            self.loads.append(loads)
        model.addObjoffset((network.fixed_cost - self.search.loose_bound) / self.rupees)
