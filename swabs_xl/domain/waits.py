"""Follow a day's samples through its plan: who is tested after how long, and who still waits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from swabs_xl.domain.problem import Lab, Problem, pace_of
from swabs_xl.domain.queues import (
    Batch,
    PlaceKey,
    Queue,
    queue_of,
    shares,
    size_of,
    split,
    urgent_in,
)
from swabs_xl.domain.trips import leg_km
from swabs_xl.domain.verdict import DistrictAccount, Verdict

_AGE_WITHOUT_RECORD = 1


@dataclass(frozen=True)
class Tally:
    """Of one district's samples, at whichever lab they are, or of all."""

    tests: Queue = ()
    at_headquarters: Queue = ()
    at_labs: Queue = ()

    @property
    def tested(self) -> int:
        return size_of(self.tests)

    @property
    def waiting(self) -> int:
        return size_of(self.at_headquarters) + size_of(self.at_labs)

    @property
    def urgent_waiting(self) -> int:
        return urgent_in(self.at_headquarters + self.at_labs)

    @property
    def days_waited(self) -> int:
        """By those tested, in all."""
        return sum(batch.age * batch.samples for batch in self.tests)

    @property
    def mean_wait(self) -> float | None:
        return self.days_waited / self.tested if self.tests else None

    @property
    def oldest(self) -> int | None:
        return max((batch.age for batch in self.at_headquarters + self.at_labs), default=None)

    def tested_by_wait(self) -> tuple[int, int, int]:
        """On the day of collection, on the next, and later."""
        counts: Counter[int] = Counter()
        for batch in self.tests:
            counts[min(batch.age, 2)] += batch.samples
        return counts[0], counts[1], counts[2]


@dataclass(frozen=True)
class Waits:
    tests_by_lab: Mapping[str, Queue]
    left: Mapping[PlaceKey, Queue]  # tonight, with today's ages
    urgent_loads: Mapping[tuple[str, str], int] = field(default_factory=dict)  # by district and lab

    @cached_property
    def tests(self) -> Queue:
        return queue_of(chain(*self.tests_by_lab.values()))

    @cached_property
    def total(self) -> Tally:
        return Tally(self.tests, self._left_at("district"), self._left_at("lab"))

    def at_lab(self, lab_id: str) -> int:
        return size_of(self.left.get(("lab", lab_id), ()))

    def of(self, district_id: str) -> Tally:
        return Tally(*(part.get(district_id, ()) for part in self._by_district))

    def worst_first(self, district_ids: Iterable[str]) -> list[str]:
        """By the oldest sample, then the mean wait as it is shown, then the number waiting."""

        def badness(key: str) -> tuple[int, float, int]:
            tally = self.of(key)
            oldest = -1 if tally.oldest is None else tally.oldest
            return oldest, round(tally.mean_wait or 0, 1), tally.waiting

        return sorted(district_ids, key=badness, reverse=True)

    @cached_property
    def _by_district(self) -> list[dict[str, Queue]]:
        parts = []
        for queue in self.tests, self.total.at_headquarters, self.total.at_labs:
            batches = defaultdict(list)
            for batch in queue:
                batches[batch.district_id].append(batch)
            parts.append({key: tuple(own) for key, own in batches.items()})
        return parts

    def _left_at(self, kind: str) -> Queue:
        return queue_of(chain(*(queue for place, queue in self.left.items() if place[0] == kind)))


def waits_of(problem: Problem, verdict: Verdict) -> Waits:
    """For a valid plan, with each lab at its pace."""
    arrivals: dict[str, list[Batch]] = defaultdict(list)
    left: dict[PlaceKey, Queue] = {}
    tests: dict[str, Queue] = {}
    at_labs = {
        lab.id: _this_morning(problem, ("lab", lab.id), lab.backlog, lab.district_id)
        for lab in problem.labs
    }
    room = {lab.id: max(0, lab.capacity_today - urgent_in(at_labs[lab.id])) for lab in problem.labs}
    urgent_loads = {}
    for sender in sorted(verdict.districts, key=lambda account: account.district.id):
        key = sender.district.id
        sent, left["district", key] = split(_at_headquarters(problem, sender), sender.sent)
        urgent = _urgent_loads(problem, sender, urgent_in(sent), room)
        routine = {
            lab.id: n - urgent[lab.id] for lab, n in (*sender.own.items(), *sender.outside.items())
        }
        urgent_loads.update({(key, lab_id): count for lab_id, count in urgent.items()})
        for batch in sent:
            loads = urgent if batch.is_urgent else routine
            for lab_id, count in shares(batch.samples, loads).items():
                arrivals[lab_id].append(batch._replace(samples=count))
                loads[lab_id] -= count  # or rounding could overfill a load
    for lab in problem.labs:
        queue = queue_of([*at_labs[lab.id], *arrivals[lab.id]])
        tests[lab.id], left["lab", lab.id] = split(queue, pace_of(problem, lab))
    return Waits(tests, {place: queue for place, queue in left.items() if queue}, urgent_loads)


def _at_headquarters(problem: Problem, sender: DistrictAccount) -> Queue:
    key, carried = sender.district.id, sender.district.carried_over
    morning = _this_morning(problem, ("district", key), carried, key)
    urgent = problem.urgent_to_place(sender.district) - min(
        sender.district.urgent_carried_over, carried
    )
    routine = sender.samples - carried - urgent
    return queue_of([*morning, Batch(0, key, routine), Batch(0, key, urgent, is_urgent=True)])


def _urgent_loads(
    problem: Problem, sender: DistrictAccount, urgent: int, room: dict[str, int]
) -> Counter[str]:
    """By lab: on as few rows as can test them today, the nearest first. It uses up `room`, which is
    what each lab can still test."""
    placed = Counter[str]()
    if not urgent:
        return placed
    loads = {**sender.own, **sender.outside}

    def today(lab: Lab) -> int:
        return min(loads[lab], room[lab.id])

    nearest_first = sorted(loads, key=lambda lab: (leg_km(problem, sender.district, lab), lab.id))
    rows = sorted(nearest_first, key=today, reverse=True)
    while len(rows) > 1 and sum(map(today, rows[:-1])) >= urgent:
        rows.pop()
    # Each row gives way to a nearer one, where the rows still take them all.
    for lab in (lab for lab in nearest_first if lab not in rows):
        spare = sum(map(today, rows)) + today(lab) - urgent
        farther = nearest_first[: nearest_first.index(lab) : -1]
        if other := next((o for o in farther if o in rows and today(o) <= spare), None):
            rows[rows.index(other)] = lab
    for lab in (lab for lab in nearest_first if lab in rows):
        placed[lab.id] = min(today(lab), urgent - placed.total())
        room[lab.id] -= placed[lab.id]
    for lab in nearest_first:  # those that no lab can test today
        placed[lab.id] += min(loads[lab] - placed[lab.id], urgent - placed.total())
    return +placed


def _this_morning(problem: Problem, place: PlaceKey, count: int, district_id: str) -> Queue:
    """If fewer wait than were left, the first are gone. If more, the rest have no record."""
    known = problem.ages.get(place, ())
    surplus = count - size_of(known)
    if surplus < 0:
        return split(known, -surplus)[1]
    return *known, Batch(_AGE_WITHOUT_RECORD, district_id, surplus)
