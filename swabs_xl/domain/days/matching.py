"""Bring a record under today's IDs, once, so that nothing else needs to know of renumbering."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from swabs_xl.domain.days.backlog import ClosingBacklog, PlaceBacklog
from swabs_xl.domain.days.record import Issued, Record
from swabs_xl.domain.days.revisions import Card, Revision
from swabs_xl.domain.identity import PlaceIdentity, is_same_office, match_places, places_in
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.queues import Queue

Value = TypeVar("Value")


class _Ids:
    """Today's ID for each former one. A deleted place keeps its own, if that is still free."""

    def __init__(self, then: Iterable[PlaceIdentity], now: Sequence[PlaceIdentity]) -> None:
        then, taken = list(then), {place[:2] for place in now}
        self.matches = match_places(then, now)
        self._new = {p[:2]: f"{p.id} (deleted)" for p in then if p[:2] in taken}
        self._new |= {old[:2]: new.id for old, new in self.matches.items()}
        self.have_changed = any(old[1] != new for old, new in self._new.items())

    def district(self, key: str) -> str:
        return self._new.get(("district", key), key)

    def lab(self, key: str) -> str:
        return self._new.get(("lab", key), key)

    def place(self, place: PlaceIdentity) -> PlaceIdentity:
        return self.matches.get(place) or place._replace(id=self._new.get(place[:2], place.id))

    def by_district(self, values: Mapping[str, Value]) -> dict[str, Value]:
        return {self.district(key): value for key, value in values.items()}

    def by_load(self, values: Mapping[tuple[str, str], Value]) -> dict[tuple[str, str], Value]:
        return {(self.district(d), self.lab(lab)): value for (d, lab), value in values.items()}

    def trip(self, pair: tuple[str, str]) -> tuple[str, str]:
        return self.district(pair[0]), self.district(pair[1])


def under_todays_ids(record: Record, now: Sequence[PlaceIdentity]) -> Record:
    """The record of another office, such as the example's, is forgotten."""
    closing = record.closing if record.closing and not record.closing.has_only_totals else None
    last_night = [left.place for left in closing.places] if closing else []
    last_plan = list(places_in(record.issued.problem)) if record.issued else []
    if not is_same_office(last_plan or last_night, now):
        return Record()
    if record.issued and (ids := _Ids(last_plan, now)).have_changed:
        record = replace(record, issued=_issued(record.issued, ids), proofs=())
    if closing and (ids := _Ids(last_night, now)).have_changed:
        record = _finished_days(record, closing, ids)
    return record


def _issued(issued: Issued, ids: _Ids) -> Issued:
    old, run = issued.problem, issued.solver
    problem = replace(
        old,
        districts=tuple(replace(d, id=ids.district(d.id)) for d in old.districts),
        labs=tuple(
            replace(lab, id=ids.lab(lab.id), district_id=ids.district(lab.district_id))
            for lab in old.labs
        ),
        blocked_routes=frozenset(ids.by_load(dict.fromkeys(old.blocked_routes))),
        km_from_districts=ids.by_load(old.km_from_districts),
        km_between_labs={
            (ids.lab(a), ids.lab(b)): km for (a, b), km in old.km_between_labs.items()
        },
        usual_trips=frozenset(map(ids.trip, old.usual_trips)),
        standing_order=frozenset(map(ids.trip, old.standing_order)),
        fixed=ids.by_load(old.fixed),
    )
    return replace(
        issued,
        problem=problem,
        plan=Plan(ids.by_load(issued.plan.shipments), ids.by_district(issued.plan.backlog)),
        solver=run and replace(run, shipments=run.shipments and ids.by_load(run.shipments)),
        revisions=tuple(_revision(revision, ids) for revision in issued.revisions),
        reasons=ids.by_district(issued.reasons),
    )


def _revision(revision: Revision, ids: _Ids) -> Revision:
    def card(old: Card) -> Card:
        loads = (load._replace(lab_id=ids.lab(load.lab_id)) for load in old.loads)
        return replace(old, loads=tuple(loads))

    changes = (
        replace(
            c, district_id=ids.district(c.district_id), before=card(c.before), after=card(c.after)
        )
        for c in revision.changes
    )
    return replace(revision, changes=tuple(changes))


def _finished_days(record: Record, closing: ClosingBacklog, ids: _Ids) -> Record:
    def queue(batches: Queue) -> Queue:
        return tuple(b._replace(district_id=ids.district(b.district_id)) for b in batches)

    places = (
        PlaceBacklog(ids.place(left.place), left.count, queue(left.queue), queue(left.tests))
        for left in closing.places
    )
    recent = (
        replace(
            day,
            collected=ids.by_district(day.collected),
            at_headquarters=ids.by_district(day.at_headquarters),
            estimated=ids.by_district(day.estimated),
            unscaled=ids.by_district(day.unscaled),
            tests=ids.by_district(day.tests),
            labs={ids.lab(key): lab for key, lab in day.labs.items()},
        )
        for day in record.recent
    )
    stops = {ids.trip(pair): tuple(map(ids.lab, labs)) for pair, labs in record.usual_stops.items()}
    closing = ClosingBacklog(closing.date, closing.left, tuple(places))
    return replace(record, closing=closing, recent=tuple(recent), usual_stops=stops)
