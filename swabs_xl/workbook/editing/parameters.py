"""Put given values on the Parameters sheet, so that a workbook shows what was used."""

from contextlib import suppress
from itertools import count

from swabs_xl.domain.findings import Finding, raise_if_errors, settled
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.new_sheets import add_input_sheet, write_headers
from swabs_xl.workbook.editing.status import stamp_format
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.cells.sheets import titles_for
from swabs_xl.workbook.reading.inputs.parameters import Values, read_values, rows_by_parameter
from swabs_xl.workbook.reading.inputs.units import unit_column

_TABLE = schema.PARAMETERS


def write_parameters(book: FileBook, values: Values) -> None:
    """Adds the rows, and the sheet, that are missing."""
    findings: list[Finding] = []
    title = sheets.find_sheet(_TABLE, book, findings, required=False)
    if not title:  # once ours is added, a look-alike would no longer be named
        raise_if_errors(settled(findings, values.get(schema.CONFIRMED)))
    title = title or add_input_sheet(book, _TABLE)
    if not book.grid(title).rows:
        write_headers(book, title, _TABLE)
    grid = book.grid(title)
    header, rows = locate(grid, _TABLE), rows_by_parameter(grid)
    places, units = header.positions, unit_column(header)
    if len(places) < len(_TABLE.columns):
        return  # the reader will refuse this sheet
    # Right below the others, where an Excel table takes them in, and not below any notes.
    taken = {*grid.rows, *grid.hidden_rows, *(row for row, _ in grid.merged_into)}
    last = max([header.row, *(row.row for row in rows.values())])
    free = (row for row in count(last + 1) if row not in taken)
    for parameter, value in values.items():
        row = rows[parameter].row if parameter in rows else next(free)
        if parameter not in rows:
            book.write_cell(title, row, places["name"], parameter.name)
        book.write_cell(title, row, places["value"], parameter.kind.shown(value))
        if units and grid.at(row, units) != (parameter.unit or None):
            book.write_cell(title, row, units, parameter.unit or None)
    stamp_format(book)
    book.recalculate()


def write_unstated_parameters(book: FileBook, values: Values) -> list[Finding]:
    """Gives warnings, also for each that the sheet states otherwise."""
    titles = sheets.titles_for(_TABLE, book)
    rows = rows_by_parameter(book.grid(titles[0])) if titles else {}
    stated = {p: row for p, row in rows.items() if p in values and "value" in row.values}
    findings = [
        stated[p].finding(
            "value",
            f"{p.name} is stated, so it stays. For the template's, type {p.kind.shown(values[p])}.",
            "warning",
        )
        for p, value in read_values(list(stated.values()), []).items()
        if value != values[p]
    ]
    unstated = {parameter: value for parameter, value in values.items() if parameter not in stated}
    if unstated:
        write_parameters(book, unstated)
    return findings


def relabel_prices(book: Book) -> None:
    """Those that are still as the template has them."""
    for title in titles_for(schema.PARAMETERS, book)[:1]:
        for parameter, row in rows_by_parameter(book.grid(title)).items():
            place = unit_column(row.header)
            if place and parameter.unit_now != parameter.unit == row.grid.at(row.row, place):
                with suppress(Exception):  # the sheet may be protected, and it is only a label
                    book.write_status(title, row.row, place, parameter.unit_now)
