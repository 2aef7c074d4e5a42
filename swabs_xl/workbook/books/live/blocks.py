"""Cells that get the same treatment, as a few addresses. Each call to Excel is slow."""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from swabs_xl.workbook.books.grid import MOST_CELLS, address

Block = tuple[int, int, int, int]  # top, left, bottom, right

CELLS_PER_CALL = 50_000 if sys.platform == "darwin" else MOST_CELLS  # an Apple event can time out
_LONGEST_ADDRESS = 250  # Excel refuses more than 255 characters


def blocks(places: Iterable[tuple[int, int]]) -> list[Block]:
    rows_by_column = defaultdict(list)
    for row, column in sorted(places):
        rows_by_column[column].append(row)
    columns_by_span = defaultdict(list)
    for column, rows in sorted(rows_by_column.items()):
        for span in _runs(rows):
            columns_by_span[span].append(column)
    return [
        (top, left, bottom, right)
        for (top, bottom), columns in columns_by_span.items()
        for left, right in _runs(columns)
    ]


def addresses(areas: Iterable[Block]) -> Iterator[str]:
    """Such as A1:C1,A9:C9."""
    joined = ""
    for top, left, bottom, right in areas:
        block = f"{address(top, left)}:{address(bottom, right)}"
        if len(joined) + len(block) > _LONGEST_ADDRESS:
            yield joined
            joined = ""
        joined = f"{joined},{block}" if joined else block
    if joined:
        yield joined


def _runs(numbers: list[int]) -> Iterator[tuple[int, int]]:
    for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        members = [number for _, number in run]
        yield members[0], members[-1]
