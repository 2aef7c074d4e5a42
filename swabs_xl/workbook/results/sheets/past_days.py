"""The Past days sheet: a row for each finished day. The sheet itself is the only store."""

import datetime
from collections.abc import Mapping, Sequence
from contextlib import suppress
from operator import methodcaller

from swabs_xl.domain.names import name_key
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted, day_text, grouped
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, Unreadable, column_letters
from swabs_xl.workbook.books.page import COUNT_FORMAT, RUPEE_FORMAT, Page
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.results.table_layout import KM_FORMAT, Field, ResultTable, table_page
from swabs_xl.workbook.schema import COUNT
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError

PAST_DAYS = "Past days"
PastDay = Mapping[str, object]  # by header; the user may have added columns

_DATE, _SAMPLES, _BEFORE, _TESTED = "Date", "Samples", "Waiting from before", "Tested"
_AT_HEADQUARTERS, _AT_LABS = "Waiting at headquarters", "Waiting at labs"
_FORMATS = {
    _DATE: None,
    **dict.fromkeys((_SAMPLES, _BEFORE, _TESTED, _AT_HEADQUARTERS, _AT_LABS), COUNT_FORMAT),
    "Trips": COUNT_FORMAT,
    "Trip km": KM_FORMAT,
    "Money paid (₹)": RUPEE_FORMAT,
    "Total cost (₹)": RUPEE_FORMAT,
}
_CHARTED_DAYS = 60
# In words, since a figure stands before them
_DAYS_AGO = [
    "yesterday",
    *(f"{n} days ago" for n in ("two", "three", "four", "five", "six", "seven")),
]


def finished_day(verdict: Verdict, date: datetime.date | None, number: int) -> PastDay:
    figures = (
        day_text(date) if date else f"Day {number}",
        verdict.samples - sum(account.district.carried_over for account in verdict.districts),
        verdict.waiting_from_before,
        verdict.tested,
        verdict.backlog,
        verdict.waiting_at_labs,
        len(verdict.senders),
        verdict.trip_km,
        verdict.money_paid,
        verdict.total_cost,
    )
    return dict(zip(_FORMATS, figures, strict=True))


def past_days_title(book: Book) -> str | None:
    """Ours, or else one with our name and headers, such as a copy from another workbook."""
    named = (title for title in book.titles if label_key(title) == label_key(PAST_DAYS))
    fitting = (title for title in named if _header_row(book.grid(title)))
    return book.outputs.get(PAST_DAYS) or next(fitting, None)


def read_past_days(book: Book) -> list[PastDay]:
    """Every row but a total, which would be out of date once it is only a value."""
    if not (title := past_days_title(book)):
        return []
    grid = book.grid(title)
    top = _header_row(grid)
    ours = {label_key(header): header for header in _FORMATS}
    typed = grid.rows[top] if top else dict(enumerate(_FORMATS, 1))
    headers: dict[int, str] = {}
    for place in sorted({place for cells in grid.rows.values() for place in cells}):
        text = str(typed.get(place, ""))
        header = ours.get(label_key(text), text)
        is_free = header and header not in headers.values()
        headers[place] = header if is_free else f"{text or 'Column'} {column_letters(place)}"
    days = (
        {headers[place]: _plain(value) for place, value in cells.items()}
        for row, cells in sorted(grid.rows.items())
        if row > (top or 0)
    )
    return [day for day in days if not phrases.TOTAL.fullmatch(name_key(str(day.get(_DATE))))]


def _header_row(grid: Grid) -> int | None:
    ours = set(map(label_key, _FORMATS))
    for row, cells in sorted(grid.rows.items()):
        if 2 * len(ours & {label_key(str(value)) for value in cells.values()}) > len(ours):
            return row
    return None


def _plain(value: object) -> object:
    if isinstance(value, datetime.date):
        return day_text(value)
    if isinstance(value, Unreadable):
        return None
    return value if isinstance(value, int | float) else str(value)


def _figure(day: PastDay, header: str) -> int | None:
    with suppress(CellError):
        return int(COUNT.read(day.get(header)))
    return None


def past_days_page(days: Sequence[PastDay]) -> Page:
    from swabs_xl.workbook.results.pictures.charts import trend_chart

    headers = {**_FORMATS, **{key: None for day in days for key in day if key not in _FORMATS}}
    fields = [Field[PastDay](h, methodcaller("get", h), look) for h, look in headers.items()]
    page = table_page(ResultTable(PAST_DAYS, days, fields))
    page.frozen_columns = 1
    if charted := [day for day in days if _figure(day, _SAMPLES) is not None][-_CHARTED_DAYS:]:
        lines, bars = (
            {header: [_figure(day, header) or 0 for day in charted] for header in group}
            for group in ((_SAMPLES, _TESTED), (_AT_LABS, _AT_HEADQUARTERS))
        )
        page.add()
        page.add_picture(trend_chart([str(day.get(_DATE, "")) for day in charted], lines, bars))
    return page


def backlog_trend(verdict: Verdict, days: Sequence[PastDay]) -> str:
    now, before = verdict.backlog + verdict.waiting_at_labs, verdict.waiting_from_before
    trend = "growing" if now > before else "shrinking" if now < before else "steady"
    mornings = [figure for day in days if (figure := _figure(day, _BEFORE)) is not None]
    earlier = mornings[-len(_DAYS_AGO) :]
    ago = _DAYS_AGO[len(earlier) - 1]
    since = f" and {grouped(earlier[0])} {ago}" if earlier else ""
    return (
        f"The backlog is {trend}: {counted(now, 'sample')} will be waiting tomorrow, "
        f"against {grouped(before)} this morning{since}."
    )
