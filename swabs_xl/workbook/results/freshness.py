"""Whether results are of the inputs as they stand.

A result sheet is current while it bears the problem's fingerprint. A spreadsheet cannot work that
out, so Start's formula holds the same inputs against a copy, and warns without any macro.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from swabs_xl.domain.problem import Problem
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book, Formula
from swabs_xl.workbook.books.grid import Grid, address, in_reference
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.reading import sheets, start
from swabs_xl.workbook.reading.headers import locate
from swabs_xl.workbook.reading.parameters import rows_by_parameter

_COUNT_ROW, _FIRST_COPY_ROW = 2, 3
_SPARE_ROWS = 500  # watched for additions
_LAST_ROW = 1_048_576 - _FIRST_COPY_ROW


class _Stretch(NamedTuple):
    """Cells of one column of an input sheet."""

    grid: Grid
    column: int
    top: int
    bottom: int


def is_current(book: Book, title: str, problem: Problem) -> bool:
    return any(problem.fingerprint in str(cells.get(1)) for cells in book.grid(title).rows.values())


def add_input_copies(page: Page, book: Book) -> None:
    """Below an empty row: a count of changed cells for each stretch, and its copy."""
    stretches = list(_watched(book)) if start.status_cell(book, schema.RESULTS_LABEL) else []
    page.widths = [12] * max(1, len(stretches))
    page.add()
    page.add([0] * len(stretches))
    for number, (grid, column, top, bottom) in enumerate(stretches, 1):
        for row, cells in grid.rows.items():
            if top <= row <= bottom and isinstance(cells.get(column), str | int | float):
                while len(page.rows) < _FIRST_COPY_ROW + row - top:
                    page.add()
                page.rows[_FIRST_COPY_ROW + row - top - 1][number - 1] = cells[column]
        now = f"{in_reference(grid.name)}!{_span(column, top, bottom)}"
        then = _span(number, _FIRST_COPY_ROW, _FIRST_COPY_ROW + bottom - top)
        page.formulas[_COUNT_ROW, number] = f"=SUMPRODUCT(1-EXACT(TRIM({now}),TRIM({then})))"


def status_formula(copies_title: str, made: str) -> Formula:
    fresh = f"Made on {made}, from the inputs as they stand."
    stale = f"WARNING: the inputs have changed since the results were made on {made}. Solve again."
    changes = f"IFERROR(SUM({in_reference(copies_title)}!{_COUNT_ROW}:{_COUNT_ROW}),1)"
    return Formula(f'=IF({changes}=0,"{fresh}","{stale}")', fresh)


def _watched(book: Book) -> Iterator[_Stretch]:
    for table in schema.INPUT_TABLES:
        for grid in map(book.grid, sheets.titles_for(table, book)):
            header = locate(grid, table)
            positions = header.positions
            end = min(max(grid.rows, default=0) + _SPARE_ROWS, _LAST_ROW)
            rows = rows_by_parameter(grid) if table is schema.PARAMETERS else {}
            # As in the fingerprint, the search settings do not count.
            settings = sorted(row.row for parameter, row in rows.items() if parameter.is_setting)
            for key, column in positions.items():
                gaps = [header.top - 1, *(settings if key == "value" else ()), end + 1]
                for before, after in pairwise(gaps):
                    if after - before > 1:
                        yield _Stretch(grid, column, before + 1, after - 1)


def _span(column: int, top: int, bottom: int) -> str:
    return f"{address(top, column)}:{address(bottom, column)}"
