"""The status lines on Start. A workbook without our Start sheet has none."""

from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.start import status_cell


def set_last_run(book: Book, text: str) -> None:
    set_status(book, schema.LAST_RUN_LABEL, text)


def set_status(book: Book, label: str, value: object) -> None:
    if place := status_cell(book, label):
        book.write_status(*place, value)


def stamp_format(book: Book) -> None:
    """So that an older swabs-xl refuses the workbook, instead of ignoring what we wrote."""
    set_status(book, schema.FORMAT_LABEL, schema.FORMAT_VERSION)
