"""Fixed loads in the checker, the methods and the scenarios, and solving again."""

import random
from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import District, InputError, Lab, Parameters, Plan, Problem, Settings, solver
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.plan import with_rest_as_backlog
from swabs_xl.domain.problem import METHODS
from swabs_xl.domain.scenario import Scenario
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Network
from tests import invented
from tests.solver.exhaustive import optimum
from tests.support import small_problem


def marked(problem, plan, dice):
    """Some of the plan's rows, with the rest of their trips."""
    rows = [pair for pair in plan.shipments if dice.random() < 0.5]
    travels = {pair for pair in plan.shipments if problem.lab_by_id[pair[1]].district_id != pair[0]}
    rows += [pair for pair in travels if any(r in travels and r[0] == pair[0] for r in rows)]
    return replace(problem, fixed={pair: plan.shipments[pair] for pair in rows})


@pytest.mark.parametrize("seed", range(12))
def test_marking_rows_of_a_plan_leaves_it_valid_at_the_same_cost(seed):
    day = invented.with_office_rules(invented.state(seed, districts=8, labs=16), seed)
    result = swabs_xl.solve(day, time_limit=0.1)
    fixed = marked(day, result.plan, random.Random(seed))
    assert swabs_xl.check(fixed, result.plan) == result.verdict
    again = swabs_xl.solve(fixed, start=result.plan, time_limit=0)
    assert again.plan == result.plan or again.total_cost < result.total_cost


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_the_fixed_rows(method):
    for seed in range(25):
        day = invented.tiny_fixed(seed)
        result = swabs_xl.solve(day, method=method)
        assert all(result.plan.shipments.get(pair, 0) >= n for pair, n in day.fixed.items())
        assert result.lower_bound - 1e-3 <= optimum(day) <= result.total_cost + 1e-3


@pytest.mark.parametrize(
    ("loads", "words"),
    [
        ({("1", "2"): 300, ("1", "1"): 100}, None),
        ({("1", "2"): 300, ("1", "1"): 400}, None),
        ({("1", "2"): 300, ("1", "1"): 99}, "but 100 are fixed. Send at least 100."),
        ({("1", "2"): 301, ("1", "1"): 100}, "but 300 are fixed. Send 300."),
        ({("1", "2"): 300, ("1", "1"): 100, ("1", "3"): 1}, "its trip is fixed without that lab"),
    ],
)
def test_a_trip_is_fixed_whole_and_an_own_lab_as_a_minimum(loads, words):
    day = replace(small_problem(), fixed={("1", "2"): 300, ("1", "1"): 100})
    broken = swabs_xl.check(day, with_rest_as_backlog(day, loads)).broken_rules
    assert [words in rule.message for rule in broken] == [True] * bool(words)


def test_fixed_loads_break_no_rule_but_each_is_named_and_they_pay_for_overload():
    day = small_problem(minimum_batch=80, maximum_trip=90, trip_pricing="route", most_stops=1)
    closed = tuple(replace(lab, open=lab.id != "2") for lab in day.labs)
    fixed = {("1", "2"): 700, ("1", "4"): 60}
    day = replace(day, labs=closed, blocked_routes=frozenset({("1", "4")}), fixed=fixed)
    verdict = swabs_xl.check(day, with_rest_as_backlog(day, fixed))
    assert (verdict.valid, verdict.overload_cost, verdict.waiting_at_labs) == (
        True,
        710 * 5000,
        710,
    )
    said = [rule.message for rule in verdict.excused_rules]
    expected = (
        "is closed",
        "has room for 50",
        "blocked",
        "minimum batch",
        "maximum trip",
        "Most stops",
        "apart",
    )
    assert (len(said), all(words in " ".join(said) for words in expected)) == (7, True)
    assert not swabs_xl.check(day, with_rest_as_backlog(day, {**fixed, ("2", "2"): 1})).valid
    assert day.shortage == replace(day, fixed={}).shortage


@pytest.mark.parametrize("fixed", [{("1", "1"): 1501}, {("1", "9"): 1}, {("1", "1"): 0.5}])
def test_what_cannot_be_fixed_is_refused(fixed):
    with pytest.raises(InputError):
        replace(small_problem(), fixed=fixed)


