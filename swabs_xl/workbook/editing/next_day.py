"""Turn today's input sheets into tomorrow's."""

import datetime
from collections.abc import Mapping
from itertools import count

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.usual_trips import replace_usual_trips
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.headers import locate
from swabs_xl.workbook.reading.parameters import rows_by_parameter
from swabs_xl.workbook.reading.rows import read_table

CHANGED_TABLES = (schema.DISTRICTS, schema.LABS, schema.PARAMETERS, schema.USUAL_TRIPS)


def carry_forward(book: Book, problem: Problem, verdict: Verdict) -> list[Finding]:
    """Gives warnings."""
    waiting = {account.district.id: account.backlog for account in verdict.districts}
    _write(book, schema.DISTRICTS, {"carried_over": waiting, "samples": dict.fromkeys(waiting)})
    at_labs = {account.lab.id: account.backlog_tomorrow for account in verdict.labs}
    _write(book, schema.LABS, {"backlog": at_labs})
    if date := day_after(problem):
        title = sheets.titles_for(schema.PARAMETERS, book)[0]
        row = rows_by_parameter(book.grid(title))[schema.DATE]
        book.write_cells(title, {(row.row, row.positions["value"]): schema.DATE.kind.shown(date)})
    return replace_usual_trips(book, problem, verdict.pairs)


def day_after(problem: Problem) -> datetime.date | None:
    date = problem.parameters.date
    return date and datetime.date.fromordinal(date.toordinal() + 1)


def _write(book: Book, table: schema.Table, values: Mapping[str, Mapping[str, object]]) -> None:
    """`values` are by column, then by ID."""
    title = sheets.titles_for(table, book)[0]
    grid = book.grid(title)
    header = locate(grid, table)
    header_row, positions = header.row, header.positions
    rows, cells = read_table(grid, table, []) or [], {}
    for column in table.columns:
        if column.key not in values:
            continue
        place = positions.get(column.key)
        if place is None:
            used = {c for row, cells in grid.rows.items() if row >= header.top for c in cells}
            used.update(c for row, c in grid.merged_into if row >= header.top)
            place = next(c for c in count(max(positions.values())) if c not in used)
            book.add_column(title, header_row, place, column.header, like=max(positions.values()))
        cells.update({(row.row, place): values[column.key][row.values["id"]] for row in rows})
    book.write_cells(title, cells)
