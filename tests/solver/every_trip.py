"""The optimum of a small day by the day's model, over every valid trip."""

from itertools import combinations

from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.model import DayModel


def valid_trips(network, district):
    labs = [lab for lab in network.labs if network.reachable[district, lab]]
    for size in range(1, min(len(labs), network.most_stops) + 1):
        for trip in combinations(labs, size):
            if all(network.near[pair] for pair in combinations(trip, 2)):
                yield trip


def optimum_over_every_trip(problem):
    network = Network(problem)
    model = DayModel(network, {d: list(valid_trips(network, d)) for d in network.districts}).scip
    model.setParam("numerics/feastol", 1e-9)
    model.optimize()
    return model.getObjVal()
