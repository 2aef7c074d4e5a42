"""A search goes by positions, so it gets the places in an order that no sorting of rows changes."""

from dataclasses import replace

from swabs_xl.domain.plan import Plan, with_rest_as_backlog
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.queues import id_order


def in_order_of_ids(problem: Problem) -> Problem:
    return replace(
        problem,
        districts=tuple(sorted(problem.districts, key=lambda d: (id_order(d.id), d.id))),
        labs=tuple(sorted(problem.labs, key=lambda lab: (id_order(lab.id), lab.id))),
        km_from_districts=dict(sorted(problem.km_from_districts.items())),
        km_between_labs=dict(sorted(problem.km_between_labs.items())),
        fixed=dict(sorted(problem.fixed.items())),
    )


def in_order_of_rows(problem: Problem, plan: Plan) -> Plan:
    districts = {district.id: k for k, district in enumerate(problem.districts)}
    labs = {lab.id: k for k, lab in enumerate(problem.labs)}
    pairs = sorted(
        (pair for pair, count in plan.shipments.items() if count),
        key=lambda pair: (districts[pair[0]], labs[pair[1]]),
    )
    return with_rest_as_backlog(problem, {pair: plan.shipments[pair] for pair in pairs})
