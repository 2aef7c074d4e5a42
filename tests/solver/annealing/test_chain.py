from dataclasses import replace

import pytest
from numba import njit

from swabs_xl import Parameters
from swabs_xl.solver.annealing.chain import Chain
from swabs_xl.solver.annealing.moves import ANY_MOVE, ANY_MOVE_OR_GRAFT
from swabs_xl.solver.annealing.trial import _most_saved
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
    for temperature in 1e7, 1e6, 1e5, 1e4, 0:
        chain.walk(ANY_MOVE_OR_GRAFT, 3000, (temperature, temperature / 2), (1, 1e4))
        assert chain.trips
        assert search.loose_bound + chain.excess == pytest.approx(
            search.try_trips(chain.trips), abs=20
        )


@pytest.mark.parametrize("seed", range(12))
def test_and_so_it_does_with_routes_usual_trips_and_fairness(seed):
    day = replace(invented.state(seed, districts=14, labs=40), parameters=RULES[seed % len(RULES)])
    search = Search(invented.with_office_rules(day, seed))
    chain = Chain(search.network, seed)
    for temperature in 1e7, 1e5, 0:
        chain.walk(ANY_MOVE, 3000, (temperature, temperature / 2), (1, 1e4))
        assert chain.trips
        assert search.loose_bound + chain.excess == pytest.approx(
            search.try_trips(chain.trips), abs=20
        )


@pytest.mark.parametrize("seed", range(4))
def test_and_with_fixed_rows(seed):
    search = Search(invented.with_own_rows_fixed(invented.state(seed, districts=14, labs=40), seed))
    chain = Chain(search.network, seed)
    assert search.network.shared_room[40:].any()
    for temperature in 1e7, 1e5, 0:
        chain.walk(ANY_MOVE, 3000, (temperature, temperature / 2), (1, 1e4))
        assert search.loose_bound + chain.excess == pytest.approx(
            search.try_trips(chain.trips), abs=20
        )


@njit(_nrt=False)
def most_saved(graph, solution):
    return _most_saved(graph, solution)


def test_no_draft_saves_more_than_the_screen_hopes():
    """Otherwise good moves would be refused, and nothing but dearer plans would show it."""
    savings = sure_losses = 0
    for seed, rules in enumerate(RULES * 2):
        day = replace(invented.state(seed, districts=14, labs=40), parameters=rules)
        network = Search(
            day if seed < len(RULES) else invented.with_office_rules(day, seed)
        ).network
        leader, chain = Chain(network, seed), Chain(network, seed)
        chain.walk(ANY_MOVE, 1, (0, 0))  # sets the true prices
        for trial in range(300):
            leader.walk(ANY_MOVE, 1 if trial % 10 else 300, (1e9, 1e9) if trial % 10 else (0, 0))
            old, new, solution = chain.trips, leader.trips, chain._solution
            changed = [d for d in range(14) if old.get(d) != new.get(d)]
            chain._write(new, solution.districts["slot"] ^ 1)
            solution.drafts[: len(changed)], solution.scalars["drafts"] = changed, len(changed)
            hope, before = most_saved(chain._graph, solution), chain.excess - chain.transport
            chain.walk(ANY_MOVE, 0, (0, 0))
            saved = before - (chain.excess - chain.transport)
            assert saved <= hope + 1e-3
            savings, sure_losses = savings + (saved > 0), sure_losses + (hope < 0)
    assert savings > 100
    assert sure_losses > 10
