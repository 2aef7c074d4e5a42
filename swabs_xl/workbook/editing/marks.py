"""The column Fixed, on an Assignments sheet that stays as the user has it."""

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.editing.columns import add_column
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.marks import marked_cells

_TABLE = schema.ASSIGNMENTS


def ready_for_marks(book: Book, grid: Grid, *, is_new_day: bool) -> None:
    """An older sheet lacks the column, and an earlier day's marks must go."""
    if "fixed" not in locate(grid, _TABLE).places:
        add_column(book, grid.name, _TABLE, _TABLE.header_of("fixed"))
    elif is_new_day and (cells := marked_cells(grid)):
        book.write_cells(grid.name, dict.fromkeys(cells))
