import random
from dataclasses import replace

import pytest

from swabs_xl.solver.graph.cliques import clique_within, components, neighbourhoods
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.relaxation.families import clique_families, narrowed
from tests import invented


@pytest.mark.parametrize("seed", range(16))
def test_every_trip_is_in_an_family_at_no_more_than_its_cost(seed):
    dice = random.Random(seed)
    day = invented.state(seed, districts=8, labs=30, spacing_km=35)
    network = Network(invented.with_office_rules(day, seed))
    families = clique_families(network)
    for _ in range(40):
        district = dice.choice(network.districts)
        trip = clique_within(network, district, dice.sample(network.labs, dice.randint(3, 20)))
        candidates = [family for family in families if family.district == district]
        for _ in range(3 if trip else 0):
            holding = [o for o in candidates if set(o.required) <= set(trip) <= set(o.labs)]
            cheapest = min(holding, key=lambda family: family.price)
            assert cheapest.price <= network.trip_cost(district, trip) + 1e-6
            candidates = list(narrowed(network, cheapest))


def test_a_day_of_one_huge_cluster_is_not_split_by_town():
    day = invented.country(1, districts=300, labs=900)
    rules = replace(day.parameters, trip_pricing="route", cluster_distance=150)
    network = Network(replace(day, parameters=rules))
    (chain,) = components(network)
    steps = []
    families = clique_families(network, steps.append)
    assert len(families) / 300 <= len(steps) == len(neighbourhoods(network, chain))
