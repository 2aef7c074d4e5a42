"""Find the lines of the Start sheet, and check the format version."""

from collections.abc import Iterable

from swabs_xl.domain.findings import InputError
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError


def start_title(titles: Iterable[str]) -> str | None:
    return next((title for title in titles if label_key(title) == label_key(schema.START)), None)


def beside(grid: Grid, label: str) -> tuple[int, int] | None:
    """The cell to the right of a label."""
    for row, cells in grid.rows.items():
        for column, value in cells.items():
            if isinstance(value, str) and label_key(value) == label_key(label):
                return row, column + 1
    return None


def status_cell(book: Book, label: str) -> tuple[str, int, int] | None:
    """Where our own Start sheet has that line. A user's sheet of that name has none."""
    title = start_title(book.titles)
    ours = title and beside(book.grid(title), schema.FORMAT_LABEL)
    place = beside(book.grid(title), label) if title and ours else None
    return (title, *place) if title and place else None


def require_known_format(start: Grid) -> None:
    """A workbook that records no version is version 1."""
    place = beside(start, schema.FORMAT_LABEL)
    if place is None or start.at(*place) is None:
        return
    try:
        if schema.COUNT.read(start.at(*place)) <= schema.FORMAT_VERSION:
            return
        message = (
            "This workbook was made by a newer swabs-xl. This one reads formats up to "
            f"{schema.FORMAT_VERSION}. Install the latest swabs-xl, and try again."
        )
    except CellError:
        message = f"The format version was changed. Put it back; it is {schema.FORMAT_VERSION} now."
    raise InputError([start.finding(*place, message)])


def require_finished(book: Book) -> None:
    """Inputs that are half today's and half tomorrow's would count samples twice."""
    _refuse_if_results_say(book, schema.UNFINISHED)


def require_whole_results(book: Book) -> None:
    _refuse_if_results_say(book, schema.MIXED)


def _refuse_if_results_say(book: Book, opening: str) -> None:
    if place := status_cell(book, schema.RESULTS_LABEL):
        grid = book.grid(place[0])
        if (text := str(grid.at(*place[1:]))).startswith(opening):
            message = text.removeprefix("WARNING: ")
            raise InputError([grid.finding(*place[1:], message[0].upper() + message[1:])])


def has_whole_results(book: Book) -> bool:
    try:
        require_whole_results(book)
    except InputError:
        return False
    return True
