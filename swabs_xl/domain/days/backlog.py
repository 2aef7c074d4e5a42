"""What a day left waiting, and what the next morning's inputs lack of it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import msgspec

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.identity import PlaceIdentity, identity_of
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.queues import PlaceKey, Queue, queue_of
from swabs_xl.domain.text.wording import grouped, listed
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import Waits

_ALL_HEADQUARTERS = PlaceIdentity("district", "", "the districts", None)
_ALL_LABS = PlaceIdentity("lab", "", "", None)


@dataclass(frozen=True)
class PlaceBacklog:
    """What a place's Carried over or Backlog is expected to be the next morning."""

    place: PlaceIdentity
    count: int
    queue: Queue = ()  # with the ages of the day before

    @property
    def key(self) -> PlaceKey:
        return self.place.kind, self.place.id


class ClosingBacklog(msgspec.Struct, frozen=True):
    date: datetime.date | None
    left: int
    places: tuple[PlaceBacklog, ...] = msgspec.field(name="dues")

    @classmethod
    def after(cls, day: Problem, verdict: Verdict, waits: Waits) -> "ClosingBacklog":
        counts = {identity_of(a.district): a.backlog for a in verdict.districts}
        counts |= {identity_of(a.lab): a.backlog_tomorrow for a in verdict.labs}
        places = (
            PlaceBacklog(place, count, waits.left.get((place.kind, place.id), ()))
            for place, count in counts.items()
        )
        return cls(day.parameters.date, verdict.waiting, tuple(places))

    @classmethod
    def of_totals(
        cls, date: datetime.date | None, at_headquarters: int, at_labs: int
    ) -> "ClosingBacklog":
        places = PlaceBacklog(_ALL_HEADQUARTERS, at_headquarters), PlaceBacklog(_ALL_LABS, at_labs)
        return cls(date, at_headquarters + at_labs, places)

    @property
    def has_only_totals(self) -> bool:
        return bool(self.places) and self.places[0].place == _ALL_HEADQUARTERS


class Shortfall(NamedTuple):
    expected: PlaceBacklog
    entered: int | None  # None once its row is deleted

    @property
    def samples(self) -> int:
        return self.expected.count - (self.entered or 0)


def opening_backlog(problem: Problem) -> dict[PlaceKey, int]:
    return {
        **{("district", district.id): district.carried_over for district in problem.districts},
        **{("lab", lab.id): lab.backlog for lab in problem.labs},
    }


def ages_in(morning: Problem, closing: ClosingBacklog | None) -> dict[PlaceKey, Queue]:
    """What was left, as old as it is now. A deleted district's samples count as their lab's."""
    if not closing:
        return {}
    date, districts = morning.parameters.date, morning.district_by_id
    days = max(1, (date - closing.date).days) if date and closing.date else 1
    homes: dict[PlaceKey, str] = {("district", key): key for key in districts}
    homes |= {("lab", lab.id): lab.district_id for lab in morning.labs}
    return {
        left.key: queue_of(
            batch._replace(
                age=batch.age + days,
                district_id=batch.district_id
                if batch.district_id in districts
                else homes[left.key],
            )
            for batch in left.queue
        )
        for left in closing.places
        if left.queue and left.key in homes
    }


def shortfalls(morning: Problem, closing: ClosingBacklog | None) -> list[Shortfall]:
    """The largest first. A lab knows its own backlog best, so a figure typed there stands."""
    if not closing:
        return []
    if closing.has_only_totals:
        carried = Shortfall(closing.places[0], sum(d.carried_over for d in morning.districts))
        return [carried] if carried.samples > 0 else []
    entered, found = opening_backlog(morning), []
    for left in closing.places:
        if left.place.kind == "district" or left.key not in entered:
            found.append(Shortfall(left, entered.get(left.key)))
    surplus = Counter(entered) - Counter({left.key: left.count for left in closing.places})
    found = _without_moves([gap for gap in found if gap.samples > 0], Counter(surplus.values()))
    return sorted(found, key=lambda gap: -gap.samples)


def _without_moves(gaps: Sequence[Shortfall], surpluses: Counter[int]) -> list[Shortfall]:
    """Samples that turn up elsewhere, to the last one, were moved there."""
    rest = []
    for gap in gaps:
        if surpluses[gap.samples]:
            surpluses[gap.samples] -= 1
        else:
            rest.append(gap)
    return [] if sum(gap.samples for gap in rest) == sum(surpluses.elements()) else rest


def shortfall_warnings(gaps: Sequence[Shortfall], advice: str) -> Iterator[Finding]:
    def in_words(gap: Shortfall) -> str:
        place = gap.expected.place
        if gap.entered is None:
            why = "its row is deleted"
        else:
            why = f"Carried over was {grouped(gap.expected.count)}, and is {grouped(gap.entered)}"
        return (
            f"{grouped(gap.samples)} {'at' if place.kind == 'lab' else 'in'} {place.label} ({why})"
        )

    if gaps:
        lead = "Samples that were left waiting are no longer in the inputs"
        yield Finding("warning", f"{lead}: {listed(map(in_words, gaps))}. {advice}")
