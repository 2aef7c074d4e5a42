"""Routes, usual trips and fair backlogs, as the checker prices them."""

import random
from dataclasses import replace
from itertools import pairwise, permutations

import pytest
from geopy.distance import geodesic

from swabs_xl import District, InputError, Lab, Parameters, Problem, check
from swabs_xl.domain.plan import with_rest_as_backlog
from swabs_xl.domain.routing import shortest_order
from tests.support import office_problem, small_problem

BOTH = {("1", "3"): 5, ("1", "2"): 5}


def verdict_for(shipments, problem):
    return check(problem, with_rest_as_backlog(problem, shipments))


def route_of(problem):
    return [(lab.id, km) for lab, km in verdict_for(BOTH, problem).districts[0].route]


@pytest.mark.parametrize("seed", range(40))
def test_no_order_is_shorter(seed):
    dice, stops = random.Random(seed), range(1 + seed % 7)
    *legs, first = (tuple(dice.randint(0, 30) for _ in stops) for _ in range(len(stops) + 1))

    def km(order):
        return first[order[0]] + sum(legs[a][b] for a, b in pairwise(order))

    order = shortest_order(first, tuple(legs))
    assert (sorted(order), km(order)) == (list(stops), min(map(km, permutations(stops))))


def test_a_leg_is_its_own_row_or_the_way_back_or_the_straight_line():
    day = office_problem()
    assert route_of(day) == [("2", 40), ("3", 25)]
    assert route_of(replace(day, km_between_labs={("3", "2"): 30})) == [("2", 40), ("3", 30)]
    assert route_of(replace(day, km_between_labs={("2", "3"): 9, ("3", "2"): 1})) == [
        ("3", 42),
        ("2", 1),
    ]
    straight = geodesic(day.districts[0].point, day.labs[2].point).km
    assert route_of(replace(day, km_from_districts={})) == [
        ("3", pytest.approx(1.25 * straight)),
        ("2", 30),
    ]


def test_centre_uses_no_distance_road_factor_or_most_stops():
    day = office_problem(trip_pricing="centre", most_stops=1, change_cost=0, fairness_penalty=0)
    verdict = verdict_for(BOTH, day)
    assert verdict.valid
    assert verdict.total_cost == verdict_for(BOTH, small_problem()).total_cost


def test_maximum_trip_goes_by_the_leg_from_the_headquarters():
    (broken,) = verdict_for(BOTH, office_problem(maximum_trip=41)).broken_rules
    assert "River, but it is 42.00 km away" in broken.message


@pytest.mark.parametrize("stops", [10, 11, 40])
def test_most_stops(stops):
    districts = District("a", "A", 12, 76, 99), District("b", "B", 12, 77, 0)
    labs = tuple(Lab(f"{k:02}", "", "b", False, 12, 77 + k / 1000, 9) for k in range(stops))
    day = Problem(districts, labs, Parameters(trip_pricing="route"))
    verdict = verdict_for({("a", lab.id): 1 for lab in labs}, day)
    assert verdict.trip_km == pytest.approx(geodesic((12, 76), labs[-1].point).km, abs=0.01)
    assert [f"has {stops} stops" in rule.message for rule in verdict.broken_rules] == [True] * (
        stops > 10
    )


@pytest.mark.parametrize(("usual", "charged"), [([], 0), ([("1", "2")], 0), ([("2", "1")], 50_000)])
def test_a_new_district_is_charged_once_and_never_while_no_trip_is_usual(usual, charged):
    verdict = verdict_for(BOTH, replace(office_problem(), usual_trips=frozenset(usual)))
    assert (verdict.change_cost, verdict.transport_cost) == (charged, 65_000 + charged)


def test_fair_backlog_is_exact_and_rounded_up():
    # In floats, 100 x 0.07 is above 7.
    calm = verdict_for({}, office_problem(fairness_margin=0.07))
    assert [account.fair_backlog for account in calm.districts] == [105, 7, 0]
    assert calm.fairness_cost == 2000 * (1395 + 93)
    assert calm.backlog_cost == 1600 * 10_000 + calm.fairness_cost
    surge = verdict_for({}, office_problem(sample_factor=2))  # the labs take 1,850 of 3,200
    assert [account.fair_backlog for account in surge.districts] == [1566, 105, 0]


@pytest.mark.parametrize(
    "build",
    [
        lambda: Parameters(trip_pricing="road"),
        lambda: Parameters(most_stops=13),
        lambda: replace(small_problem(), km_between_labs={("1", "2"): -1}),
        lambda: replace(small_problem(), km_from_districts={("4", "2"): 1}),
        lambda: replace(small_problem(), usual_trips=frozenset({("1", "9")})),
    ],
)
def test_a_problem_built_in_python_is_validated(build):
    with pytest.raises(InputError):
        build()
