"""Turn today's input sheets into tomorrow's."""

from collections.abc import Mapping, Sequence

from swabs_xl.domain.days.listings import Listing
from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for, is_linked
from swabs_xl.workbook.editing.usual_trips import replace_usual_trips
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.parameters import cell_of, date_moves_by_itself

CHANGED_TABLES = (schema.DISTRICTS, schema.LABS, schema.PARAMETERS, schema.USUAL_TRIPS)


def require_room_for_backlog(book: Book) -> None:
    """Writing over a formula would lose it, and leaving it would lose the night's samples."""
    findings = []
    for table, key in (schema.DISTRICTS, "carried_over"), (schema.LABS, "backlog"):
        message = (
            f"{table.header_of(key)} is a formula, but Next day must write here what is left "
            "waiting. Copy the column, paste it back as values, and try again."
        )
        findings += [row.finding(key, message) for row in _linked(book, table, key)]
    raise_if_errors(said_once(findings))


def carry_forward(
    book: Book, today: Problem, tomorrow: Problem, seen: Sequence[Listing]
) -> list[Finding]:
    """Gives warnings."""
    waiting = {district.id: district.carried_over for district in tomorrow.districts}
    linked = _linked(book, schema.DISTRICTS, "samples")
    typed = waiting.keys() - {row.values["id"] for row in linked}
    _write(book, schema.DISTRICTS, {"carried_over": waiting, "samples": dict.fromkeys(typed)})
    _write(book, schema.LABS, {"backlog": {lab.id: lab.backlog for lab in tomorrow.labs}})
    date, cell = tomorrow.parameters.date, cell_of(schema.DATE, book)
    if cell and date != today.parameters.date and not date_moves_by_itself(book):
        book.write_cells(cell[0], {cell[1:]: schema.DATE.kind.shown(date)})
    topics = (today.settings.confirmed or "").split(", ")
    if "counts" in topics and (cell := cell_of(schema.CONFIRMED, book)):  # they were that day's
        lasting = ", ".join(topic for topic in topics if topic != "counts")
        book.write_cells(cell[0], {cell[1:]: lasting or None})
    message = "Samples is a formula, so it stays. Give the cells that it reads the new figures."
    warnings = said_once([row.finding("samples", message, "warning") for row in linked])
    return warnings + replace_usual_trips(book, tomorrow, seen)


def _rows(book: Book, table: schema.Table) -> list[Row]:
    return read_table(book.grid(sheets.titles_for(table, book)[0]), table, []) or []


def _linked(book: Book, table: schema.Table, key: str) -> list[Row]:
    return [row for row in _rows(book, table) if is_linked(book, row, key)]


def _write(book: Book, table: schema.Table, values: Mapping[str, Mapping[str, object]]) -> None:
    """`values` are by column, then by ID."""
    title, rows = sheets.titles_for(table, book)[0], _rows(book, table)
    places = {key: column_for(book, title, table, key) for key in values}
    cells = {
        (row.row, places[key]): by_id[row.values["id"]]
        for key, by_id in values.items()
        for row in rows
        if row.values["id"] in by_id
    }
    book.write_cells(title, cells)
