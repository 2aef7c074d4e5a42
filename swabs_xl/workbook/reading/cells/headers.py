"""Find a table's header on a sheet. It may take up to three rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from swabs_xl.domain.text.names import tidy
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.schema import Column, Table
from swabs_xl.workbook.schema.labels import label_key

_SEARCH_ROWS = 100
_TALLEST = 3
_NUMBER = re.compile(r"[-+(]?\d[\d,. ]*\)?")


@dataclass(frozen=True)
class Header:
    top: int = 0
    row: int = 0  # its last
    labels: dict[int, tuple[str, ...]] = field(default_factory=dict)  # by column, from the top
    # By each of our columns that is there: all its places, the best named first
    places: dict[str, list[int]] = field(default_factory=dict)
    twins: dict[str, int] = field(default_factory=dict)  # a second place under the very same name
    stood_in: frozenset[str] = frozenset()  # our columns that were found only by a stand-in

    @property
    def positions(self) -> dict[str, int]:
        return {key: places[0] for key, places in self.places.items()}


def is_number(value: object) -> bool:
    if isinstance(value, str):
        return bool(_NUMBER.fullmatch(value.strip()))
    return isinstance(value, int | float) and not isinstance(value, bool)


def locate(grid: Grid, table: Table) -> Header:
    """The rows that name the most columns."""
    singles = (_header(grid, table, row, row) for row in sorted(grid.rows)[:_SEARCH_ROWS])
    best = max(singles, key=lambda header: len(header.places), default=Header())
    if not best.places:
        return Header()
    taller = (_header(grid, table, *rows) for rows in _spans_around(grid, best.row))
    best = max([best, *taller], key=lambda header: len(header.places))
    while best.row - best.top + 1 < _TALLEST and _continues(grid, best):
        lower = _header(grid, table, best.top, best.row + 1)
        if lower.positions != best.positions:
            break
        best = lower
    return best


def _spans_around(grid: Grid, row: int) -> Iterator[tuple[int, int]]:
    for height in range(2, _TALLEST + 1):
        for top in range(row - height + 1, row + 1):
            rows = range(top, top + height)
            if all(r in grid.rows for r in rows) and all(
                _is_wordy(grid, r) for r in rows if r > row
            ):
                yield top, rows[-1]


def _is_wordy(grid: Grid, row: int) -> bool:
    return all(isinstance(value, str) and not is_number(value) for value in grid.rows[row].values())


def _continues(grid: Grid, header: Header) -> bool:
    """Is the next row more of the header, such as units? No row of data starts with a gap."""
    row, first = header.row + 1, min(header.positions.values())
    return row in grid.rows and _is_wordy(grid, row) and grid.at(row, first) is None


def _header(grid: Grid, table: Table, top: int, bottom: int) -> Header:
    labels = labels_in(grid, top, bottom)
    keys = {place: _keys(parts) for place, parts in labels.items()}
    places: dict[str, list[int]] = {}
    twins: dict[str, int] = {}
    # A whole label, such as District above ID, goes before its last part alone.
    for depth in range(bottom - top + 1):
        taken = {place for found in places.values() for place in found}
        by_key: dict[str, list[int]] = {}
        for place in sorted(keys.keys() - taken):
            by_key.setdefault(keys[place][min(depth, len(keys[place]) - 1)], []).append(place)
        for column in table.columns:
            for found in filter(None, (by_key.get(key) for key in keys_of(column))):
                if column.key not in places and len(found) > 1:
                    twins[column.key] = found[1]
                places.setdefault(column.key, []).extend(found)
    stood_in = set()
    for column in (column for column in table.columns if column.key not in places):
        for key in map(label_key, column.stand_ins):
            if standing := [place for place in sorted(keys) if key in keys[place]]:
                places.setdefault(column.key, []).extend(standing)
                stood_in.add(column.key)
                if standing[1:]:
                    twins[column.key] = standing[1]
    return Header(top, bottom, labels, places, twins, frozenset(stood_in))


def keys_of(column: Column) -> list[str]:
    return list(dict.fromkeys(map(label_key, (column.header, *column.aliases))))


def labels_in(grid: Grid, top: int, bottom: int) -> dict[int, tuple[str, ...]]:
    """An upper label also counts for each column that it is merged across."""
    labels = {}
    for column in sorted({c for row in range(top, bottom + 1) for c in grid.rows.get(row, ())}):
        cells = dict.fromkeys(
            grid.merged_into.get((r, column), (r, column)) for r in range(top, bottom + 1)
        )
        texts = [tidy(text) for cell in cells if isinstance(text := grid.at(*cell), str)]
        if texts:
            labels[column] = tuple(texts)
    return labels


def _keys(parts: tuple[str, ...]) -> list[str]:
    """Of the whole label, then of ever less of its end. A part that is only a unit has none."""
    named = [part for part in parts[1:] if label_key(f"({part})")]
    keys = list(filter(None, map(label_key, [parts[0], *named]))) or [""]
    return ["".join(keys[first:]) for first in range(len(keys))]
