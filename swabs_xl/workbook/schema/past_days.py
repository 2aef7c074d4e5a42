"""The sheet Past days, which Next day adds to and the user may change."""

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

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
