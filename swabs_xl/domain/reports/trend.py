"""Today against the days before it."""

import datetime
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from swabs_xl.domain.text.wording import counted, grouped
from swabs_xl.domain.verdict import Verdict

# In words, since a figure stands before them
DAYS_AGO = {
    1: "yesterday",
    **{
        age: f"{word} days ago"
        for age, word in enumerate(("two", "three", "four", "five", "six", "seven"), 2)
    },
}


class EarlierDay(NamedTuple):
    """A figure that cannot be read on Past days is None."""

    date: datetime.date | None
    morning: int | None  # waiting from before
    collected: int | None
    tested: int | None
    waiting: int | None
    money_paid: float | None


def by_age(date: datetime.date | None, days: Sequence[EarlierDay]) -> dict[int, EarlierDay]:
    """By how many days ago each was: by the dates, or else by the rows."""
    if date and any(day.date for day in days):
        return {(date - day.date).days: day for day in days if day.date and day.date < date}
    return dict(enumerate(reversed(days), 1))


def backlog_trend(verdict: Verdict, earlier: Mapping[int, EarlierDay], missing: int) -> str:
    """`missing` samples were left waiting, and are not in the inputs."""
    now, before = verdict.waiting, verdict.waiting_from_before
    figures = f"{counted(now, 'sample')} will be waiting tomorrow, against {grouped(before)}"
    if missing:
        return f"{figures} this morning, but {grouped(missing)} more are missing: see Problems."
    mornings = [
        f" and {grouped(waiting)} {words}{' morning' * (age == 1)}"
        for age, words in DAYS_AGO.items()
        if age in earlier and (waiting := earlier[age].morning) is not None
    ]
    trend = "growing" if now > before else "shrinking" if now < before else "steady"
    return f"The backlog is {trend}: {figures} this morning{''.join(mornings[-1:])}."
