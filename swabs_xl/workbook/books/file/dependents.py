"""Which formulas may have another value now, so that their last one must not be kept."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from openpyxl.utils import range_boundaries

from swabs_xl.workbook.books.file.excel_tables import ExcelTable

Cell = tuple[str, int, int]  # sheet title, row and column

_TEXT = re.compile(r'"[^"]*"')
_REFERENCE = re.compile(
    r"(?<![\w.'])(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?"
    r"(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}"
    r"|\$?\d+:\$?\d+)(?![\w(])"
)
_UNTRACEABLE = re.compile(r"(?i)INDIRECT\(|OFFSET\(|:[\w ]+'?!")  # the last spans several sheets
_TABLE_COLUMNS = re.compile(r"([\w.]+)\[((?:[^\[\]]|\[[^\[\]]*\])*)\]")
_WORD = re.compile(r"[\w.]+(?![\w.!(])")
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384
_DEEPEST_NAME, _LONGEST_FORMULA = 3, 8192  # a name may refer to another


class _Range(NamedTuple):
    title: str
    top: int = 1
    left: int = 1
    bottom: int = _LAST_ROW
    right: int = _LAST_COLUMN


@dataclass
class Changes:
    sheets: set[str] = field(default_factory=set)  # replaced or removed
    inputs: set[Cell] = field(default_factory=set)
    statuses: set[Cell] = field(default_factory=set)


class _Readers:
    """Formulas by the ranges that they read. Each is given out once."""

    def __init__(self) -> None:
        self._of_cell: dict[Cell, list[Cell]] = defaultdict(list)
        self._of_range: dict[str, dict[_Range, list[Cell]]] = defaultdict(dict)

    def add(self, area: _Range, formula: Cell) -> None:
        if (area.top, area.left) == (area.bottom, area.right):
            self._of_cell[area.title, area.top, area.left].append(formula)
        else:
            self._of_range[area.title].setdefault(area, []).append(formula)

    def take(self, cells: Iterable[Cell]) -> Iterator[Cell]:
        rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for title, row, column in sorted(cells):
            yield from self._of_cell.pop((title.casefold(), row, column), ())
            rows[title.casefold()][column].append(row)
        for title, by_column in rows.items():
            for area in [area for area in self._of_range[title] if _meets(area, by_column)]:
                yield from self._of_range[title].pop(area)


def _meets(area: _Range, rows_by_column: Mapping[int, list[int]]) -> bool:
    return any(
        area.left <= column <= area.right
        and bisect_left(rows, area.top) < bisect_left(rows, area.bottom + 1)
        for column, rows in rows_by_column.items()
    )


def outdated(
    formulas: Mapping[Cell, str],
    names: Mapping[str, str],
    tables: Collection[ExcelTable],
    changes: Changes,
) -> set[Cell]:
    """Errs towards too many: a formula that cannot be traced may read any changed input."""
    replaced = {title.casefold() for title in changes.sheets}
    edited = {_Range(title.casefold()) for title, _, _ in changes.inputs}
    by_name = {table.name.casefold(): table for table in tables}
    targets = {name.casefold(): target for name, target in names.items()}
    targets |= {name: table.reference() for name, table in by_name.items()}

    def columns(match: re.Match[str]) -> str:
        table = by_name.get(match[1].casefold())
        return table.reference(match[2]) if table else match[0]

    @cache
    def ranges(text: str, home: str) -> list[_Range]:
        for _ in range(_DEEPEST_NAME):
            before, text = text, _TABLE_COLUMNS.sub(columns, _TEXT.sub("", text))
            text = _WORD.sub(lambda word: targets.get(word[0].casefold(), word[0]), text)
            if text == before or len(text) > _LONGEST_FORMULA:
                break
        return [*_ranges_read(text, home), *(edited if _UNTRACEABLE.search(text) else ())]

    readers, found = _Readers(), set[Cell]()
    for cell, text in formulas.items():
        for area in ranges(text, cell[0]):
            readers.add(area, cell)
            if area.title in replaced:
                found.add(cell)
    fresh = found | changes.inputs | changes.statuses
    while fresh := set(readers.take(fresh)) - found:
        found |= fresh
    return found


def _ranges_read(formula: str, home: str) -> Iterator[_Range]:
    for quoted, plain, reference in _REFERENCE.findall(formula):
        left, top, right, bottom = range_boundaries(reference)
        rows = sorted((top or 1, bottom or _LAST_ROW))
        columns = sorted((left or 1, right or _LAST_COLUMN))
        title = (quoted.replace("''", "'") or plain or home).casefold()
        yield _Range(title, rows[0], columns[0], rows[1], columns[1])
