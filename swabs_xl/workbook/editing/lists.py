"""Make an office's own lists into input sheets."""

from collections.abc import Iterator, Mapping

from swabs_xl.domain.findings import Doubt, Finding
from swabs_xl.domain.text.names import quoted, spelt_alike
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.books.page import text_width
from swabs_xl.workbook.editing.columns import add_column, column_for
from swabs_xl.workbook.editing.guesses import TYPE, Guessed
from swabs_xl.workbook.reading.cells.columns import absence_of
from swabs_xl.workbook.reading.cells.headers import is_number, locate
from swabs_xl.workbook.reading.cells.rows import Row
from swabs_xl.workbook.reading.inputs.new_ids import ids_given_out, new_ids
from swabs_xl.workbook.schema.lab_type import LAB_TYPE

_NARROWEST, _WIDEST = 10, 24
_DEARER = "Private"


def copy_unread_cells(book: FileBook, table: schema.Table, rows: list[Row]) -> None:
    """Into the template's sheet, which has the rows' values: other columns, and faulty cells."""
    header, cells, widths = rows[0].header, {}, {}
    keys = {place: key for key, place in header.positions.items()}
    for place in sorted({p for row in rows for p in row.grid.rows[row.row]}):
        label, key = " ".join(header.labels.get(place, ["No header"])), keys.get(place)
        column = (
            column_for(book, table.name, table, key)
            if key
            else add_column(book, table.name, table, label)
        )
        unread = {
            (number, column): held
            for number, row in enumerate(rows, 2)
            if key not in row.values and (held := row.grid.at(row.row, place))
        }
        if not key:
            needed = max(text_width(str(text)) for text in (label, *unread.values())) + 3
            widths[column] = min(max(needed, _NARROWEST), _WIDEST)
        elif key in header.stood_in and table.column(key).stand_in_kind:
            # Under our header, a bare 1 would come to mean something.
            unread |= {at: f"{label} {held}" for at, held in unread.items() if is_number(held)}
        cells.update(unread)
    book.write_cells(table.name, cells)
    book.lay_out(table.name, widths)


def give_out_ids(book: FileBook, table: schema.Table, grids: Mapping[str, Grid]) -> list[Finding]:
    grid = grids[table.name]
    if not (ids := new_ids(table, grids)):
        return []
    column = column_for(book, grid.name, table, "id")
    book.write_cells(grid.name, {(row, column): number for row, number in ids.items()})
    return [grid.finding(min(ids), column, ids_given_out(ids), "warning")]


def add_backlog(book: FileBook, title: str) -> list[Finding]:
    """Unless a column of a like name may be it."""
    grid = book.grid(title)
    header = locate(grid, schema.LABS)
    absence = absence_of(schema.LABS.column("backlog"), grid, header)
    if not absence or isinstance(absence, Doubt):
        return []
    column = column_for(book, title, schema.LABS, "backlog")
    return [grid.finding(header.row, column, absence.message, "warning")]


def unclear_types(labs: list[Row]) -> Iterator[tuple[Guessed, Finding]]:
    """An empty cell is the user's to mend, and so is a slip for the cheaper kind."""
    for row in (row for row in labs if "private" not in row.values):
        cell = row.row, row.positions.get("private", 0)
        held = row.grid.at(*cell)
        is_slip = any(
            spelt_alike(str(held), label) for label in LAB_TYPE.options if label != _DEARER
        )
        if not isinstance(held, str | int | float) or is_slip or cell in row.grid.marks:
            continue
        message = (
            f"{quoted(held)} does not plainly say government or private, so the lab is taken "
            f"as {_DEARER}, the dearer kind. If it is Government, type that."
        )
        guess = Guessed(row.row, TYPE, (_DEARER,), "the dearer kind.")
        yield guess, row.finding("private", message, "warning")
