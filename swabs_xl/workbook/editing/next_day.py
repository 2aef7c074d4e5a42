"""Turn today's input sheets into tomorrow's."""

from collections.abc import Mapping
from itertools import count

from swabs_xl.domain.verdict import Verdict
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.headers import locate
from swabs_xl.workbook.reading.rows import read_table


def carry_forward(book: FileBook, verdict: Verdict) -> None:
    waiting = {account.district.id: account.backlog for account in verdict.districts}
    _write(book, schema.DISTRICTS, {"carried_over": waiting, "samples": dict.fromkeys(waiting)})
    at_labs = {account.lab.id: account.backlog_tomorrow for account in verdict.labs}
    _write(book, schema.LABS, {"backlog": at_labs})
    book.replace_outputs([])
    book.show(sheets.titles_for(schema.DISTRICTS, book)[0])


def _write(book: FileBook, table: schema.Table, values: Mapping[str, Mapping[str, object]]) -> None:
    """`values` are by column, then by ID."""
    title = sheets.titles_for(table, book)[0]
    grid = book.grid(title)
    header = locate(grid, table)
    header_row, positions = header.row, header.positions
    rows = read_table(grid, table, []) or []
    for column in table.columns:
        if column.key not in values:
            continue
        place = positions.get(column.key)
        if place is None:
            used = {c for row, cells in grid.rows.items() if row >= header.top for c in cells}
            used.update(c for row, c in grid.merged_into if row >= header.top)
            place = next(c for c in count(max(positions.values())) if c not in used)
            book.add_column(title, header_row, place, column.header, like=max(positions.values()))
        for row in rows:
            book.write_cell(title, row.row, place, values[column.key][row.values["id"]])
