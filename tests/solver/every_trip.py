"""The optimum of a small day by one plain SCIP model, with a variable for each valid trip."""

from collections import defaultdict
from itertools import combinations

from pyscipopt import Model, quicksum

from swabs_xl.solver.graph.network import Network


def valid_trips(network, district):
    labs = [lab for lab in network.labs if network.reachable[district, lab]]
    for size in range(1, min(len(labs), network.most_stops) + 1):
        for trip in combinations(labs, size):
            if all(network.near[pair] for pair in combinations(trip, 2)):
                yield trip


def optimum_over_every_trip(problem):
    network, model = Network(problem), Model()
    model.hideOutput()
    model.setParam("numerics/feastol", 1e-9)
    sent, visits = defaultdict(list), defaultdict(list)  # by district and lab
    placed = defaultdict(list)
    for home, segments in enumerate(network.cost_segments):
        for segment in segments:
            senders = network.districts if segment.shared else [home]
            loads = {district: model.addVar("sent", obj=segment.price) for district in senders}
            model.addCons(quicksum(loads.values()) <= segment.room)
            for district, load in loads.items():
                placed[district].append(load)
                if district != home:
                    sent[district, network.lab_at[segment.lab.id]].append(load)
    for district in network.districts:
        model.addCons(quicksum(placed[district]) == network.samples[district])
        trips = []
        for labs in valid_trips(network, district):
            trips.append(model.addVar("trip", "B", obj=network.trip_cost(district, labs)))
            for lab in labs:
                visits[district, lab].append(trips[-1])
        model.addCons(quicksum(trips) <= 1)
    for (district, lab), loads in sent.items():
        visited = quicksum(visits[district, lab])
        model.addCons(quicksum(loads) <= network.free[lab] * visited)
        model.addCons(quicksum(loads) >= network.rules.minimum_batch * visited)
    model.optimize()
    return network.fixed_cost + model.getObjVal()
