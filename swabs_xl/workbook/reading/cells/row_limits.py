"""Refuse a table with too many rows. One that is far too long is judged by its top alone."""

from dataclasses import replace

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells.headers import Header, locate
from swabs_xl.workbook.reading.cells.row_roles import data_rows
from swabs_xl.workbook.schema import Table

_TITLES_AND_NOTES = 200


def rows_to_judge(table: Table) -> int:
    return table.most_rows + _TITLES_AND_NOTES


def too_many_at_the_top(grid: Grid, table: Table) -> Finding | None:
    """None proves nothing: headings may fill the top."""
    numbers = sorted(grid.rows)[: rows_to_judge(table)]
    if len(numbers) < rows_to_judge(table):
        return None
    top = replace(grid, rows={number: grid.rows[number] for number in numbers})
    if not (header := locate(top, table)).positions:
        return None
    return too_many(top, table, header, data_rows(top, table, header, [], None))


def too_many(grid: Grid, table: Table, header: Header, rows: list[int]) -> Finding | None:
    if len(rows) <= table.most_rows:
        return None
    message = (
        f"There are too many rows from here on: the limit is {grouped(table.most_rows)}. "
        f"{table.if_too_long}"
    )
    return grid.finding(rows[table.most_rows], min(header.positions.values()), message)
