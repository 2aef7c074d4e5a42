"""Tell a workbook's sheets apart, and check its format version."""

from collections.abc import Iterable
from contextlib import suppress

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.names import label_key, nearest
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.rows import locate
from swabs_xl.workbook.schema import tables as schema
from swabs_xl.workbook.schema.numbers import CellError


def titles_for(table: schema.Table, titles: Iterable[str]) -> list[str]:
    titles = list(titles)
    for name in (table.name, *table.aliases):
        if matches := [title for title in titles if label_key(title) == label_key(name)]:
            return matches
    return []


def find_sheet(
    table: schema.Table, book: Book, findings: list[Finding], *, required: bool
) -> str | None:
    titles = book.titles
    matches = titles_for(table, titles)
    if len(matches) > 1:
        message = f"The sheet '{matches[0]}' has the same name. Rename the one that is not meant."
        findings.append(Finding("error", message, matches[1], "A1"))
    if matches:
        return matches[0]
    similar = nearest(table.name, titles, 0.6 if required else 0.75) or _with_headers(table, book)
    if required:
        advice = (
            f"If it is '{similar}', rename that."
            if similar
            else "Add it, or start from the template (swabs-xl new)."
        )
        findings.append(
            Finding("error", f"The sheet {table.name} is missing. {advice}", table.name)
        )
    elif similar:
        message = f"This sheet is not used. If it is meant as {table.name}, give it that name."
        findings.append(Finding("warning", message, similar, "A1"))
    return None


def _with_headers(table: schema.Table, book: Book) -> str | None:
    """A sheet that looks like the table, whatever it is called."""
    ours = {title for t in schema.TEMPLATE_TABLES for title in titles_for(t, book.titles)}
    ours.update(book.outputs.values())
    needed = {column.key for column in table.columns if column.required}
    for title in (title for title in book.titles if title not in ours):
        with suppress(InputError):  # too large to look at
            found = locate(book.grid(title), table)[1]
            if len(found) > 1 and needed <= found.keys():
                return title
    return None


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


def set_status(book: Book, label: str, value: object) -> None:
    if place := status_cell(book, label):
        book.write_cell(*place, value)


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
