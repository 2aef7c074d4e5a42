"""Turn today's input sheets into tomorrow's."""

import datetime
from collections.abc import Collection, Mapping
from itertools import product

from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for, is_linked
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.parameters import cell_of, date_moves_by_itself
from swabs_xl.workbook.reading.marks import marked_cells
from swabs_xl.workbook.reading.plans import assignments_in

CHANGED_TABLES = (
    schema.DISTRICTS,
    schema.LABS,
    schema.PARAMETERS,
    schema.CALENDAR,
    schema.USUAL_TRIPS,
)
BACKLOG_COLUMNS = {"district": (schema.DISTRICTS, "carried_over"), "lab": (schema.LABS, "backlog")}


def require_room_for_backlog(book: Book, places: Collection[PlaceKey]) -> None:
    """Writing over a formula would lose it, and leaving it would lose the night's samples."""
    findings = []
    for kind, (table, key) in BACKLOG_COLUMNS.items():
        if not book.formulas(sheets.titles_for(table, book)[0]):
            continue
        message = (
            f"{table.header_of(key)} is a formula, but what is left waiting must be written here. "
            "Copy the column, paste it back as values, and try again."
        )
        rows = (row for row in _rows(book, table) if (kind, row.values["id"]) in places)
        findings += [row.finding(key, message) for row in rows if is_linked(book, row, key)]
    raise_if_errors(said_once(findings))


def write_backlog(book: Book, backlog: Mapping[PlaceKey, int]) -> None:
    for kind, (table, key) in BACKLOG_COLUMNS.items():
        counts = {row.row: backlog.get((kind, row.values["id"])) for row in _rows(book, table)}
        title = sheets.titles_for(table, book)[0]
        column = column_for(book, title, table, key)
        book.write_cells(title, {(row, column): n for row, n in counts.items() if n is not None})


def write_date(book: Book, date: datetime.date | None) -> None:
    if (cell := cell_of(schema.DATE, book)) and not date_moves_by_itself(book):
        book.write_cells(cell[0], {cell[1:]: schema.DATE.kind.shown(date)})


def write_setting(book: Book, parameter: schema.Parameter, value: str | None) -> None:
    if cell := cell_of(parameter, book):
        book.write_cells(cell[0], {cell[1:]: value})


def clear_samples(book: Book) -> list[Finding]:
    """Gives warnings."""
    rows = _rows(book, schema.DISTRICTS)
    cells, findings = [], []
    for row, key in product(rows, ["samples", "urgent"]):
        if is_linked(book, row, key):
            header = schema.DISTRICTS.header_of(key)
            message = (
                f"{header} is a formula, so it stays. Give the cells that it reads the new figures."
            )
            findings.append(row.finding(key, message, "warning"))
        elif key in row.values:
            cells.append((row.row, row.positions[key]))
    book.write_cells(rows[0].grid.name, dict.fromkeys(cells))
    return said_once(findings)


def unchanged_formulas(book: Book, yesterday: Mapping[str, int]) -> list[Finding]:
    """Next day could not empty them, so nothing else shows that a district has not reported."""
    if not book.formulas(sheets.titles_for(schema.DISTRICTS, book)[0]):
        return []
    message = "This formula still gives the last day's Samples. Check the cells that it reads."
    findings = []
    for row in _rows(book, schema.DISTRICTS):
        last = yesterday.get(row.values["id"])
        if last and last == row.values["samples"] and is_linked(book, row, "samples"):
            findings.append(row.finding("samples", message, "warning"))
    return said_once(findings)


def clear_marks(book: Book) -> None:
    if (grid := assignments_in(book)) and (cells := marked_cells(grid)):
        book.write_cells(grid.name, dict.fromkeys(cells))


def _rows(book: Book, table: schema.Table) -> list[Row]:
    return read_table(book.grid(sheets.titles_for(table, book)[0]), table, []) or []
