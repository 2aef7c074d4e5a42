"""A hidden sheet that remembers a run: its figures, and the inputs that it was made from.

Start's formula holds the inputs against this copy, so its warning needs no macro.
"""

import json
from dataclasses import asdict, dataclass

from openpyxl.utils import get_column_letter

from swabs_xl.workbook.books.book import Book, Formula
from swabs_xl.workbook.books.grid import Grid, in_reference
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.rows import locate
from swabs_xl.workbook.schema import tables as schema

RECORD = "Run record"
_FIRST_COPY_ROW = 3  # below the figures, and a count of changes for each column
_SPARE_ROWS = 500  # watched for additions


@dataclass(frozen=True)
class RunRecord:
    """The solver's figures are None where it has not run on these inputs."""

    inputs: str
    solver_cost: float | None = None
    tight_bound: float | None = None
    lower_bound: float | None = None


def read_record(book: Book) -> RunRecord | None:
    title = book.outputs.get(RECORD) or (RECORD if RECORD in book.titles else None)
    try:
        record = RunRecord(**json.loads(str(book.grid(title).at(1, 1)))) if title else None
    except (ValueError, TypeError, RecursionError):
        return None
    figures = (record.solver_cost, record.tight_bound, record.lower_bound) if record else ()
    sound = all(f is None or (isinstance(f, int | float) and 0 <= f < 1e30) for f in figures)
    return record if sound else None


def record_page(book: Book, record: RunRecord) -> Page:
    columns = []
    for table in schema.INPUT_TABLES if sheets.status_cell(book, schema.RESULTS_LABEL) else ():
        for title in sheets.titles_for(table, book.titles):
            header_row, positions = locate(book.grid(title), table)
            columns += [(book.grid(title), header_row, place) for place in positions.values()]
    page = Page(RECORD, [12] * max(1, len(columns)), hidden=True)
    page.add([json.dumps(asdict(record))])
    page.add([0] * len(columns))
    copies = [_copy(*column) for column in columns]
    for row in range(max(map(len, copies), default=0)):
        page.add([copy[row] if row < len(copy) else None for copy in copies])
    for number, ((grid, top, place), copy) in enumerate(zip(columns, copies, strict=True), 1):
        length = len(copy) + _SPARE_ROWS
        now = f"{in_reference(grid.name)}!{_span(place, top, length)}"
        then = _span(number, _FIRST_COPY_ROW, length)
        page.formulas[2, number] = f"=SUMPRODUCT(1-EXACT(TRIM({now}),TRIM({then})))"
    return page


def freshness(book: Book, made: str) -> Formula:
    fresh = f"Made on {made}, from the inputs as they stand."
    stale = f"WARNING: the inputs have changed since the results were made on {made}. Solve again."
    changes = f"IFERROR(SUM({in_reference(book.outputs[RECORD])}!2:2),1)"
    return Formula(f'=IF({changes}=0,"{fresh}","{stale}")', fresh)


def _copy(grid: Grid, top: int, column: int) -> list[object]:
    last = max(row for row, cells in grid.rows.items() if column in cells)
    values = [grid.at(row, column) for row in range(top, min(last, top + 60_000) + 1)]
    return [value if isinstance(value, str | int | float) else None for value in values]


def _span(column: int, top: int, length: int) -> str:
    letter = get_column_letter(column)
    return f"{letter}{top}:{letter}{min(top + length - 1, 1_048_576)}"
