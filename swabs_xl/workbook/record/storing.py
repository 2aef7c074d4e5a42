"""The record as cells of a hidden sheet. docs/record.md gives the format."""

import base64
import datetime
import zlib
from dataclasses import fields
from typing import Any, get_type_hints

import msgspec

from swabs_xl.domain.days.record import Record
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.books.page import Page

RECORD = "Day record"

_NOTICE = "swabs-xl remembers the days here. Do not change or delete this sheet."
_VERSION = 1
_LISTING = "parts"
_CELL_LETTERS = 8000  # the most that every Excel takes from a program in one block
_MOST_BYTES = 200 * 2**20  # of one part, unpacked
_STORED_AS = {"closing": "night"}
_TYPES = get_type_hints(Record)


def record_title(book: Book) -> str | None:
    """Some spreadsheets drop the mark by which we know our sheets."""
    unmarked = (t for t in book.titles if t.startswith(RECORD) and book.grid(t).at(1, 1) == _NOTICE)
    return book.outputs.get(RECORD) or max(unmarked, default=None)


def has_issued_plan(book: Book) -> bool:
    title = record_title(book)
    return bool(title and any(cells.get(1) == "issued" for cells in book.grid(title).rows.values()))


def record_page(record: Record) -> Page:
    """A row for each part, so that damage to one spares the others."""
    empty = Record()
    parts = {
        _STORED_AS.get(part.name, part.name): getattr(record, part.name)
        for part in fields(record)
        if getattr(record, part.name) != getattr(empty, part.name)
    }
    rows = [[name, *_packed(part)] for name, part in {_LISTING: list(parts), **parts}.items()]
    page = Page(RECORD, [12] * max(map(len, rows)), hidden=True)
    page.add([_NOTICE, _VERSION])
    for row in rows:
        page.add(row)
    return page


def read_record(grid: Grid) -> tuple[Record, set[str] | None]:
    """Also gives the names of the fields that are lost, or None if even those are."""
    stored = {name: _STORED_AS.get(name, name) for name in _TYPES}
    parts = {name: read_part(grid, stored[name], kind) for name, kind in _TYPES.items()}
    parts = {name: part for name, part in parts.items() if part is not None}
    written = read_part(grid, _LISTING, list[str])
    if written is None and not parts:
        return Record(), None
    written = written or [cells.get(1) for cells in grid.rows.values()]
    return Record(**parts), {name for name in _TYPES if stored[name] in written} - parts.keys()


def read_part(grid: Grid, name: str, kind: Any) -> Any:
    """None unless it is there, zlib's checksum holds, and every value has its type."""
    cells = next((cells for cells in grid.rows.values() if cells.get(1) == name), {})
    text, unpacker = "".join(str(cells[at]) for at in sorted(cells) if at > 1), zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.b64decode(text), _MOST_BYTES)
        return msgspec.msgpack.decode(content, type=kind) if unpacker.eof else None
    except (ValueError, zlib.error, msgspec.MsgspecError):
        return None


def _packed(part: object) -> list[str]:
    packed = zlib.compress(msgspec.msgpack.encode(part, enc_hook=_plain), 1)
    text = base64.b64encode(packed).decode()
    return [text[start : start + _CELL_LETTERS] for start in range(0, len(text), _CELL_LETTERS)]


def _plain(value: Any) -> object:
    """Subclasses and numpy's numbers."""
    if isinstance(value, datetime.date):
        return datetime.date.fromordinal(value.toordinal())
    return float(value) if isinstance(value, float) else int(value)
