import random
from dataclasses import replace
from itertools import combinations

import pytest

import swabs_xl
from swabs_xl import District, Lab, Parameters, Problem
from swabs_xl.domain.problem import METHODS
from swabs_xl.solver.hackathon import clusters
from swabs_xl.solver.search import Search
from tests import invented
from tests.support import small_problem

TRAVELLING = [method for method in METHODS if method != "local"]
# A has 250 samples and room for 100. B is 54 km away and has room for 120; C 109 km, for 500.
DAY = Problem(
    (
        District("A", "A", 12, 76, 250),
        District("B", "B", 12, 76.5, 0),
        District("C", "C", 12, 77, 0),
    ),
    (Lab("a", "", "A", False, 12, 76, 100), Lab("b", "", "B", False, 12, 76.5, 120)),
    Parameters(overload_limit=10),
)


def shipments(problem, method):
    return swabs_xl.solve(problem, method=method).plan.shipments


def with_rules(**rules):
    return replace(DAY, parameters=replace(DAY.parameters, **rules))


@pytest.mark.parametrize("method", TRAVELLING)
@pytest.mark.parametrize(
    "ruled",
    [
        replace(DAY, labs=(DAY.labs[0], replace(DAY.labs[1], open=False))),
        replace(DAY, blocked_routes=frozenset({("A", "b")})),
        with_rules(maximum_trip=50),
        with_rules(minimum_batch=121),
    ],
    ids=["closed lab", "blocked route", "maximum trip", "minimum batch"],
)
def test_each_office_rule_stops_a_trip(ruled, method):
    assert shipments(DAY, method) == {("A", "a"): 110, ("A", "b"): 120}
    assert shipments(ruled, method) == {("A", "a"): 110}


@pytest.mark.parametrize("method", METHODS)
def test_carried_over_the_factor_and_a_closed_own_lab_change_every_methods_plan(method):
    halved = with_rules(sample_factor=0.25)
    carried = replace(
        halved, districts=(replace(DAY.districts[0], carried_over=7), *DAY.districts[1:])
    )
    closed = replace(halved, labs=(replace(DAY.labs[0], open=False), DAY.labs[1]))
    assert shipments(halved, method) == {("A", "a"): 62}
    assert shipments(carried, method) == {("A", "a"): 69}
    assert ("A", "a") not in shipments(closed, method)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("seed", range(12, 38))
def test_any_prices_and_rules_give_a_valid_plan_and_only_the_loose_bound(method, seed):
    problem = invented.tiny(seed) if seed < 25 else invented.tiny_office(seed)
    result = swabs_xl.solve(problem, method=method)
    assert swabs_xl.check(problem, result.plan).valid
    assert (result.tight_bound, result.lower_bound) == (None, pytest.approx(result.loose_bound))


def test_greedy_passes_a_near_small_lab_for_one_that_takes_more():
    day = small_problem(cluster_distance=10)
    assert shipments(day, "greedy") == {("1", "1"): 500, ("1", "2"): 500, ("2", "2"): 100}


def test_greedy_takes_the_nearest_lab_that_is_large_enough():
    labs = (DAY.labs[0], replace(DAY.labs[1], capacity=150), Lab("c", "", "C", False, 12, 77, 500))
    assert shipments(replace(DAY, labs=labs), "greedy") == {("A", "a"): 100, ("A", "b"): 150}


def test_greedy_serves_the_largest_surplus_first():
    districts = (*DAY.districts[:2], replace(DAY.districts[2], samples=151))
    assert shipments(replace(DAY, districts=districts), "greedy") == {
        ("A", "a"): 110,
        ("C", "b"): 120,
    }


@pytest.mark.parametrize("clusters_of", [clusters.graph_clusters, clusters.grid_clusters])
def test_clusters_obey_the_rule_and_cover_every_lab_after_thinning(clusters_of):
    search = Search(invented.state(1, districts=12, labs=40))
    network, found = search.network, clusters_of(search)
    assert all(network.near[a, b] for cluster in found for a, b in combinations(cluster, 2))
    selected = clusters.greedy_selection(network, found)
    covers = [clusters.random_cover(selected, random.Random(seed)) for seed in (1, 1, 2)]
    assert len(covers[0]) < len(selected) < len(found)
    assert set().union(*covers[0]) == set(network.labs)
    assert covers[0] == covers[1] != covers[2]
