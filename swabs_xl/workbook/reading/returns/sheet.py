"""The sheet Returns: each line, and what we last wrote beside it."""

from typing import NamedTuple

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.returns.sources import line_of, require_modest, text_of

TOOK, NOT_TAKEN, NOTHING = "Took ", "Not taken. ", "Nothing to take. "


class Line(NamedTuple):
    row: int
    text: str
    remark: str = ""


def returns_title(book: Book) -> str | None:
    """Only a sheet that we made. Some spreadsheets drop our mark, so its header counts too."""
    name, header = schema.RETURNS.name, schema.RETURNS.columns[0].header
    unmarked = (t for t in book.titles if t.startswith(name) and book.grid(t).at(1, 1) == header)
    return book.outputs.get(name) or next(unmarked, None)


def read_returns(book: Book) -> list[Line]:
    """What a paste has spread over columns is one line again, and what a spreadsheet has made a
    formula is text again."""
    if not (title := returns_title(book)):
        return []
    grid, lines = book.grid(title), []
    require_modest(
        title, len(grid.rows) - 1, sum(len(str(c.get(1, ""))) for c in grid.rows.values())
    )
    for row, stored in sorted(grid.rows.items()):
        cells = dict(stored)
        is_ours = str(cells.get(2)).startswith((TOOK, NOT_TAKEN, NOTHING))
        remark = str(cells.pop(2)) if is_ours else ""
        for column, header in enumerate(schema.RETURNS.columns if row == 1 else (), 1):
            if cells.get(column) == header.header:
                del cells[column]
        if not isinstance(cells.get(1), str | None) and (
            typed := book.formulas(title).get((row, 1))
        ):
            cells[1] = typed if typed[:1] in "+-" else f"={typed}"
        if cells.keys() - {1}:
            lines.append(Line(row, line_of(Grid(title, {row: cells}), row, min(cells)), remark))
        elif cells or remark:
            lines.append(Line(row, text_of(cells.get(1)), remark))
    return lines
