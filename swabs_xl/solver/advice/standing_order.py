"""The best plan that a short search finds within the standing order."""

import numpy as np

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Network, Trips
from swabs_xl.solver.graph.ordering import in_order_of_ids
from swabs_xl.solver.readiness import compile_search

_MOVES = 500_000  # in all: about a second
_MOVES_EACH = 400  # in one run, for each district
_TEMPERATURES, _PENALTY_CAPS = (0.3, 0.6, 1.5, 4), (2, 20, 200)  # the runs take these in turn


def plan_by_the_order(problem: Problem, today: Plan) -> Verdict:
    """It counts moves, not seconds, so Solve and Check my changes state the same baseline."""
    network = Network(in_order_of_ids(problem))
    ordered = np.zeros((len(network.districts),) * 2, bool)
    for sender, host in problem.standing_order:
        ordered[network.district_at[sender], network.district_at[host]] = True
    network.reachable &= ordered[:, network.home]
    within_order = {
        sender: stops
        for sender, labs in network.trips_of(today).items()
        if (stops := tuple(lab for lab in labs if network.reachable[sender, lab]))
    }
    found = [_annealed(network, within_order)] if network.reachable.any() else []
    plans = [today] if within_order == network.trips_of(today) else []
    plans += (min_cost_plan(network, trips) for trips in found or [{}])
    verdicts = [verdict for plan in plans if (verdict := check(problem, plan)).valid]
    return min(verdicts, key=lambda verdict: round(verdict.total_cost, 2))


def _annealed(network: Network, start: Trips) -> Trips:
    compile_search()
    from swabs_xl.solver.annealing.chain import Chain
    from swabs_xl.solver.annealing.cooling import POLISH, cool_by_moves, full_run
    from swabs_xl.solver.annealing.moves import ANY_MOVE

    count, chain = len(network.districts), Chain(network, 0)
    moves = min(_MOVES, _MOVES_EACH * count)
    chain.adopt(start)
    chain.walk(ANY_MOVE, moves // 4, (0, 0))
    trip, samples = chain.transport / count or 1, float(network.samples.mean())
    best = chain.excess, chain.trips
    for run in range(min(2 * count, _MOVES // moves)):
        chain.adopt(best[1] if run % 3 else {})
        stages = full_run(ANY_MOVE, _TEMPERATURES[run % 4], _PENALTY_CAPS[run // 4 % 3])
        cool_by_moves(chain, stages, moves, trip, samples)
        best = min(best, (chain.excess, chain.trips), key=lambda found: found[0])
    chain.adopt(best[1])
    cool_by_moves(chain, POLISH, moves, trip, samples)
    return min(best, (chain.excess, chain.trips), key=lambda found: found[0])[1]
