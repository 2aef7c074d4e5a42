"""The one checker: it validates and prices any plan, whoever made it."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from numbers import Real

import numpy as np

from swabs_xl.domain.geography import distance_km, within
from swabs_xl.domain.ladder import backlog_tariff, lab_tariff
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.trips import leg_km, priced_trip
from swabs_xl.domain.verdict import BrokenRule, DistrictAccount, LabAccount, Verdict
from swabs_xl.domain.wording import counted, grouped


def check(problem: Problem, plan: Plan) -> Verdict:
    """List every rule that the plan breaks, and price it."""
    broken: list[BrokenRule] = []
    sent: dict[str, dict[Lab, int]] = {district.id: {} for district in problem.districts}
    kept: Counter[str] = Counter()
    entries: list[tuple[str, str | None, int]] = [(*key, n) for key, n in plan.shipments.items()]
    entries += [(key, None, count) for key, count in plan.backlog.items()]
    for district_id, lab_id, count in entries:
        if fault := _entry_fault(problem, district_id, lab_id, count):
            broken.append(BrokenRule(fault, district_id, lab_id))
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
        broken += _lab_rules(problem, account, senders[account.lab.id])
    districts = tuple(
        _district_account(problem, d, sent[d.id], kept[d.id], overload_costs[d.id])
        for d in problem.districts
    )
    for sender in districts:
        broken += _balance_rule(sender)
        broken += _route_rules(problem, sender)
        broken += _stops_rule(problem, sender)
        broken += _cluster_rule(problem, sender)
    return Verdict(tuple(broken), districts, labs)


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
        backlog_cost=waiting.price * kept + waiting.penalty_for(kept),
        route=trip.route,
        new_districts=trip.new_districts,
        change_cost=trip.change_cost,
        fair_backlog=waiting.allowance,
        fairness_cost=waiting.penalty_for(kept),
    )


def _lab_rules(problem: Problem, account: LabAccount, senders: list[str]) -> Iterator[BrokenRule]:
    lab, most = account.lab, problem.most_taken(account.lab)
    arrivals = tuple((key, lab.id) for key in senders)
    if account.received and not lab.open:
        yield BrokenRule(
            f"{lab.label} is closed, but gets {counted(account.received, 'sample')}. "
            "Send them elsewhere.",
            lab_id=lab.id,
            involved=arrivals,
        )
        return
    if account.outside > lab.free_capacity:
        yield BrokenRule(
            f"{lab.label} gets {counted(account.outside, 'sample')} from other districts, but "
            f"has room for {grouped(lab.free_capacity)}. "
            f"Send it {grouped(account.outside - lab.free_capacity)} fewer.",
            lab_id=lab.id,
            involved=tuple(pair for pair in arrivals if pair[0] != lab.district_id),
        )
    if account.received > most:
        yield BrokenRule(
            f"{lab.label} gets {counted(account.received, 'sample')} in all, but can take "
            f"{grouped(most)}, overload included. "
            f"Send it {grouped(account.received - most)} fewer.",
            lab_id=lab.id,
            involved=arrivals,
        )


def _balance_rule(sender: DistrictAccount) -> Iterator[BrokenRule]:
    excess = sender.sent + sender.backlog - sender.samples
    if excess:
        yield BrokenRule(
            f"{sender.district.name} has {counted(sender.samples, 'sample')}, but the plan "
            f"accounts for {grouped(sender.sent + sender.backlog)}. "
            f"Place {grouped(abs(excess))} {'fewer' if excess > 0 else 'more'}.",
            sender.district.id,
            involved=(
                *_shipments(sender, [*sender.own, *sender.outside]),
                (sender.district.id, None),
            ),
        )


def _route_rules(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    district, rules = sender.district, problem.parameters
    for lab, count in sender.outside.items():
        faults = []
        if (district.id, lab.id) in problem.blocked_routes:
            faults.append("that route is blocked. Choose another lab.")
        if count < rules.minimum_batch:
            faults.append(
                f"the minimum batch is {grouped(rules.minimum_batch)}. Send that many, or none."
            )
        if (
            rules.maximum_trip is not None
            and (km := leg_km(problem, district, lab)) > rules.maximum_trip
        ):
            faults.append(
                f"it is {km:.2f} km away and the maximum trip is {rules.maximum_trip:g} km. "
                "Choose a nearer lab."
            )
        for fault in faults:
            message = f"{district.name} sends {counted(count, 'sample')} to {lab.label}, but "
            yield BrokenRule(message + fault, district.id, lab.id, _shipments(sender, [lab]))


def _stops_rule(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    stops, most = len(sender.route), problem.parameters.most_stops
    if stops > most:
        yield BrokenRule(
            f"The trip of {sender.district.name} has {stops} stops, but Most stops is {most}. "
            f"Drop {counted(stops - most, 'lab')} from it.",
            sender.district.id,
            list(sender.outside)[-1].id,
            _shipments(sender, sender.outside),
        )


def _cluster_rule(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    labs, limit = list(sender.outside), problem.parameters.cluster_distance
    if len(labs) < 2:
        return
    points = [lab.point for lab in labs]
    too_far = np.tril(~within(points, points, limit))
    for later in np.flatnonzero(too_far.any(axis=1)):
        one, other = labs[too_far[later].argmax()], labs[later]
        yield BrokenRule(
            f"{sender.district.name} sends to {one.label} and to {other.label}, which are "
            f"{distance_km(one.point, other.point):.2f} km apart. The labs of one trip must be "
            f"within {limit:g} km of each other: drop one of the two.",
            sender.district.id,
            other.id,
            _shipments(sender, [other, *(labs[k] for k in np.flatnonzero(too_far[later]))]),
        )


def _shipments(sender: DistrictAccount, labs: Iterable[Lab]) -> tuple[tuple[str, str], ...]:
    return tuple((sender.district.id, lab.id) for lab in labs)
