"""The sheet Past days, which Next day adds to and the user may change."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import isclose

from swabs_xl.domain.days.record import FinishedDay
from swabs_xl.workbook.books.grid import Grid

PAST_DAYS = "Past days"
NUMBERED = re.compile(r"Day (\d{1,6})")
HEADERS = (
    DATE := "Date",
    SAMPLES := "Samples",
    BEFORE := "Waiting from before",
    TESTED := "Tested",
    AT_HEADQUARTERS := "Waiting at headquarters",
    AT_LABS := "Waiting at labs",
    TRIPS := "Trips",
    TRIP_KM := "Trip km",
    PAID := "Money paid",
    COST := "Total cost",
    ADJUSTED := "Adjusted",
    MEAN_WAIT := "Mean wait (days)",
    PLANNED := "Planned tests",
)
MONEY = PAID, COST  # on the sheet, their headers end in the currency's sign
WITH_SIGN = re.compile(rf"({PAID}|{COST}) \((\S+)\)")
ESTIMATED = "Samples estimated for"  # a column that comes with the first estimate


@dataclass(frozen=True)
class PastDay:
    row: int
    date: datetime.date | None
    label: str
    counts: Mapping[str, int]  # by header: those that can be read
    paid: float | None = None

    @property
    def left(self) -> int | None:
        parts = [self.counts[key] for key in (AT_HEADQUARTERS, AT_LABS) if key in self.counts]
        return sum(parts) if parts[1:] else None


@dataclass(frozen=True)
class PastDays:
    """Without a title, the workbook has no such sheet."""

    grid: Grid = field(default_factory=lambda: Grid("", {}))
    header_row: int = 1
    columns: Mapping[str, int] = field(default_factory=dict)  # by our headers
    days: tuple[PastDay, ...] = ()  # in the order of time, however the user has sorted them
    total_rows: tuple[int, ...] = ()
    last_row: int = 0  # with anything in our columns, but for a total
    total_formulas: Mapping[tuple[int, int], str] = field(default_factory=dict)
    corrections: Mapping[tuple[int, str], object] = field(default_factory=dict)  # still to write

    def corrected(self, recent: Sequence[FinishedDay]) -> "PastDays":
        """With what the labs did on the last finished day, if that has a row."""
        if not (recent and (done := recent[-1]).labs and (day := self.latest)):
            return self
        if day.date != done.date and day.counts.get(SAMPLES) != sum(done.collected.values()):
            return self
        counts = {TESTED: done.tested, AT_LABS: done.at_labs}
        mean_wait = self.grid.at(day.row, self.columns.get(MEAN_WAIT, 0))
        is_same_wait = isinstance(mean_wait, int | float) and isclose(
            mean_wait, done.mean_wait or 0
        )
        if counts.items() <= day.counts.items() and (is_same_wait or not done.tested):
            return self
        figures = {**counts, MEAN_WAIT: "" if done.mean_wait is None else done.mean_wait}
        return replace(
            self,
            days=(*self.days[:-1], replace(day, counts={**day.counts, **counts})),
            corrections={(day.row, header): figure for header, figure in figures.items()},
        )

    @property
    def title(self) -> str:
        return self.grid.name

    def sign_of(self, header: str) -> str | None:
        """Of the currency, where the header is still as we wrote it."""
        found = WITH_SIGN.fullmatch(str(self.grid.at(self.header_row, self.columns.get(header, 0))))
        return found[2] if found else None

    @property
    def latest(self) -> PastDay | None:
        return self.days[-1] if self.days else None


def next_number(days: Sequence[PastDay]) -> int:
    """For a day without a Date. Deleting earlier rows does not set it back."""
    numbers = (int(m[1]) for day in days if (m := NUMBERED.fullmatch(day.label)))
    return max([len(days), *numbers]) + 1
