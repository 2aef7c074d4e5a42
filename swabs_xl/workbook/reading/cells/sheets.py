"""Tell a workbook's sheets apart."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from swabs_xl.domain.findings import Finding, InputError, doubted
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import likely, name_key
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.schema.labels import label_key


def titles_for(table: schema.Table, book: Book) -> list[str]:
    named = named_as(table, book.titles)
    return [title for title in named if not (table.needs_headers and _lacking(table, book, title))]


def named_as(table: schema.Table, titles: Iterable[str]) -> list[str]:
    titles = list(titles)
    for name in (table.name, *table.aliases):
        if matches := [title for title in titles if label_key(title) == label_key(name)]:
            return matches
    return []


def _lacking(table: schema.Table, book: Book, title: str) -> list[schema.Column]:
    """The columns without which the sheet is not that table."""
    found = _headers_found(table, book, title)
    missing = [column for column in table.columns if column.key not in found]
    too_few = 2 * len(found) <= len(table.columns) and not table.lists_places
    return [column for column in missing if too_few or column.must_be_there]


def _headers_found(table: schema.Table, book: Book, title: str) -> Collection[str]:
    try:
        return locate(book.grid(title), table).positions
    except InputError:  # too large to look at
        return ()


def _looks_like(table: schema.Table, book: Book, title: str) -> bool:
    """Whatever it is called, and more than like any other table."""
    if _lacking(table, book, title):
        return False
    fitting = (t for t in schema.TEMPLATE_TABLES if not _lacking(t, book, title))
    return table is max(
        fitting, key=lambda t: len(_headers_found(t, book, title)) + (t is table) / 2
    )


def _most_like(table: schema.Table, book: Book, titles: list[str]) -> str | None:
    """By its headers, or else by its name and at least one of them."""
    by_name = (t for t in titles if likely(t, [table.name]) and _headers_found(table, book, t))
    return next(chain((t for t in titles if _looks_like(table, book, t)), by_name), None)


def _copies(table: schema.Table, book: Book, used: str, titles: list[str]) -> Iterator[Finding]:
    """Such as Labs (2), unless it is hidden or its name says that it is an old one."""
    for title in titles:
        text = name_key(title)
        is_namesake = any(name.lower() in text for name in (table.name, *table.aliases))
        is_current = is_namesake and not phrases.OUTDATED.search(text) and not book.is_hidden(title)
        if is_current and _looks_like(table, book, title):
            message = (
                f"The sheet '{title}' is not used: '{used}' is. If this one is meant, delete the "
                f"other, and rename this one {table.name}. If not, hide or delete it."
            )
            yield _unused(table, message, title)


def _unused(table: schema.Table, message: str, title: str) -> Finding:
    """Without its usual trips, a plan is less steady, but no less right."""
    found = Finding("warning", message, title, "A1")
    return found if table is schema.USUAL_TRIPS else doubted(found, "sheets")


def find_sheet(
    table: schema.Table, book: Book, findings: list[Finding], *, required: bool
) -> str | None:
    matches = titles_for(table, book)
    if len(matches) > 1:
        message = f"The sheet '{matches[0]}' has the same name. Rename the one that is not meant."
        findings.append(Finding("error", message, matches[1], "A1"))
    ours = {title for t in schema.TEMPLATE_TABLES for title in named_as(t, book.titles)}
    ours.update(book.outputs.values())
    others = [title for title in book.titles if title not in ours]
    if matches:
        if not book.is_hidden(matches[0]):
            findings += _copies(table, book, matches[0], others)
        elif similar := _most_like(table, book, [t for t in others if not book.is_hidden(t)]):
            message = (
                f"This sheet is not used: the hidden sheet '{matches[0]}' is. "
                f"If this one is meant, delete the hidden one, and rename this one {table.name}."
            )
            findings.append(_unused(table, message, similar))
        return matches[0]
    for title in named_as(table, book.titles):
        lacking = _lacking(table, book, title)
        if len(lacking) <= len(table.columns) / 2:
            message = (
                f"This sheet is not used, because it has no column {lacking[0].header}. "
                "Add that header, or give the sheet another name."
            )
            findings.append(_unused(table, message, title))
    similar = _most_like(table, book, others)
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
        findings.append(_unused(table, message, similar))
    return None


def meant_as(table: schema.Table, book: Book, problem: Problem) -> Iterator[Finding]:
    """A sheet with the table's name and our places in it, but with too few of our headers."""
    names = {name_key(d.name) for d in problem.districts} | {
        name_key(j.label) for j in problem.labs
    }
    for title in named_as(table, book.titles):
        if len(_lacking(table, book, title)) > len(table.columns) / 2:
            with suppress(InputError):  # too large to look at
                rows = islice(book.grid(title).rows.values(), 50)
                if sum(name_key(str(v)) in names for cells in rows for v in cells.values()) > 1:
                    headers = ", ".join(column.header for column in table.columns)
                    message = f"This sheet is not used. To use it, give it the columns {headers}."
                    yield _unused(table, message, title)
