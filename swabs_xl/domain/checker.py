"""The one checker: it validates and prices any plan, whoever made it."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real

from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import District, Lab, Problem, currency_of, fixed_loads, without_fixed
from swabs_xl.domain.rules import balance_rule, fixed_rules, lab_rules, trip_rules
from swabs_xl.domain.segments import backlog_tariff, lab_tariff
from swabs_xl.domain.text.wording import in_currency
from swabs_xl.domain.trips import priced_trip
from swabs_xl.domain.verdict import BrokenRule, DistrictAccount, LabAccount, Verdict


def check(problem: Problem, plan: Plan) -> Verdict:
    """List every rule that the plan breaks, and price it."""
    with in_currency(currency_of(problem.parameters)):
        return _verdict(problem, plan)


def _verdict(problem: Problem, plan: Plan) -> Verdict:
    broken: list[BrokenRule] = []
    sent: dict[str, dict[Lab, int]] = {district.id: {} for district in problem.districts}
    kept: Counter[str] = Counter()
    entries: list[tuple[str, str | None, int]] = [(*key, n) for key, n in plan.shipments.items()]
    entries += [(key, None, count) for key, count in plan.backlog.items()]
    for district_id, lab_id, count in entries:
        if fault := _entry_fault(problem, district_id, lab_id, count):
            broken.append(BrokenRule(fault, "", district_id, lab_id))
        elif lab_id is None:
            kept[district_id] = int(count)
        elif count:
            sent[district_id][problem.lab_by_id[lab_id]] = int(count)

    labs = _lab_accounts(problem, sent)
    senders: dict[str, list[str]] = defaultdict(list)
    for district_id, loads in sent.items():
        for lab in loads:
            senders[lab.id].append(district_id)
    overload_costs = dict.fromkeys(sent, 0.0)
    for account in labs:
        penalty = lab_tariff(problem, account.lab).penalty_for(account.received)
        overload_costs[account.lab.district_id] += penalty
        broken += lab_rules(problem, account, senders[account.lab.id])
    districts = tuple(
        _district_account(problem, d, sent[d.id], kept[d.id], overload_costs[d.id])
        for d in problem.districts
    )
    for sender in districts:
        broken += balance_rule(sender)
        if sender.district.id not in fixed_loads(problem).trips:
            broken += trip_rules(problem, sender)
    broken += fixed_rules(problem, districts)
    return Verdict(tuple(broken), districts, labs, _excused_rules(problem, districts))


def _excused_rules(problem: Problem, senders: Sequence[DistrictAccount]) -> tuple[BrokenRule, ...]:
    """Those that the fixed loads would have broken by themselves."""
    if not problem.fixed:
        return ()
    fixed, usual, broken = fixed_loads(problem), without_fixed(problem), list[BrokenRule]()
    for key, received in fixed.received.items():
        lab, outside = problem.lab_by_id[key], fixed.from_outside[key]
        if received > lab.free_capacity:
            sources = [
                start for (start, end), count in problem.fixed.items() if end == key and count
            ]
            broken += lab_rules(usual, LabAccount(lab, received - outside, outside), sources)
    for sender in (sender for sender in senders if sender.district.id in fixed.trips):
        broken += trip_rules(usual, sender)
    return tuple(replace(rule, remedy="") for rule in broken)


def _entry_fault(problem: Problem, district_id: str, lab_id: str | None, count: int) -> str | None:
    if district_id not in problem.district_by_id:
        return f"There is no district {district_id!r}. Use an ID from Districts."
    if lab_id is not None and lab_id not in problem.lab_by_id:
        return f"There is no lab {lab_id!r}. Use an ID from Labs."
    if not (isinstance(count, Real) and 0 <= count < math.inf and count == int(count)):
        name = problem.district_by_id[district_id].name
        return f"{name} has a count of {count!r}. Use a whole number, 0 or more."
    return None


def _lab_accounts(problem: Problem, sent: dict[str, dict[Lab, int]]) -> tuple[LabAccount, ...]:
    own: Counter[str] = Counter()
    outside: Counter[str] = Counter()
    for district_id, loads in sent.items():
        for lab, count in loads.items():
            (own if lab.district_id == district_id else outside)[lab.id] += count
    return tuple(LabAccount(lab, own[lab.id], outside[lab.id]) for lab in problem.labs)


def _district_account(
    problem: Problem, district: District, loads: dict[Lab, int], kept: int, overload_cost: float
) -> DistrictAccount:
    outside = {lab: count for lab, count in loads.items() if lab.district_id != district.id}
    trip, waiting = priced_trip(problem, district, list(outside)), backlog_tariff(problem, district)
    return DistrictAccount(
        district=district,
        samples=problem.samples_to_place(district),
        own={lab: count for lab, count in loads.items() if lab.district_id == district.id},
        outside=outside,
        backlog=kept,
        trip_km=trip.km,
        testing_cost=math.fsum(lab_tariff(problem, lab).price * n for lab, n in loads.items()),
        overload_cost=overload_cost,
        transport_cost=trip.cost,
        backlog_cost=waiting.price * kept
        + waiting.penalty_for(kept)
        + waiting.urgent_penalty_for(kept),
        route=trip.route,
        new_districts=trip.new_districts,
        change_cost=trip.change_cost,
        fair_backlog=waiting.allowance,
        fairness_cost=waiting.penalty_for(kept),
        urgent_cost=waiting.urgent_penalty_for(kept),
    )
