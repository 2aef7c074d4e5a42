from dataclasses import replace

import pytest

from swabs_xl import Parameters
from swabs_xl.solver.annealing.chain import Chain
from swabs_xl.solver.annealing.moves import ANY_MOVE, ANY_MOVE_OR_GRAFT
from swabs_xl.solver.search import Search
from tests import invented

RULES = [
    Parameters(),
    Parameters(minimum_batch=150, maximum_trip=200),
    Parameters(government_test_cost=2000, overload_penalty=100, minimum_batch=7),
    Parameters(backlog_penalty=1000, cluster_distance=120),
    Parameters(overload_penalty=0, cluster_distance=0, sample_factor=0.6),
]


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("seed", range(3))
def test_the_running_cost_equals_the_checkers(rules, seed):
    search = Search(replace(invented.state(seed, districts=14, labs=40), parameters=rules))
    chain = Chain(search.network, seed)
    chain.walk(ANY_MOVE, 500, (1e6, 1e6))
    chain.borrow_from([chain.trips])
    for heat in 1e7, 1e6, 1e5, 1e4, 0:
        chain.walk(ANY_MOVE_OR_GRAFT, 3000, (heat, heat / 2), (1, 1e4))
        assert chain.trips
        assert search.loose_bound + chain.excess == pytest.approx(search.offer(chain.trips), abs=20)


@pytest.mark.parametrize("seed", range(12))
def test_and_so_it_does_with_routes_usual_trips_and_fairness(seed):
    day = replace(invented.state(seed, districts=14, labs=40), parameters=RULES[seed % len(RULES)])
    search = Search(invented.with_office_rules(day, seed))
    chain = Chain(search.network, seed)
    for heat in 1e7, 1e5, 0:
        chain.walk(ANY_MOVE, 3000, (heat, heat / 2), (1, 1e4))
        assert chain.trips
        assert search.loose_bound + chain.excess == pytest.approx(search.offer(chain.trips), abs=20)


@pytest.mark.parametrize("seed", range(4))
def test_and_with_fixed_rows(seed):
    search = Search(invented.with_own_rows_fixed(invented.state(seed, districts=14, labs=40), seed))
    chain = Chain(search.network, seed)
    assert search.network.bay_room[40:].any()
    for heat in 1e7, 1e5, 0:
        chain.walk(ANY_MOVE, 3000, (heat, heat / 2), (1, 1e4))
        assert search.loose_bound + chain.excess == pytest.approx(search.offer(chain.trips), abs=20)
