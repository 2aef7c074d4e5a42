"""Labs' capacities on given days."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple


class CalendarRow(NamedTuple):
    """Both ends are included, and what is empty sets no limit. Monday is weekday 0."""

    lab_id: str
    capacity: int
    start: datetime.date | None = None
    until: datetime.date | None = None
    weekdays: frozenset[int] = frozenset()

    def covers(self, date: datetime.date) -> bool:
        is_between = (self.start or date) <= date <= (self.until or date)
        return is_between and (not self.weekdays or date.weekday() in self.weekdays)


def capacities_on(calendar: Iterable[CalendarRow], date: datetime.date | None) -> dict[str, int]:
    """By lab ID. Of several rows, the last wins."""
    return {row.lab_id: row.capacity for row in calendar if date and row.covers(date)}
