"""The Past days sheet: a row for each finished day. Only what changes is written, so the user's
own columns keep their formulas and their looks."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from swabs_xl.domain.days.record import FinishedDay
from swabs_xl.domain.text.wording import count_format, currency, day_text, listed, money_format
from swabs_xl.workbook.books.grid import Percentage, Unreadable
from swabs_xl.workbook.books.page import (
    DATE_FORMAT,
    HEADER,
    LINE_POINTS,
    Formula,
    Page,
    Style,
    text_width,
)
from swabs_xl.workbook.books.references import with_rows_moved
from swabs_xl.workbook.results.table_layout import KM_FORMAT, WAIT_FORMAT
from swabs_xl.workbook.schema import past_days as sheet
from swabs_xl.workbook.schema.dates import AmbiguousDate
from swabs_xl.workbook.schema.past_days import PastDay, PastDays, next_number

HeadedCell = tuple[int, str, object]  # its row, its header and its value

_CHARTED_DAYS = 60
_FORMATS = {
    sheet.DATE: DATE_FORMAT,
    sheet.TRIP_KM: KM_FORMAT,
    sheet.MEAN_WAIT: WAIT_FORMAT,
}
_WIDTHS = {
    sheet.DATE: 14,
    sheet.TRIPS: 8,
    sheet.TRIP_KM: 11,
    sheet.AT_HEADQUARTERS: 16,
    sheet.PAID: 19,
    sheet.COST: 19,
    sheet.ESTIMATED: 16,
}
_USUAL_WIDTH = 13


def past_days_page(past: PastDays, finished: Sequence[FinishedDay], *, whole: bool = False) -> Page:
    """An amendment to the sheet that is there. If there is none, or for `whole`, a new one."""
    used = max([0, *past.columns.values(), *(max(cells) for cells in past.grid.rows.values())])
    wanted = [
        *sheet.HEADERS,
        *([sheet.ESTIMATED] if any(day.estimated for day in finished) else []),
    ]
    lacking = [header for header in wanted if header not in past.columns]
    columns = {**past.columns, **dict(zip(lacking, count(used + 1), strict=False))}
    page = Page(sheet.PAST_DAYS, [0] * (used + len(lacking)), has_header=True, frozen_columns=1)
    cells: list[HeadedCell] = [
        (
            past.header_row,
            header,
            header + (f" ({currency().sign})" if header in sheet.MONEY else ""),
        )
        for header in columns
        if header in lacking or past.sign_of(header) not in (None, currency().sign)
    ]
    cells += ((*place, value) for place, value in past.corrections.items())
    cells += _mended(past)
    days, first = list(past.days), max(past.header_row, past.last_row) + 1
    for row, day in enumerate(finished, first):
        left = days[-1].left if days and days[-1].left is not None else day.left_before
        figures = _figures(day, next_number(days), left)
        counts = {header: value for header, value in figures.items() if isinstance(value, int)}
        label = day_text(day.date) if day.date else str(figures[sheet.DATE])
        days.append(PastDay(row, day.date, label, counts))
        cells += [(row, header, value) for header, value in figures.items()]
    below_totals = (row + len(finished) for row, _ in past.total_formulas)
    for _ in range(max([first + len(finished) - 1, *past.grid.rows, *below_totals])):
        page.add()
    if whole:
        _copy(past, page)
    for (row, column), value in _totals_moved(past, len(finished)).items():
        if isinstance(value, Formula):
            page.put_formula(row, column, value.text, None)
        else:
            page.rows[row - 1][column - 1] = value
        if value != "":
            header = next((h for h, at in columns.items() if at == column), sheet.MEAN_WAIT)
            page.paint(row, column, _look(header, is_header=False))
    for row, header, value in cells:
        page.rows[row - 1][columns[header] - 1] = value
        page.paint(row, columns[header], _look(header, is_header=row == past.header_row))
    for header, column in columns.items():
        page.widths[column - 1] = _WIDTHS.get(header, _USUAL_WIDTH)
    page.heights[max(1, past.header_row)] = 2 * LINE_POINTS + 7
    _add_chart(page, days)
    return page


def _totals_moved(past: PastDays, by: int) -> dict[tuple[int, int], object]:
    """Below the new days, which their formulas then take in. A typed sum would be wrong now."""
    stored = {(row, at): v for row in past.total_rows for at, v in past.grid.rows[row].items()}
    with_formulas = {row for row, _ in past.total_formulas}
    cells: dict[tuple[int, int], object] = dict.fromkeys([*stored, *past.total_formulas], "")
    for (row, column), value in stored.items():
        if row in with_formulas and isinstance(value, str):
            cells[row + by, column] = value
    for (row, column), text in past.total_formulas.items():
        moved = with_rows_moved(
            text,
            lambda read: read + by if read > past.last_row else read,
            lambda end: end + by if end >= past.last_row else end,
        )
        cells[row + by, column] = Formula(f"={moved}", None)
    return cells


def _figures(day: FinishedDay, number: int, left_before: int | None) -> dict[str, object]:
    return {
        sheet.DATE: day.date or f"Day {number}",
        sheet.SAMPLES: sum(day.collected.values()),
        sheet.BEFORE: day.waiting_before,
        sheet.TESTED: day.tested,
        sheet.AT_HEADQUARTERS: sum(day.at_headquarters.values()),
        sheet.AT_LABS: day.at_labs,
        sheet.TRIPS: day.trips,
        sheet.TRIP_KM: day.trip_km,
        sheet.PAID: day.money_paid,
        sheet.COST: day.total_cost,
        sheet.ADJUSTED: 0 if left_before is None else day.waiting_before - left_before,
        sheet.MEAN_WAIT: day.mean_wait,
        sheet.PLANNED: sum(lab.planned for lab in day.labs.values()) if day.labs else None,
        **(
            {sheet.ESTIMATED: listed(day.estimated.values(), len(day.estimated))}
            if day.estimated
            else {}
        ),
    }


def _mended(past: PastDays) -> Iterator[HeadedCell]:
    """Dates that are text, and Adjusted wherever a row was corrected or deleted."""
    for day in past.days:
        typed = past.grid.at(day.row, past.columns.get(sheet.DATE, 0))
        if day.date and isinstance(typed, str) and not isinstance(day.date, AmbiguousDate):
            yield day.row, sheet.DATE, day.date
    rows = [day for day in past.days if sheet.BEFORE in day.counts]
    if rows and sheet.ADJUSTED not in past.columns:
        yield rows[0].row, sheet.ADJUSTED, 0
    for before, day in pairwise(rows):
        if before.left is not None:
            adjusted = day.counts[sheet.BEFORE] - before.left
            if adjusted != day.counts.get(sheet.ADJUSTED):
                yield day.row, sheet.ADJUSTED, adjusted


def _look(header: str, *, is_header: bool) -> Style:
    align = "left" if header in (sheet.DATE, sheet.ESTIMATED) else "right"
    if is_header:
        return replace(HEADER, wrap=True, align=align)
    if header == sheet.ESTIMATED:
        return Style(align=align, wrap=True)
    usual = money_format() if header in sheet.MONEY else count_format()
    return Style(number_format=_FORMATS.get(header, usual), align=align)


def _copy(past: PastDays, page: Page) -> None:
    headers = {column: header for header, column in past.columns.items()}
    page.widths = [_USUAL_WIDTH] * len(page.widths)
    for row, cells in past.grid.rows.items():
        for column, value in cells.items():
            if column in headers or row == past.header_row:
                look = _look(headers.get(column, sheet.DATE), is_header=row == past.header_row)
                page.paint(row, column, look)
            elif isinstance(value, Percentage | datetime.date):
                code = "0.0%" if isinstance(value, Percentage) else DATE_FORMAT
                page.paint(row, column, Style(number_format=code))
            elif isinstance(value, str):
                page.widths[column - 1] = max(page.widths[column - 1], min(40, text_width(value)))
            page.rows[row - 1][column - 1] = None if isinstance(value, Unreadable) else value


def _add_chart(page: Page, days: Sequence[PastDay]) -> None:
    from swabs_xl.workbook.results.pictures import charts

    if charted := [day for day in days if sheet.SAMPLES in day.counts][-_CHARTED_DAYS:]:
        lines, bars = (
            {header: [day.counts.get(header, 0) for day in charted] for header in group}
            for group in ((sheet.SAMPLES, sheet.TESTED), (sheet.AT_LABS, sheet.AT_HEADQUARTERS))
        )
        page.add()
        page.add_picture(charts.trend_chart([day.label for day in charted], lines, bars))
