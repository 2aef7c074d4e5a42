"""The sheet Past days, which Next day adds to and the user may change."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from swabs_xl.workbook.books.grid import Grid

PAST_DAYS = "Past days"
HEADERS = (
    DATE := "Date",
    SAMPLES := "Samples",
    BEFORE := "Waiting from before",
    TESTED := "Tested",
    AT_HEADQUARTERS := "Waiting at headquarters",
    AT_LABS := "Waiting at labs",
    TRIPS := "Trips",
    TRIP_KM := "Trip km",
    PAID := "Money paid (₹)",
    COST := "Total cost (₹)",
    ADJUSTED := "Adjusted",
)


@dataclass(frozen=True)
class PastDay:
    row: int
    date: datetime.date | None
    label: str
    counts: Mapping[str, int]  # by header: those that can be read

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
    days: tuple[PastDay, ...] = ()
    total_rows: tuple[int, ...] = ()

    @property
    def title(self) -> str:
        return self.grid.name

    @property
    def latest(self) -> PastDay | None:
        """The last row, unless the user has sorted them otherwise."""
        dates = [day.date for day in self.days if day.date]
        if dates[1:] and dates[0] > dates[1] and len(dates) == len(self.days):
            return max(self.days, key=lambda day: (day.date, day.row))
        return self.days[-1] if self.days else None
