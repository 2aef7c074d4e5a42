"""Whether results are of the inputs as they stand.

A result sheet is current while it bears the problem's fingerprint. A spreadsheet cannot work that
out, so formulas hold the same inputs, and Assignments, against a copy. They need no macro.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, pairwise
from typing import NamedTuple

from swabs_xl.domain.names import name_key
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book, Formula
from swabs_xl.workbook.books.grid import Grid, address, column_letters, in_reference
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.inputs.parameters import rows_by_parameter
from swabs_xl.workbook.schema.kinds import Identifier
from swabs_xl.workbook.schema.numbers import CellError

_COUNT_ROW, _FIRST_COPY_ROW = 2, 3
_STALE = "WARNING: the inputs have changed since these results were made. Solve again."
_EDITED = "WARNING: these results lack the edits on Assignments. Use Check my changes."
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


def samples_then(record: Grid) -> dict[str, int]:
    """Each district's Samples in the copy, by the key of its ID. Districts is copied first."""
    keys = [column.key for column in schema.DISTRICTS.columns]
    samples = {}
    for row in (row for row in record.rows if row >= _FIRST_COPY_ROW):
        key, figure = (record.at(row, keys.index(name) + 1) for name in ("id", "samples"))
        with suppress(CellError):  # a header or a note
            samples[name_key(Identifier().read(key))] = schema.COUNT.read(figure)
    return samples


class Watch:
    """A copy of the inputs and of Assignments, and formulas that hold the sheets against it."""

    def __init__(self, book: Book, copies_title: str, assignments: Grid | None) -> None:
        self._title, self._assignments = in_reference(copies_title), assignments
        inputs = (
            _watched(book.grid(title), table)
            for table in schema.INPUT_TABLES
            for title in sheets.titles_for(table, book)
        )
        self._inputs = list(chain.from_iterable(inputs))
        self._plan = list(_watched(assignments, schema.ASSIGNMENTS)) if assignments else []

    def add_copies(self, page: Page) -> None:
        """Below an empty row: a count of changed cells for each stretch, and its copy."""
        stretches = [*self._inputs, *self._plan]
        page.widths = [12] * len(stretches)
        page.add()
        page.add()
        for number, (grid, column, top, bottom) in enumerate(stretches, 1):
            for row, cells in grid.rows.items():
                if top <= row <= bottom and isinstance(cells.get(column), str | int | float):
                    while len(page.rows) < _FIRST_COPY_ROW + row - top:
                        page.add()
                    page.rows[_FIRST_COPY_ROW + row - top - 1][number - 1] = cells[column]
            now = f"{in_reference(grid.name)}!{_span(column, top, bottom)}"
            then = _span(number, _FIRST_COPY_ROW, _FIRST_COPY_ROW + bottom - top)
            page.put_formula(
                _COUNT_ROW, number, f"=SUMPRODUCT(1-EXACT(TRIM({now}),TRIM({then})))", 0
            )

    def warning(self, while_current: str = "") -> Formula:
        text, first = f'"{while_current}"', len(self._inputs)
        for warning, left, right in (
            (_EDITED, first + 1, first + len(self._plan)),
            (_STALE, 1, first),
        ):
            if left <= right:
                counts = f"{self._title}!{address(_COUNT_ROW, left)}:{address(_COUNT_ROW, right)}"
                text = f'IF(IFERROR(SUM({counts}),1)=0,{text},"{warning}")'
        return Formula(f"={text}", while_current)

    def sent_since(self) -> str:
        """For a formula: how many more samples Assignments places than it did."""
        grid = self._assignments
        column = locate(grid, schema.ASSIGNMENTS).positions.get("samples") if grid else None
        if not (grid and column):
            return "0"
        figures = (cells.get(column) for cells in grid.rows.values())
        before = math.fsum(n for n in figures if isinstance(n, int | float))
        letters = column_letters(column)
        return f"SUM({in_reference(grid.name)}!{letters}:{letters})-{before:.15g}"


def _watched(grid: Grid, table: schema.Table) -> Iterator[_Stretch]:
    """As in the fingerprint, search settings, the date and addresses do not count."""
    header, end = locate(grid, table), min(max(grid.rows, default=0) + _SPARE_ROWS, _LAST_ROW)
    rows = rows_by_parameter(grid) if table is schema.PARAMETERS else {}
    settings = sorted(row.row for parameter, row in rows.items() if not parameter.affects_plans)
    for column in table.columns:
        if column.key in header.places and not column.is_remark:
            gaps = [header.top - 1, *(settings if column.key == "value" else ()), end + 1]
            for before, after in pairwise(gaps):
                if after - before > 1:
                    yield _Stretch(grid, header.positions[column.key], before + 1, after - 1)


def _span(column: int, top: int, bottom: int) -> str:
    return f"{address(top, column)}:{address(bottom, column)}"
