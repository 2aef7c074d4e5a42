from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import Parameters
from swabs_xl.solver.annealing.chain import Chain
from swabs_xl.solver.annealing.moves import ANY_MOVE
from swabs_xl.solver.graph.flows import settle
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.savings import savings
from tests import invented


def assert_equal_to_solving_again(problem, plan, extra):
    trips = Network(problem).trips_of(plan)

    def cost(labs):
        changed = replace(problem, labs=tuple(labs))
        return swabs_xl.check(changed, settle(Network(changed), trips)).total_cost

    expected = {
        lab.id: cost(problem.labs)
        - cost(replace(x, capacity=x.capacity + extra) if x is lab else x for x in problem.labs)
        for lab in problem.labs
        if lab.open
    }
    assert savings(Network(problem), trips, extra) == pytest.approx(expected, abs=1e-3)
    return expected


@pytest.mark.parametrize("day", [invented.tiny, invented.tiny_office])
@pytest.mark.parametrize("seed", range(100))
def test_with_any_prices_and_rules(day, seed):
    problem = day(seed)
    assert_equal_to_solving_again(problem, swabs_xl.solve(problem, method="greedy").plan, 2)


@pytest.mark.parametrize("seed", range(8))
def test_along_relays(seed):
    surge = {"sample_factor": 1.3, "fairness_penalty": 2000} if seed > 3 else {}
    rules = Parameters(minimum_batch=1 + seed % 2 * 40, **surge)
    problem = replace(invented.state(seed, districts=10, labs=24), parameters=rules)
    network = Network(problem)
    chain = Chain(network, seed)
    chain.walk(ANY_MOVE, 3000, (1e5, 1e3))
    assert any(assert_equal_to_solving_again(problem, settle(network, chain.trips), 100).values())
