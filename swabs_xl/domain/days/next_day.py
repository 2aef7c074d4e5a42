"""Finish a day: what goes on record, and what the next one starts with."""

from collections import defaultdict
from dataclasses import dataclass, replace

from swabs_xl.domain.days.backlog import ClosingBacklog, opening_backlog
from swabs_xl.domain.days.reconciliation import reconcile
from swabs_xl.domain.days.record import FinishedDay, LabDay, Record
from swabs_xl.domain.identity import with_places_of
from swabs_xl.domain.problem import DAYS_ON_RECORD, Lab, Problem
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import waits_of

Stops = dict[tuple[str, str], tuple[str, ...]]


@dataclass(frozen=True)
class Turn:
    record: Record
    finished: FinishedDay
    backlog: dict[PlaceKey, int]  # for each Carried over and Backlog that is still as it was solved
    usual_trips: frozenset[tuple[str, str]]


def turn_over(record: Record, solved: Problem, verdict: Verdict, entered: Problem) -> Turn:
    """`solved` has the inputs of the finished day, and `entered` any changes since."""
    morning, record, _ = reconcile(record, solved)
    waits = waits_of(replace(morning, paces={}), verdict)
    finished = _finished(record, solved, verdict).with_tests(waits)
    stops = _usual_stops(record, solved, verdict)
    closing = ClosingBacklog.after(solved, verdict, waits)
    then, now, districts = opening_backlog(solved), opening_backlog(entered), entered.district_by_id
    backlog = {
        left.key: left.count for left in closing.places if now.get(left.key) == then[left.key]
    }
    trips = frozenset(pair for pair in stops if pair[0] in districts and pair[1] in districts)
    record = Record(
        closing=closing,
        recent=(*record.recent, finished)[-DAYS_ON_RECORD:],
        places=with_places_of(record.places, entered),
        usual_stops=stops,
        confirmed=record.confirmed,
    )
    return Turn(record, finished, backlog, trips | entered.standing_order)


def _finished(record: Record, solved: Problem, verdict: Verdict) -> FinishedDay:
    labs = {
        a.lab.id: LabDay(
            held=a.lab.backlog + a.received,
            sent=a.received,
            capacity=a.lab.capacity_today,
            usual_capacity=a.lab.as_usual.capacity,
            price=solved.test_cost(a.lab),
            done=a.tested,
        )
        for a in verdict.labs
    }
    is_what_if = solved.parameters.sample_factor != 1
    return FinishedDay(
        date=solved.parameters.date,
        collected={a.district.id: a.samples - a.district.carried_over for a in verdict.districts},
        at_headquarters={a.district.id: a.backlog for a in verdict.districts if a.backlog},
        at_labs=verdict.waiting_at_labs,
        waiting_before=verdict.waiting_from_before,
        left_before=_left_by_the_last_day(record),
        tested=verdict.tested,
        trips=len(verdict.senders),
        trip_km=verdict.trip_km,
        money_paid=verdict.money_paid,
        total_cost=verdict.total_cost,
        estimated={d.id: d.name for d in solved.districts if d.estimated},
        labs=labs,
        unscaled={d.id: d.samples for d in solved.districts} if is_what_if else {},
    )


def _left_by_the_last_day(record: Record) -> int | None:
    if record.closing and record.recent and (last := record.recent[-1]).labs:
        return last.at_labs + sum(last.at_headquarters.values())
    return record.closing.left if record.closing else None


def _usual_stops(record: Record, solved: Problem, verdict: Verdict) -> Stops:
    """The plan's trips, and the usual ones that a closed lab or a blocked road has stopped."""
    labs_in, stops = defaultdict(list), Stops()
    for lab in solved.labs:
        labs_in[lab.district_id].append(lab)

    def is_shut(sender: str, lab: Lab) -> bool:
        return not (lab.open and lab.capacity) or (sender, lab.id) in solved.blocked_routes

    for sender, host in solved.usual_trips - verdict.pairs:
        last = record.usual_stops.get((sender, host), ())
        shut = [is_shut(sender, lab) for lab in labs_in[host] if not last or lab.id in last]
        if any(shut) and (last or all(shut)):
            stops[sender, host] = last
    for account in verdict.senders:
        for lab in account.outside:
            pair = account.district.id, lab.district_id
            stops[pair] = (*stops.get(pair, ()), lab.id)
    return stops
