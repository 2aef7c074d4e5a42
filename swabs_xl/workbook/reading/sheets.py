"""Tell a workbook's sheets apart, and check its format version."""

from collections.abc import Iterable
from contextlib import suppress

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.names import nearest
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.rows import locate
from swabs_xl.workbook.schema.labels import label_key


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
