"""A plan is a forecast, and the next morning's Backlog is the fact. See docs/days.md."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from msgspec import structs

from swabs_xl.domain.days.backlog import ClosingBacklog, moves
from swabs_xl.domain.days.record import FinishedDay, LabDay, Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import District, Problem
from swabs_xl.domain.queues import Batch, PlaceKey, Queue, queue_of, size_of, split, urgent_in
from swabs_xl.domain.text.wording import grouped, listed
from swabs_xl.domain.waits import Waits

_MOST_DONE = 2  # times a lab's capacity
_LARGE_SHARE, _FEWEST_LARGE = 0.1, 20  # of a lab's capacity, and in samples


class Reconciled(NamedTuple):
    problem: Problem  # with the ages of what waits
    record: Record  # whose last finished day has what the labs did
    warnings: list[Finding]


def reconcile(record: Record, morning: Problem) -> Reconciled:
    """It goes by the closing backlog, which stays as it was planned, so it can be done again."""
    if not (closing := record.closing) or closing.has_only_totals:
        return Reconciled(morning, record, [])
    moved, warnings = moves(morning, closing), []
    left = {place.key: place.queue for place in closing.places}
    if record.recent and (day := record.recent[-1]).labs and day.date == closing.date:
        backlog = {lab.id: lab.backlog - moved["lab", lab.id] for lab in morning.labs}
        labs = {key: _as_done(lab, backlog.get(key)) for key, lab in day.labs.items()}
        waits = _waits_after(closing, labs)
        day, left = replace(day, labs=labs).with_tests(waits), dict(waits.left)
        record = replace(record, recent=(*record.recent[:-1], day))
        warnings = _unexplained(day, backlog, morning)
    ages = _aged(_after_moves(left, moved), closing, morning)
    districts = tuple(_with_urgent(d, ages.get(("district", d.id), ())) for d in morning.districts)
    return Reconciled(replace(morning, ages=ages, districts=districts), record, warnings)


def _with_urgent(district: District, left: Queue) -> District:
    """Where fewer wait than were left, the urgent ones have gone first."""
    gone = max(0, size_of(left) - district.carried_over)
    return replace(district, urgent_carried_over=max(0, urgent_in(left) - gone))


def _as_done(lab: LabDay, backlog: int | None) -> LabDay:
    """A lab that was deleted has no Backlog."""
    if backlog in (None, lab.held - lab.planned):
        return structs.replace(lab, done=lab.planned, is_reported=False)
    done = min(max(0, lab.held - (backlog or 0)), _MOST_DONE * lab.capacity)
    return structs.replace(lab, done=done, is_reported=True)


def _waits_after(closing: ClosingBacklog, labs: Mapping[str, LabDay]) -> Waits:
    tests, left = {}, {place.key: place.queue for place in closing.places}
    for place in (place for place in closing.places if place.place.kind == "lab"):
        lab, tests[place.place.id] = labs[place.place.id], place.tests
        if lab.done != lab.planned:
            held = queue_of(place.tests + place.queue)
            tests[place.place.id], left[place.key] = split(held, lab.done)
    return Waits(tests, left)


def _after_moves(left: Mapping[PlaceKey, Queue], moved: Counter[PlaceKey]) -> dict[PlaceKey, Queue]:
    queues, taken = dict(left), []
    for key, count in (-moved).items():
        gone, queues[key] = split(queues.get(key, ()), count)
        taken.append(gone)
    on_the_way = queue_of(chain(*taken))
    for key, count in (+moved).items():
        arriving, on_the_way = split(on_the_way, count)
        queues[key] = queue_of(queues.get(key, ()) + arriving)
    return queues


def _aged(
    left: Mapping[PlaceKey, Queue], closing: ClosingBacklog, morning: Problem
) -> dict[PlaceKey, Queue]:
    """A deleted district's samples count as those of the district where they are."""
    date, districts = morning.parameters.date, morning.district_by_id
    days = max(1, (date - closing.date).days) if date and closing.date else 1
    homes: dict[PlaceKey, str] = {("district", key): key for key in districts}
    homes |= {("lab", lab.id): lab.district_id for lab in morning.labs}
    return {
        place: queue_of(
            Batch(
                age + days, district if district in districts else homes[place], samples, is_urgent
            )
            for age, district, samples, is_urgent in queue
        )
        for place, queue in left.items()
        if queue and place in homes
    }


def _unexplained(day: FinishedDay, backlog: Mapping[str, int], morning: Problem) -> list[Finding]:
    points = []
    for key, lab in ((key, lab) for key, lab in day.labs.items() if key in backlog):
        name, surplus = morning.lab_by_id[key].label, backlog[key] - (lab.held - lab.done)
        if abs(surplus) < max(_FEWEST_LARGE, _LARGE_SHARE * lab.usual_capacity):
            continue
        if surplus > 0:
            points.append(f"{grouped(surplus)} more at {name} than it ever held")
        else:
            points.append(f"{grouped(-surplus)} fewer at {name} than it could have left")
    if not points:
        return []
    message = (
        f"Some Backlog cannot be explained: {listed(points, 10)}. Check it. If it is right, Past "
        "days will show the difference as Adjusted."
    )
    return [Finding("warning", message, "Labs")]
