"""The Past days sheet. A cell that cannot be read there never stops a job."""

import datetime
import re
from contextlib import suppress

from swabs_xl.domain.text.names import name_key
from swabs_xl.domain.text.wording import day_text
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.schema.kinds import Number
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError
from swabs_xl.workbook.schema.past_days import (
    ADJUSTED,
    AT_HEADQUARTERS,
    AT_LABS,
    BEFORE,
    DATE,
    ESTIMATED,
    HEADERS,
    NUMBERED,
    PAID,
    PAST_DAYS,
    SAMPLES,
    TESTED,
    WITH_SIGN,
    PastDay,
    PastDays,
)

_BY_KEY = {label_key(header): header for header in (*HEADERS, ESTIMATED)}
_PERIOD = re.compile(r"(?i)\b(?:week|fortnight|month)")  # a row in which the user sums days up
_COUNTED = (SAMPLES, BEFORE, TESTED, AT_HEADQUARTERS, AT_LABS, ADJUSTED)
_COUNT = Number(least=-1e15, most=1e15, whole=True)
_MONEY = Number(most=1e18)


def read_past_days(book: Book) -> PastDays:
    """Ours, or else one with our name and headers, such as a copy from another workbook."""
    named = (title for title in book.titles if label_key(title) == label_key(PAST_DAYS))
    fitting = (title for title in named if _header(book.grid(title)))
    if not (title := book.outputs.get(PAST_DAYS) or next(fitting, None)):
        return PastDays()
    grid = book.grid(title)
    top, columns = _header(grid) or _without_header(grid)
    days, totals, last_row = [], [], top
    for row in sorted(row for row in grid.rows if row > top):
        cells = {h: grid.rows[row][at] for h, at in columns.items() if at in grid.rows[row]}
        if phrases.TOTAL.fullmatch(name_key(str(cells.get(DATE)))):
            totals.append(row)
        elif cells:
            day, last_row = _day(row, cells), row
            is_ours = day.date or NUMBERED.fullmatch(day.label)
            if is_ours or not (
                _PERIOD.search(day.label) or (row, columns.get(SAMPLES)) in book.formulas(title)
            ):
                days.append(day)
    at_the_end = tuple(row for row in totals if row > last_row)
    formulas = book.formulas(title).items() if at_the_end else ()
    sums = {place: text for place, text in formulas if place[0] in at_the_end}
    return PastDays(grid, top, columns, tuple(_in_order(days)), at_the_end, last_row, sums)


def _in_order(days: list[PastDay]) -> list[PastDay]:
    """By their dates or numbers, if they all have the one or all the other."""
    if all(day.date for day in days):
        return sorted(days, key=lambda day: str(day.date))
    if all(NUMBERED.fullmatch(day.label) for day in days):
        return sorted(days, key=lambda day: int(day.label.split()[1]))
    return days


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    for row, cells in sorted(grid.rows.items()):
        keys = [
            (label_key(WITH_SIGN.sub(r"\1", str(text))), at)
            for at, text in sorted(cells.items(), reverse=True)
        ]
        columns = {_BY_KEY[key]: at for key, at in keys if key in _BY_KEY}
        if len(columns) >= len(HEADERS) // 2:
            return row, columns
    return None


def _without_header(grid: Grid) -> tuple[int, dict[str, int]]:
    """Its columns are taken to be where we put them."""
    if not grid.rows:
        return 1, {}
    return 0, {header: at for at, header in enumerate(HEADERS, 1)}


def _day(row: int, cells: dict[str, object]) -> PastDay:
    date: datetime.date | None = None
    with suppress(CellError):
        date = schema.DATE.kind.read(cells.get(DATE, ""))
    counts = {}
    for header in cells.keys() & _COUNTED:
        with suppress(CellError):
            counts[header] = _COUNT.read(cells[header])
    paid = None
    with suppress(CellError):
        paid = _MONEY.read(cells[PAID]) if PAID in cells else None
    return PastDay(row, date, day_text(date) if date else str(cells.get(DATE, "")), counts, paid)
