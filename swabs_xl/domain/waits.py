"""Follow a day's samples through its plan: who is tested after how long, and who still waits."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from swabs_xl.domain.problem import Problem, pace_of
from swabs_xl.domain.queues import Batch, PlaceKey, Queue, queue_of, shares, size_of, split
from swabs_xl.domain.verdict import Verdict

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
        """By the oldest sample, then the mean wait, then the number waiting."""

        def badness(key: str) -> tuple[int, float, int]:
            tally = self.of(key)
            return -1 if tally.oldest is None else tally.oldest, tally.mean_wait or 0, tally.waiting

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
    for sender in verdict.districts:
        key, carried = sender.district.id, sender.district.carried_over
        morning = _this_morning(problem, ("district", key), carried, key)
        queue = queue_of([*morning, Batch(0, key, sender.samples - carried)])
        sent, left["district", key] = split(queue, sender.sent)
        loads = {lab.id: count for lab, count in {**sender.own, **sender.outside}.items()}
        for batch in sent:
            for lab_id, count in shares(batch.samples, loads).items():
                arrivals[lab_id].append(batch._replace(samples=count))
                loads[lab_id] -= count  # or rounding could overfill a load
    for account in verdict.labs:
        lab = account.lab
        morning = _this_morning(problem, ("lab", lab.id), lab.backlog, lab.district_id)
        queue = queue_of([*morning, *arrivals[lab.id]])
        tests[lab.id], left["lab", lab.id] = split(queue, pace_of(problem, lab))
    return Waits(tests, {place: queue for place, queue in left.items() if queue})


def _this_morning(problem: Problem, place: PlaceKey, count: int, district_id: str) -> Queue:
    """If fewer wait than were left, the oldest are gone. If more, the rest have no record."""
    known = problem.ages.get(place, ())
    surplus = count - size_of(known)
    if surplus < 0:
        return split(known, -surplus)[1]
    return *known, Batch(_AGE_WITHOUT_RECORD, district_id, surplus)
