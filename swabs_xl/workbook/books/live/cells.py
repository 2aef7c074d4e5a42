"""An open sheet's cells as a Grid, saved or not."""

import datetime
import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import product
from typing import Any, TypeGuard

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.books.grid import (
    MOST_CELLS,
    Grid,
    Mark,
    address,
    as_shown,
    currency_in,
    error_cell,
    is_blank,
    shows_plainly,
)
from swabs_xl.workbook.books.live.blocks import CELLS_PER_CALL
from swabs_xl.workbook.books.live.helpers import Helpers

_Stretch = tuple[int, int, int, str]  # a column, its top and bottom row, and their number format

# Windows hands an error over as this number plus the error's own.
_ERROR_BASE = -2146828288
_ERRORS = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
}
_SOME_ERROR = "that starts with #"


def read_grid(sheet: Any, title: str, helpers: Helpers) -> Grid:
    size, hidden, merges = _described(title, helpers)
    rows: dict[int, dict[int, object]] = {}
    # Not `value`, which turns an error into an empty cell.
    for row, column, value in _each_cell(sheet, "raw_value", *size):
        if not is_blank(value):
            rows.setdefault(row, {})[column] = _plain(value)
    for column, top, bottom, code in _formats(helpers.ask("NumberFormats", title, address(*size))):
        for row in range(top, bottom + 1) if not shows_plainly(code) or currency_in(code) else ():
            if _is_number(number := rows.get(row, {}).get(column)):
                rows[row][column] = as_shown(number, code)
    merged_into = {}
    for top, left, height, width in zip(*[iter(merges)] * 4, strict=True):
        places = product(range(top, min(top + height, size[0] + 1)), range(left, left + width))
        merged_into.update(dict.fromkeys(places, (top, left)))
    marked = map(int, helpers.ask("MarkedCells", title, address(*size)).split())
    marks = {(r, c): Mark(k) for r, c, k in zip(*[marked] * 3, strict=True) if c in rows.get(r, ())}
    return Grid(title, rows, frozenset(hidden), merged_into, marks)


def read_formulas(sheet: Any, title: str, helpers: Helpers) -> dict[tuple[int, int], str]:
    """Text that starts with an equals sign is among them."""
    size, _, _ = _described(title, helpers)
    return {
        (row, column): text[1:]
        for row, column, text in _each_cell(sheet, "formula", *size)
        if isinstance(text, str) and text.startswith("=")
    }


def _described(title: str, helpers: Helpers) -> list[list[int]]:
    """The sheet's size, its hidden rows and its merges."""
    parts = [[*map(int, part.split())] for part in helpers.ask("DescribeSheet", title).split("|")]
    if math.prod(parts[0]) > 10 * MOST_CELLS:
        message = (
            f"This sheet spans over {grouped(10 * MOST_CELLS)} cells. "
            "Delete the rows and columns beyond its table."
        )
        raise InputError([Finding("error", message, title, "A1")])
    return parts


def _each_cell(sheet: Any, part: str, height: int, width: int) -> Iterator[tuple[int, int, object]]:
    step = max(1, CELLS_PER_CALL // width)
    for top in range(1, height + 1, step):
        bottom = min(height, top + step - 1)
        raw = getattr(sheet.range((top, 1), (bottom, width)), part)
        places = product(range(top, bottom + 1), range(1, width + 1))
        yield from ((*place, value) for place, value in zip(places, _flat(raw), strict=True))


def _flat(raw: object) -> Iterator[object]:
    """One cell arrives bare, and on macOS one row arrives as a flat list."""
    if isinstance(raw, list | tuple):
        for item in raw:
            yield from _flat(item)
    else:
        yield raw


def _plain(value: object) -> object:
    if isinstance(value, Decimal):  # Windows, for a cell in a currency format
        return float(value)
    if isinstance(value, int) and 2000 <= value - _ERROR_BASE < 2100:
        return error_cell(_ERRORS.get(value - _ERROR_BASE, _SOME_ERROR))
    if isinstance(value, str | int | float | datetime.date | datetime.time):
        return value
    return error_cell(_SOME_ERROR)  # macOS: "missing value"


def _is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _formats(listed: str) -> Iterator[_Stretch]:
    for line in listed.split("\t")[1:]:
        column, top, bottom, code = line.split(" ", 3)
        yield int(column), int(top), int(bottom), code