def test_a_fixed_route_has_at_most_twelve_stops():
    day = invented.state(0, districts=3, labs=40)
    stops = [lab.id for lab in day.labs if lab.district_id != day.districts[0].id][:13]
    day = replace(day, fixed={(day.districts[0].id, key): 1 for key in stops})
    with pytest.raises(InputError, match="over 12 stops"):
        replace(day, parameters=replace(day.parameters, trip_pricing="route"))


@pytest.mark.parametrize("change", [{"values": {"sample_factor": 0.1}}, {"emptied": ("1",)}])
def test_a_scenario_never_lowers_a_district_below_its_fixed_load(change):
    day = Scenario("", **change).applied_to(replace(small_problem(), fixed={("1", "2"): 300}))
    assert (day.samples_to_place(day.districts[0]), day.fixed) == (300, {("1", "2"): 300})


def test_a_bound_on_record_is_used_only_where_it_is_still_a_proof():
    used = 0
    for seed in range(120):
        dice, day = random.Random(seed), invented.tiny_fixed(seed)
        fewer = replace(day, fixed={p: n for p, n in day.fixed.items() if dice.random() < 0.6})
        for then, now in (day, fewer), (fewer, day):
            if bound := Record().with_proof(then, None, optimum(then)).proof_for(now).lower_bound:
                used += then != now
                assert bound <= optimum(now) + 1e-6
    assert used > 20


@pytest.mark.parametrize("seed", range(10))
def test_the_nearest_loads_cost_no_more_and_move_no_sample_for_nothing(seed):
    day = invented.state(seed, districts=8, labs=24)
    network = Network(day)
    trips = network.trips_of(swabs_xl.solve(day, method="greedy").plan)
    backwards = Network(replace(day, labs=day.labs[::-1], districts=day.districts[::-1]))
    other = min_cost_plan(backwards, backwards.trips_of(min_cost_plan(network, trips)))
    assert min_cost_plan(network, trips, network.loads_of(other.shipments)) == other
    far = network.loads_of(swabs_xl.solve(day, method="local").plan.shipments)
    costs = [
        swabs_xl.check(day, min_cost_plan(network, trips, near)).total_cost for near in (None, far)
    ]
    assert costs[0] == pytest.approx(costs[1], abs=1e-6)


@pytest.mark.parametrize(("change_cost", "is_kept"), [(0, False), (30_000, False), (50_000, True)])
def test_issued_trips_stay_unless_others_save_more_than_the_change_cost(change_cost, is_kept):
    """By way of River, the trip would be ₹41,000 or so cheaper."""
    day = small_problem(change_cost=change_cost, private_test_cost=800, transport_cost=2000)
    day = replace(day, districts=(replace(day.districts[0], samples=700), *day.districts[1:]))
    issued = Plan({("1", "1"): 400, ("1", "2"): 300, ("2", "2"): 100})
    result = solver.solve(replace(day, settings=Settings(target_gap=0)), issued, issued=issued)
    assert (result.plan == issued, result.status == "optimal") == (is_kept, not is_kept)
    assert result.kept_trips_cost == pytest.approx(result.total_cost - optimum_of(day), abs=0.01)


def optimum_of(day):
    return swabs_xl.solve(day, target_gap=0).total_cost


@pytest.mark.parametrize(("change_cost", "rows"), [(0, 13), (50_000, 0)])
def test_a_few_samples_do_not_move_a_whole_relay_for_less_than_the_change_cost(change_cost, rows):
    """Each district fills the next one's lab, and only the last lab has room."""
    districts = tuple(District(str(k), str(k), 12, 76 + k, 1000 + 500 * (k == 0)) for k in range(8))
    labs = tuple(
        Lab(str(k), "", str(k), False, 12, 76 + k, 1000 + 900 * (k == 7)) for k in range(8)
    )
    rules = Parameters(
        maximum_trip=120, overload_limit=0, backlog_penalty=5000, change_cost=change_cost
    )
    issued = swabs_xl.solve(day := Problem(districts, labs, rules), target_gap=0).plan
    day = replace(day, districts=(replace(districts[0], samples=1510), *districts[1:]))
    again = solver.solve(day, issued=issued).plan
    assert len(dict(again.shipments.items() - issued.shipments.items())) == rows
