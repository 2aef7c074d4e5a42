"""The limits that a plan must respect. The checker applies them."""

from collections.abc import Iterable, Iterator

import numpy as np

from swabs_xl.domain.geography import distance_km, within
from swabs_xl.domain.problem import Lab, Problem, fixed_loads, most_from_outside
from swabs_xl.domain.text.wording import counted, grouped
from swabs_xl.domain.trips import leg_km
from swabs_xl.domain.verdict import BrokenRule, DistrictAccount, LabAccount


def lab_rules(problem: Problem, account: LabAccount, senders: list[str]) -> Iterator[BrokenRule]:
    lab, arrivals = account.lab, tuple((key, account.lab.id) for key in senders)
    most, room = problem.most_taken(lab), most_from_outside(problem, lab)
    if account.received > most and not lab.open:
        fault = f"{lab.label} is closed, but gets {counted(account.received, 'sample')}."
        remedy = (
            f"Send it only the {grouped(most)} that are fixed."
            if most
            else "Send them elsewhere, or mark as Fixed what has gone."
        )
        yield BrokenRule(fault, remedy, None, lab.id, arrivals)
        return
    if account.outside > room:
        yield BrokenRule(
            f"{lab.label} gets {counted(account.outside, 'sample')} from other districts, but "
            f"has room for {grouped(room)}.",
            f"Send it {grouped(account.outside - room)} fewer.",
            None,
            lab.id,
            tuple(pair for pair in arrivals if pair[0] != lab.district_id),
        )
    if account.received > most:
        yield BrokenRule(
            f"{lab.label} gets {counted(account.received, 'sample')} in all, but can take "
            f"{grouped(most)}, overload included.",
            f"Send it {grouped(account.received - most)} fewer.",
            None,
            lab.id,
            arrivals,
        )


def balance_rule(sender: DistrictAccount) -> Iterator[BrokenRule]:
    if excess := sender.sent + sender.backlog - sender.samples:
        yield BrokenRule(
            f"{sender.district.name} has {counted(sender.samples, 'sample')}, but the plan "
            f"accounts for {grouped(sender.sent + sender.backlog)}.",
            f"Place {grouped(abs(excess))} {'fewer' if excess > 0 else 'more'}.",
            sender.district.id,
            None,
            (*_shipments(sender, [*sender.own, *sender.outside]), (sender.district.id, None)),
        )


def fixed_rules(problem: Problem, senders: Iterable[DistrictAccount]) -> Iterator[BrokenRule]:
    trips, by_id = fixed_loads(problem).trips, {a.district.id: a for a in senders}
    strays = [(key, lab.id) for key in trips for lab in by_id[key].outside]
    for key, lab_id in dict.fromkeys([*problem.fixed, *strays]):
        sender, lab, fixed = (
            by_id[key],
            problem.lab_by_id[lab_id],
            problem.fixed.get((key, lab_id), 0),
        )
        is_own = lab.district_id == key
        count = (sender.own if is_own else sender.outside).get(lab, 0)
        if count < fixed or (count > fixed and not is_own):
            amount = grouped(fixed) if fixed else "none"
            yield BrokenRule(
                f"{sender.district.name} sends {counted(count, 'sample')} to {lab.label}, but "
                + (
                    f"{grouped(fixed)} are fixed."
                    if fixed
                    else "its trip is fixed without that lab."
                ),
                f"Send at least {amount}." if is_own else f"Send {amount}.",
                key,
                lab_id,
                ((key, lab_id),),
            )


def trip_rules(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    yield from _route_rules(problem, sender)
    yield from _stops_rule(problem, sender)
    yield from _cluster_rule(problem, sender)


def _route_rules(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    district, rules = sender.district, problem.parameters
    for lab, count in sender.outside.items():
        faults = []
        if (district.id, lab.id) in problem.blocked_routes:
            faults.append(("that route is blocked.", "Choose another lab."))
        if count < rules.minimum_batch:
            fault = f"the minimum batch is {grouped(rules.minimum_batch)}."
            faults.append((fault, "Send that many, or none."))
        if (
            rules.maximum_trip is not None
            and (km := leg_km(problem, district, lab)) > rules.maximum_trip
        ):
            fault = f"it is {km:.2f} km away and the maximum trip is {rules.maximum_trip:g} km."
            faults.append((fault, "Choose a nearer lab."))
        for fault, remedy in faults:
            sends = f"{district.name} sends {counted(count, 'sample')} to {lab.label}, but "
            yield BrokenRule(sends + fault, remedy, district.id, lab.id, _shipments(sender, [lab]))


def _stops_rule(problem: Problem, sender: DistrictAccount) -> Iterator[BrokenRule]:
    stops, most = len(sender.route), problem.parameters.most_stops
    if stops > most:
        yield BrokenRule(
            f"The trip of {sender.district.name} has {stops} stops, but Most stops is {most}.",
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
            f"within {limit:g} km of each other.",
            "Drop one of the two.",
            sender.district.id,
            other.id,
            _shipments(sender, [other, *(labs[k] for k in np.flatnonzero(too_far[later]))]),
        )


def _shipments(sender: DistrictAccount, labs: Iterable[Lab]) -> tuple[tuple[str, str], ...]:
    return tuple((sender.district.id, lab.id) for lab in labs)
