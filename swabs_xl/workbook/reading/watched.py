"""The cells on which results depend."""

from collections.abc import Iterator
from itertools import pairwise

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, Stretch
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.inputs.parameters import rows_by_parameter

_SPARE_ROWS = 500  # watched for additions
_LAST_ROW = 1_048_576 - 3  # a copy starts lower than its cells


def watched_inputs(book: Book) -> list[Stretch]:
    has_calendar = any(
        book.grid(t).rows.keys() - {1} for t in sheets.titles_for(schema.CALENDAR, book)
    )
    return [
        stretch
        for table in schema.INPUT_TABLES
        for title in sheets.titles_for(table, book)
        for _, stretch in _watched(book.grid(title), table, with_date=has_calendar)
    ]


def watched_plan(assignments: Grid) -> dict[str, Stretch]:
    """By the key of the column. Marks alone make no result stale."""
    return {
        key: cells for key, cells in _watched(assignments, schema.ASSIGNMENTS) if key != "fixed"
    }


def _watched(
    grid: Grid, table: schema.Table, *, with_date: bool = False
) -> Iterator[tuple[str, Stretch]]:
    """Search settings and addresses do not count, nor does the Date unless Calendar uses it."""
    header, end = locate(grid, table), min(max(grid.rows, default=0) + _SPARE_ROWS, _LAST_ROW)
    rows = rows_by_parameter(grid) if table is schema.PARAMETERS else {}
    if with_date:
        rows.pop(schema.DATE, None)
    settings = sorted(row.row for parameter, row in rows.items() if not parameter.affects_results)
    for column in table.columns:
        if column.key in header.places and not (column.is_remark or column.on_request):
            gaps = [header.top - 1, *(settings if column.key == "value" else ()), end + 1]
            for before, after in pairwise(gaps):
                if after - before > 1:
                    place = header.positions[column.key]
                    yield column.key, Stretch(grid, place, before + 1, after - 1)
