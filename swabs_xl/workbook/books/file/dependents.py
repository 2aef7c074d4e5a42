"""Which formulas may have another value now, so that their last one must not be kept."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from openpyxl.utils import range_boundaries

Place = tuple[str, str]  # sheet title and cell address
Cell = tuple[str, int, int]  # sheet title, row and column

_TEXT = re.compile(r'"[^"]*"')
_REFERENCE = re.compile(
    r"(?<![\w.'])(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?"
    r"(\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?[A-Z]{1,3}:\$?[A-Z]{1,3}"
    r"|\$?\d+:\$?\d+)(?![\w(])"
)
_UNTRACEABLE = re.compile(r"(?i)INDIRECT\(|OFFSET\(|\w\[")
_LAST_ROW, _LAST_COLUMN = 1_048_576, 16_384


class _Range(NamedTuple):
    title: str
    top: int = 1
    left: int = 1
    bottom: int = _LAST_ROW
    right: int = _LAST_COLUMN


class _Cells:
    def __init__(self, cells: Iterable[Cell]) -> None:
        self._rows: dict[str, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for title, row, column in sorted(cells):
            self._rows[title.casefold()][column].append(row)

    def meet(self, area: _Range) -> bool:
        return any(
            area.left <= column <= area.right
            and bisect_left(rows, area.top) < bisect_left(rows, area.bottom + 1)
            for column, rows in self._rows[area.title].items()
        )


def outdated(
    formulas: Mapping[Place, Any],
    names: Mapping[str, str],
    changed_sheets: Collection[str],
    changed_cells: Collection[Cell],
) -> set[Place]:
    """Errs towards too many. `formulas` are openpyxl cells."""
    replaced = {title.casefold() for title in changed_sheets}
    edited = {_Range(title.casefold()) for title, _, _ in changed_cells}
    readers: dict[_Range, list[Place]] = defaultdict(list)
    for place, cell in formulas.items():
        text = _TEXT.sub("", str(getattr(cell.value, "text", cell.value)))
        text = re.sub(r"[\w.]+(?![\w.!(])", lambda word: names.get(word[0], word[0]), text)
        for area in *_ranges_read(text, place[0]), *(edited if _UNTRACEABLE.search(text) else ()):
            readers[area].append(place)
    found: set[Place] = set()
    changed = _Cells(changed_cells)
    while hit := [area for area in readers if area.title in replaced or changed.meet(area)]:
        fresh = {place for area in hit for place in readers.pop(area)} - found
        changed = _Cells((p[0], formulas[p].row, formulas[p].column) for p in fresh)
        found |= fresh
    return found


def _ranges_read(formula: str, home: str) -> Iterator[_Range]:
    for quoted, plain, reference in _REFERENCE.findall(formula):
        left, top, right, bottom = range_boundaries(reference)
        rows = sorted((top or 1, bottom or _LAST_ROW))
        columns = sorted((left or 1, right or _LAST_COLUMN))
        title = (quoted.replace("''", "'") or plain or home).casefold()
        yield _Range(title, rows[0], columns[0], rows[1], columns[1])
