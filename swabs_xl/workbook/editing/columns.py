"""Where on an input sheet a value can be written."""

from itertools import count

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.references import reads_cells
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.cells.rows import Row, read_table


def add_column(book: Book, title: str, table: schema.Table, label: str) -> int:
    """In the first free place after ours."""
    grid = book.grid(title)
    header = locate(grid, table)
    used = {column for row, cells in grid.rows.items() if row >= header.top for column in cells}
    used.update(column for row, column in grid.merged_into if row >= header.top)
    last = max(header.positions.values())
    place = next(column for column in count(last) if column not in used)
    book.add_column(title, header.row, place, label, like=last)
    return place


def column_for(book: Book, title: str, table: schema.Table, key: str) -> int:
    """A new one shows the value that its absence stood for."""
    if found := locate(book.grid(title), table).positions.get(key):
        return found
    column = table.column(key)
    rows = read_table(book.grid(title), table, []) if column.if_missing is not None else None
    place = add_column(book, title, table, column.header)
    if rows:
        book.write_cells(title, {(row.row, place): column.if_missing for row in rows})
    return place


def is_linked(book: Book, row: Row, key: str) -> bool:
    """Does the cell hold a formula that reads other cells? We never write over one."""
    return reads_cells(book.formulas(row.grid.name).get((row.row, row.positions.get(key, 0)), ""))
