"""The end of `best`: SCIP chooses among the trips that the search proposed, and sets the loads."""

import math
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from pyscipopt import SCIP_PARAMSETTING

from swabs_xl.domain.checker import check
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.result import Result, SolvedModel
from swabs_xl.solver.graph.cliques import clique_within
from swabs_xl.solver.graph.flows import min_cost_plan
from swabs_xl.solver.graph.network import Cluster, Network, Trips
from swabs_xl.solver.graph.ordering import in_order_of_ids
from swabs_xl.solver.model import FEW_ROWS, DayModel
from swabs_xl.solver.tuning import FAIR_GAP

_MOST_TRIPS = 60  # beyond those of the best plan and the issued one, which it always has
_NODES, _FEW_LABS = 300, 200  # for staying near a state's plan. Otherwise the root must do
_MOST_SECONDS = 10  # no day should meet it, since a limit in seconds is not repeatable
_SAME_COST = 1e-11  # of it


class ReferencePlan(NamedTuple):
    """A plan to stay near, and the Change cost for that."""

    plan: Plan
    change_cost: float = 0

    def possible_trips(self, network: Network) -> Trips:
        """Its trips, less the stops that today's inputs forbid."""
        trips = network.trips_of(self.plan).items()
        allowed = {district: clique_within(network, district, labs) for district, labs in trips}
        return {district: labs for district, labs in allowed.items() if labs}


def choose(
    network: Network,
    best: Plan,
    cheapest: float,
    found: Sequence[Trips],
    reference: ReferencePlan | None = None,
    *,
    most: float = math.inf,
    bound: float = 0,
) -> tuple[Plan, SolvedModel]:
    """`cheapest` is the best plan's cost, and `found` the trips of the plans that the search met.
    The plan costs no more than `most`, and is the one nearest the reference where costs tie."""
    starts, change_cost = [best], reference.change_cost if reference else 0
    # Staying near may not cost a plan its fair gap, if it has one.
    fair = (1 + FAIR_GAP) * (bound if cheapest <= bound * (1 + FAIR_GAP) else cheapest)
    ceiling = max(cheapest, min(most, max(cheapest + change_cost, fair))) * (1 + _SAME_COST)
    if reference:
        loads, issued = network.unfixed_loads(reference.plan), reference.possible_trips(network)
        near = (min_cost_plan(network, trips, loads) for trips in (issued, network.trips_of(best)))
        starts = [network.plan_of(loads), *near, best]

    def objective(plan: Plan) -> float:
        cost = cheapest
        if plan != best:
            verdict = check(network.problem, plan)
            cost = verdict.total_cost if verdict.valid else math.inf
        if cost > ceiling or not change_cost:
            return cost if cost <= ceiling else math.inf
        rows = len({pair for pair, _ in network.unfixed_loads(plan).items() ^ loads.items()})
        is_revised = rows > FEW_ROWS or network.trips_of(plan) != issued
        return cost + change_cost * (rows / FEW_ROWS + is_revised)

    scored = [(value, plan) for plan in starts if (value := objective(plan)) < math.inf]
    needed = [network.trips_of(plan) for _, plan in scored] + ([issued] if reference else [])
    model = DayModel(network, _candidates(needed, found))
    if change_cost:
        model.stay_near(loads, issued, change_cost, ceiling)
    for _, plan in scored:
        model.start_from(plan)
    solved = _solve(model, _NODES if change_cost and len(network.labs) <= _FEW_LABS else 1)
    if model.scip.getNSols() and (plan := model.plan_in(model.scip.getBestSol())) not in starts:
        scored.append((objective(plan), plan))
    least = min(value for value, _ in scored) * (1 + _SAME_COST)
    return next(plan for value, plan in scored if value <= least), solved


def _candidates(needed: Sequence[Trips], others: Sequence[Trips]) -> dict[int, list[Cluster]]:
    trips = dict.fromkeys(trip for plan in needed for trip in plan.items())
    for plan in others:
        if len(trips.keys() | plan.items()) <= _MOST_TRIPS:
            trips |= dict.fromkeys(plan.items())
    by_district = defaultdict(list)
    for district, cluster in trips:
        by_district[district].append(cluster)
    return by_district


def _solve(model: DayModel, nodes: int) -> SolvedModel:
    scip, problem = model.scip, model.network.problem
    trips = tuple(
        (problem.districts[district].id, tuple(problem.labs[lab].id for lab in cluster))
        for district, cluster in model.trip
    )
    size = scip.getNVars(), scip.getNConss()
    scip.setSeparating(SCIP_PARAMSETTING.OFF)
    scip.setPresolve(SCIP_PARAMSETTING.FAST)
    scip.setHeuristics(SCIP_PARAMSETTING.DEFAULT if nodes > 1 else SCIP_PARAMSETTING.OFF)
    scip.setParam("branching/pscost/priority", 100_000)  # strong branching would take the time
    scip.setParams({"limits/totalnodes": nodes, "limits/time": _MOST_SECONDS})
    scip.optimizeNogil()
    return SolvedModel(trips, *size, scip.getStatus())


def model_file(result: Result, ending: str) -> bytes:
    """As .lp or .mps, and without the terms for staying near a plan, so that it gives the cost.
    After another method than `best`, it has the plan's own trips."""
    network = Network(in_order_of_ids(result.problem))
    trips = [network.trips_of(result.plan)]
    for district, labs in result.model.trips if result.model else ():
        trips.append({network.district_at[district]: tuple(network.lab_at[key] for key in labs)})
    with TemporaryDirectory() as folder:
        path = Path(folder, f"day{ending}")
        DayModel(network, _candidates(trips, [])).scip.writeProblem(str(path), verbose=False)
        return path.read_bytes()
