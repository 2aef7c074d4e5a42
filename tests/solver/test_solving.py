import pytest

import swabs_xl
from swabs_xl import solver
from swabs_xl.solver.bounds import loose_bound
from swabs_xl.workbook.template.builder import example_problem
from tests.support import small_problem


def test_sends_the_surplus_to_the_neighbour():
    result = swabs_xl.solve(small_problem(), time_limit=60)
    assert result.plan.shipments == {
        ("1", "1"): 500,
        ("1", "2"): 600,
        ("1", "3"): 400,
        ("2", "2"): 50,
        ("2", "4"): 50,
    }
    assert result.tables()["Costs"]["Total (₹)"].sum() == pytest.approx(result.total_cost)


def test_a_limit_of_zero_gives_the_plan_without_trips():
    result = swabs_xl.solve(small_problem(), time_limit=0)
    assert swabs_xl.check(result.problem, result.plan).valid
    assert result.status == "time_limit"
    assert result.total_cost == 600 * 800 + 100 * 5000 + 1000 * 10_000


def test_ctrl_c_keeps_the_best_plan_so_far():
    costs = []

    def press_ctrl_c_after_an_improvement(progress):
        costs.append(progress.total_cost)
        if progress.total_cost < costs[0]:
            raise KeyboardInterrupt

    result = swabs_xl.solve(example_problem(), on_progress=press_ctrl_c_after_an_improvement)
    assert result.status == "interrupted"
    assert result.total_cost <= costs[-1] < costs[0]


def test_loose_bound_fills_the_cheapest_room_first():
    assert loose_bound(small_problem()) == 1000 * 800 + 450 * 1600 + 150 * 5800
    assert loose_bound(small_problem(backlog_penalty=1000)) == 1000 * 800 + 600 * 1000


def test_an_unknown_method_is_refused():
    with pytest.raises(swabs_xl.InputError, match="no method"):
        swabs_xl.solve(small_problem(), method="magic")


def test_a_given_plan_is_appraised_by_the_bounds_that_are_known():
    best, greedy = (swabs_xl.solve(small_problem(), method=m) for m in ("best", "greedy"))
    appraised = solver.appraise(best.problem, greedy.plan, greedy.verdict)
    appraised = solver.with_known_bounds(appraised, best.tight_bound, best.lower_bound)
    assert (appraised.total_cost, appraised.status) == (greedy.total_cost, "finished")
    assert appraised.lower_bound == best.lower_bound > appraised.loose_bound
    assert appraised.own_labs.total_cost == best.own_labs.total_cost
