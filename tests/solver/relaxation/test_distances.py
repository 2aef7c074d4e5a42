import random
from itertools import combinations

import numpy as np
import pytest

from swabs_xl import District, Lab, Problem
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.relaxation.prices import least_km


@pytest.mark.parametrize("seed", range(40))
def test_no_subset_has_a_nearer_centroid(seed):
    dice = random.Random(seed)
    middle = dice.choice([(13, 77), (-34, 18), (78, 15), (0, 179.9)])
    spread = dice.choice([0.01, 0.2, 3])

    def point(reach):
        latitude, longitude = (degrees + dice.uniform(-reach, reach) for degrees in middle)
        return latitude, (longitude + 180) % 360 - 180

    districts = tuple(District(str(k), "", *point(spread * k), 1) for k in range(4))
    network = Network(
        Problem(districts, tuple(Lab(str(k), "", "0", False, *point(spread), 1) for k in range(5)))
    )
    labs, required = tuple(range(5)), tuple(range(seed % 3))
    bounds = least_km(network, np.arange(4), labs, np.ones((4, 5), bool), required)
    subsets = [s for n in range(1, 6) for s in combinations(labs, n) if set(required) <= set(s)]
    for district, bound in enumerate(bounds):
        nearest = min(network.trip_cost(district, subset) for subset in subsets) / 1000
        assert bound <= nearest
        if middle == (13, 77) and spread == 0.2:
            assert bound > nearest - 10
