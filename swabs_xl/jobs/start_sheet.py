"""For a door that works in an open workbook: its Start sheet."""

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.live.live_book import LiveBook
from swabs_xl.workbook.reading.start import start_title, status_cell


def require_unprotected(book: LiveBook) -> None:
    """Every sheet that a job writes to."""
    status = status_cell(book, schema.LAST_RUN_LABEL)
    book.require_unprotected(*(status[:1] if status else ()))


def show_start(book: LiveBook) -> None:
    book.show(start_title(book.titles) or "")
