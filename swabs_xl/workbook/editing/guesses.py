"""Guesses in the user's cells. Each has a remark, by which it can be taken back."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from swabs_xl.domain.text.names import quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.columns import add_column, column_for
from swabs_xl.workbook.reading.cells.headers import Header, locate
from swabs_xl.workbook.reading.lists import COORDINATES

POSITION, DISTRICT, TYPE = "the position", "District", "Type"

_KEYS = {DISTRICT: ("district",), TYPE: ("private",), POSITION: COORDINATES}
_HEADER, _WIDTH, _LONGEST = "Remarks: guesses", 120, 1000
_QUOTES = r"'(?:(?!GUESS:).)*?'"
_REMARK = re.compile(
    rf"GUESS: ({'|'.join(_KEYS)}) ({_QUOTES}) is (?:(?!GUESS:).)*? "
    rf"It was (empty|{_QUOTES})\.(?: |$)"
)


class Guessed(NamedTuple):
    row: int
    subject: str
    values: tuple[object, ...]
    why: str  # it follows "is"


def write_guesses(book: FileBook, title: str, table: schema.Table, guesses: list[Guessed]) -> None:
    if not guesses:
        return
    keys = dict.fromkeys(key for guess in guesses for key in _KEYS[guess.subject])
    columns, grid = {key: column_for(book, title, table, key) for key in keys}, book.grid(title)
    cells: dict[tuple[int, int], object] = {}
    remarks = defaultdict(list)
    for row, subject, values, why in guesses:
        places = [(row, columns[key]) for key in _KEYS[subject]]
        held = _quotes(grid.at(*grid.merged_into.get(place, place)) for place in places)
        remarks[row].append(f"GUESS: {subject} {_quotes(values)} is {why} It was {held}.")
        cells.update(zip(places, values, strict=True))
    column = _remarks_column(locate(grid, table)) or add_column(book, title, table, _HEADER)
    for row, texts in remarks.items():
        earlier = grid.at(row, column)
        cells[row, column] = " ".join([*texts, *([str(earlier)] if earlier else [])])
    book.write_cells(title, cells)
    # Printed, the long remarks would shrink a sheet that is fitted to its page.
    if column == max(max(filled) for filled in grid.rows.values()):
        book.lay_out(title, {column: _WIDTH}, printed_columns=column - 1)


def take_back_guesses(book: FileBook, title: str, table: schema.Table) -> set[Guessed]:
    """Gives those that were still as we left them. One that the user has changed is theirs."""
    grid = book.grid(title)
    header, cells, taken = locate(grid, table), dict[tuple[int, int], object](), set()
    column = _remarks_column(header)
    for row, text in _remarks(grid.rows, column):
        for subject, guess, held in _REMARK.findall(text):
            places = [(row, header.positions.get(key, 0)) for key in _KEYS[subject]]
            values = tuple(grid.at(*place) for place in places)
            if _quotes(values) == guess:
                typed = [] if held == "empty" else held[1:-1].split("' and '")
                cells.update(zip(places, [*typed, None, None], strict=False))
                taken.add(Guessed(row, subject, values, ""))
        cells[row, column] = _REMARK.sub("", text).strip() or None
    if cells:
        book.write_cells(title, cells)
    return taken


def _remarks(rows: dict[int, dict[int, object]], column: int) -> Iterator[tuple[int, str]]:
    for row, cells in rows.items():
        if isinstance(text := cells.get(column), str) and _REMARK.search(text):
            yield row, text


def _remarks_column(header: Header) -> int:
    return next((place for place, parts in header.labels.items() if parts[-1] == _HEADER), 0)


def _quotes(values: Iterable[object]) -> str:
    return " and ".join(quoted(value, _LONGEST) for value in values if value is not None) or "empty"
