"""Turn today's input sheets into tomorrow's."""

from collections.abc import Mapping, Sequence

from swabs_xl.domain.days.listings import Listing
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for
from swabs_xl.workbook.editing.usual_trips import replace_usual_trips
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.reading.inputs.parameters import date_cell

CHANGED_TABLES = (schema.DISTRICTS, schema.LABS, schema.PARAMETERS, schema.USUAL_TRIPS)


def carry_forward(
    book: Book, today: Problem, tomorrow: Problem, seen: Sequence[Listing]
) -> list[Finding]:
    """Gives warnings."""
    waiting = {district.id: district.carried_over for district in tomorrow.districts}
    _write(book, schema.DISTRICTS, {"carried_over": waiting, "samples": dict.fromkeys(waiting)})
    _write(book, schema.LABS, {"backlog": {lab.id: lab.backlog for lab in tomorrow.labs}})
    date = tomorrow.parameters.date
    if date != today.parameters.date and (cell := date_cell(book)):
        book.write_cells(cell[0], {cell[1:]: schema.DATE.kind.shown(date)})
    return replace_usual_trips(book, tomorrow, seen)


def _write(book: Book, table: schema.Table, values: Mapping[str, Mapping[str, object]]) -> None:
    """`values` are by column, then by ID."""
    title = sheets.titles_for(table, book)[0]
    rows = read_table(book.grid(title), table, []) or []
    places = {key: column_for(book, title, table, key) for key in values}
    cells = {
        (row.row, places[key]): values[key][row.values["id"]] for key in values for row in rows
    }
    book.write_cells(title, cells)
