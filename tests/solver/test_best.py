from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import District, Lab, Parameters, Problem, Settings
from swabs_xl.solver.bounds import Bounds, loose_bound
from swabs_xl.solver.branch_and_price.root import prove
from swabs_xl.solver.graph import cliques
from swabs_xl.solver.relaxation import families
from swabs_xl.solver.search import Search
from tests import invented
from tests.solver.exhaustive import optimum
from tests.support import small_problem


@pytest.mark.parametrize("day", [invented.tiny, invented.tiny_office, invented.tiny_fixed])
@pytest.mark.parametrize("seed", range(50))
def test_a_tiny_day_is_solved_to_proven_optimality(day, seed, monkeypatch):
    problem, prove_bound = day(seed), Bounds.prove
    claims = [loose_bound(problem)]  # as they were made: a result's are cut down to its cost

    def noted(bounds, bound, **kind):
        claims.append(bound)
        prove_bound(bounds, bound, **kind)

    monkeypatch.setattr(Bounds, "prove", noted)
    result, best = swabs_xl.solve(problem, target_gap=0), optimum(problem)
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(best, abs=1e-3)
    assert max(claims) <= best + 1e-3


@pytest.mark.parametrize("day", [invented.tiny, invented.tiny_office, invented.tiny_fixed])
@pytest.mark.parametrize("seed", range(150, 200))
def test_no_bound_exceeds_the_optimum_even_without_a_good_plan(day, seed, monkeypatch):
    if seed % 3 == 1:  # as if the cliques and the offers were too many
        monkeypatch.setattr(cliques, "CLIQUE_BUDGET", 1)
        monkeypatch.setattr(families, "_FAMILY_BUDGET", 1)
    problem = replace(day(seed), settings=Settings(target_gap=0))
    search = Search(problem)
    search.offer = lambda trips: None  # so that no plan's cost caps the bound
    prove(search)
    best = optimum(problem)
    assert search.lower_bound == pytest.approx(best, abs=0.1)
    assert search.lower_bound <= best + 1e-3


def test_stops_at_the_target_gap_and_does_not_call_that_optimal():
    result = swabs_xl.solve(invented.example_day(1), target_gap=0.01, time_limit=120)
    assert result.status == "target_gap"
    assert 0 < result.gap <= 0.01
    assert result.loose_bound < result.tight_bound <= result.lower_bound


def test_single_swabs_pull_the_centroid_nearer():
    districts = (District("a", "A", 12, 76, 100), District("b", "B", 12, 77, 0))
    labs = (Lab("far", "", "b", False, 12, 77, 100), Lab("near", "", "b", False, 12, 76.7, 1))
    result = swabs_xl.solve(Problem(districts, labs), target_gap=0)
    assert result.plan.shipments == {("a", "far"): 99, ("a", "near"): 1}
    assert result.status == "optimal"


@pytest.mark.parametrize("kept", ["no labs", "one district", "nothing"])
def test_a_day_without_any_possible_trip_is_optimal_at_once(kept):
    day = small_problem()
    problem = {
        "no labs": Problem(day.districts, ()),
        "one district": Problem(day.districts[:1], day.labs[:1]),
        "nothing": Problem((), ()),
    }[kept]
    assert swabs_xl.solve(problem).status == "optimal"


@pytest.mark.parametrize("rules", [{}, {"transport_cost": 0}])
def test_a_route_has_no_stop_that_it_does_not_need(rules):
    districts = (District("a", "A", 12, 76, 100), District("b", "B", 12, 77, 0))
    labs = tuple(Lab(str(k), "", "b", False, 12, 77, 60) for k in range(6))
    result = swabs_xl.solve(Problem(districts, labs, Parameters(trip_pricing="route", **rules)))
    assert (len(result.plan.shipments), result.verdict.backlog) == (2, 0)
