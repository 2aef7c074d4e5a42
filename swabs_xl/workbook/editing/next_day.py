"""Turn today's input sheets into tomorrow's."""

import datetime
from collections.abc import Mapping

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for
from swabs_xl.workbook.editing.usual_trips import replace_usual_trips
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.reading.inputs.parameters import rows_by_parameter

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
    rows = read_table(book.grid(title), table, []) or []
    places = {key: column_for(book, title, table, key) for key in values}
    cells = {
        (row.row, places[key]): values[key][row.values["id"]] for key in values for row in rows
    }
    book.write_cells(title, cells)
