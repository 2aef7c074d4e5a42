import random

import pytest

from swabs_xl.solver.annealing.chain import Chain
from swabs_xl.solver.graph.cliques import clique_within
from swabs_xl.solver.graph.network import Network
from tests import invented


@pytest.mark.parametrize("seed", range(16))
def test_the_twin_prices_a_trip_as_the_checker_does(seed):
    dice, day = random.Random(seed), invented.state(seed, districts=14, labs=60)
    network = Network(invented.with_office_rules(day, seed) if seed > 2 else day)
    chain = Chain(network, seed)
    for _ in range(60):
        district, first = dice.choice(network.districts), dice.choice(network.labs)
        near = [lab for lab in network.labs if network.near[first, lab]]
        labs = clique_within(network, district, dice.sample(near, dice.randint(1, len(near))))
        chain.adopt({district: labs})
        if labs:
            assert chain.transport == pytest.approx(network.trip_cost(district, labs), abs=2)
