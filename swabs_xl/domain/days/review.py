"""What the labs did on the last finished days: each one's pace, and the sums for Review."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, takewhile
from typing import NamedTuple

from swabs_xl.domain.days.record import FinishedDay, LabDay, Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.text.wording import grouped, listed

_PACE_DAYS, _FEWEST_PACE_DAYS = 7, 2
_SHORT_SHARE, _FEWEST_SHORT_DAYS, _STALLED_DAYS = 0.8, 3, 2
_LONG_CLOSED_DAYS = 2


class Pace(NamedTuple):
    share: float  # of what was planned, and so of the capacity
    falls_short: bool
    has_stalled: bool


def paces(record: Record, problem: Problem) -> dict[str, Pace]:
    """By ID, for the labs with enough days on record."""
    found = {}
    for lab in problem.labs:
        days = _days_that_count(record.recent, lab.as_usual)
        if len(days) >= _FEWEST_PACE_DAYS:
            share = sum(day.done for day in days) / sum(day.planned for day in days)
            falls_short = len(days) >= _FEWEST_SHORT_DAYS and share < _SHORT_SHARE
            last = [day.labs.get(lab.id) for day in record.recent[-_STALLED_DAYS:]]
            has_stalled = all(day and day.planned and not day.done for day in last)
            found[lab.id] = Pace(share, falls_short, has_stalled)
    return found


def _days_that_count(recent: Sequence[FinishedDay], lab: Lab) -> list[LabDay]:
    days = filter(None, (day.labs.get(lab.id) for day in reversed(recent)))
    since_the_change = takewhile(lambda day: day.usual_capacity == lab.capacity, days)
    usual = (day for day in since_the_change if day.planned and day.capacity == lab.capacity)
    return list(islice(usual, _PACE_DAYS))


def long_closed(record: Record, problem: Problem) -> Iterator[Finding]:
    """Labs that may have been forgotten."""
    last = record.recent[-_LONG_CLOSED_DAYS:] if len(record.recent) >= _LONG_CLOSED_DAYS else ()
    closed = [lab for lab in problem.labs if last and lab.capacity and not lab.as_usual.open]
    closed = [
        lab for lab in closed if all(lab.id in d.labs and not d.labs[lab.id].capacity for d in last)
    ]
    if closed:
        labs = listed((f"{lab.label} ({grouped(lab.capacity)} a day)" for lab in closed), 5)
        message = f"Closed for days: {labs}. For any that is at work again, set Open to Yes."
        yield Finding("warning", message, "Labs")


class LabReview(NamedTuple):
    id: str
    name: str
    sent: int
    planned: int
    done: int
    owed: float
    days_assumed: int  # on which it is taken to have done as planned


class DistrictReview(NamedTuple):
    id: str
    name: str
    collected: int
    tested: int
    days_waited: int


@dataclass(frozen=True)
class Review:
    days: Sequence[FinishedDay]
    labs: list[LabReview]  # the largest shortfall first
    districts: list[DistrictReview]


def review(record: Record, problem: Problem) -> Review:
    days = [day for day in record.recent[-problem.parameters.review_days :] if day.labs]
    by_lab: dict[str, list[LabDay]] = defaultdict(list)
    collected, tested, waited = Counter[str](), Counter[str](), Counter[str]()
    for day in days:
        collected.update(day.collected)
        tested.update({key: count for key, (count, _) in day.tests.items()})
        waited.update({key: total for key, (_, total) in day.tests.items()})
        for key, lab in day.labs.items():
            by_lab[key].append(lab)
    names = {place[:2]: place.label for place in record.places}
    names |= {("lab", lab.id): lab.label for lab in problem.labs}
    names |= {("district", district.id): district.name for district in problem.districts}
    labs = [
        LabReview(
            key,
            names.get(("lab", key), "A deleted lab"),
            sent=sum(day.sent for day in own),
            planned=sum(day.planned for day in own),
            done=sum(day.done for day in own),
            owed=sum(day.done * day.price for day in own),
            days_assumed=sum(bool(day.planned and not day.is_reported) for day in own),
        )
        for key, own in by_lab.items()
    ]
    districts = [
        DistrictReview(
            key,
            names.get(("district", key), "A deleted district"),
            collected[key],
            tested[key],
            waited[key],
        )
        for key in dict.fromkeys([*collected, *tested])
    ]
    return Review(days, sorted(labs, key=lambda lab: lab.done - lab.planned), districts)
