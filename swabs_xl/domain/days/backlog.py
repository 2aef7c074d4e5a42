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
from swabs_xl.domain.queues import PlaceKey, Queue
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
    tests: Queue = ()  # that a lab was to do

    @property
    def key(self) -> PlaceKey:
        return self.place.kind, self.place.id


class ClosingBacklog(msgspec.Struct, frozen=True):
    date: datetime.date | None
    left: int
    places: tuple[PlaceBacklog, ...] = msgspec.field(name="dues")

    @classmethod
    def after(cls, day: Problem, verdict: Verdict, waits: Waits) -> "ClosingBacklog":
        def left(place: PlaceIdentity, count: int, tests: Queue = ()) -> PlaceBacklog:
            return PlaceBacklog(place, count, waits.left.get((place.kind, place.id), ()), tests)

        places = [left(identity_of(a.district), a.backlog) for a in verdict.districts]
        places += (
            left(identity_of(a.lab), a.backlog_tomorrow, waits.tests_by_lab[a.lab.id])
            for a in verdict.labs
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


def moves(morning: Problem, closing: ClosingBacklog) -> Counter[PlaceKey]:
    """What each place has gained or lost by samples that were moved by hand. Those are samples
    that turn up elsewhere, to the last one. A lab at work may have tested its own, so they count
    as moved from there only if nothing else has changed."""
    change = Counter(opening_backlog(morning))
    change.subtract({left.key: left.count for left in closing.places})
    if not change.total():
        return change
    at_work = {("lab", lab.id) for lab in morning.labs if lab.open}
    at_work &= {left.key for left in closing.places if left.tests}
    losses = {key: -count for key, count in change.items() if count < 0 and key not in at_work}
    gains, moved = +change, Counter[PlaceKey]()
    for source, count in list(losses.items()):
        if target := next((key for key, gain in gains.items() if gain == count), None):
            moved[source], moved[target] = -losses.pop(source), gains.pop(target)
    if sum(losses.values()) == gains.total():
        moved.update(gains)
        moved.subtract(losses)
    return moved


def shortfalls(morning: Problem, closing: ClosingBacklog | None) -> list[Shortfall]:
    """The largest first. A lab knows its own backlog best, so a figure typed there stands."""
    if not closing:
        return []
    if closing.has_only_totals:
        carried = Shortfall(closing.places[0], sum(d.carried_over for d in morning.districts))
        return [carried] if carried.samples > 0 else []
    entered, moved, found = opening_backlog(morning), moves(morning, closing), []
    for left in closing.places:
        if (left.place.kind == "district" or left.key not in entered) and not moved[left.key]:
            found.append(Shortfall(left, entered.get(left.key)))
    return sorted((gap for gap in found if gap.samples > 0), key=lambda gap: -gap.samples)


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
