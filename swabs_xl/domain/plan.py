"""Where every sample goes."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

from swabs_xl.domain.problem import Problem


@dataclass(frozen=True)
class Plan:
    """Samples by (district ID, lab ID), and what stays at each headquarters by district ID."""

    shipments: Mapping[tuple[str, str], int]
    backlog: Mapping[str, int] = field(default_factory=dict)


def with_rest_as_backlog(problem: Problem, shipments: Mapping[tuple[str, str], int]) -> Plan:
    sent: Counter[str] = Counter()
    for (district_id, _), count in shipments.items():
        sent[district_id] += count
    rest = {d.id: problem.samples_to_place(d) - sent[d.id] for d in problem.districts}
    return Plan(dict(shipments), {key: count for key, count in rest.items() if count > 0})


def plan_code(plan: Plan) -> str:
    """Short, and the same for the same shipments."""
    shipments = sorted((key, int(count)) for key, count in plan.shipments.items() if count)
    return hashlib.sha256(repr(shipments).encode()).hexdigest()[:16]
