"""What a formula's text refers to."""

import re
from collections.abc import Callable

from swabs_xl.workbook.books.grid import in_reference

_TEXT = r'"[^"]*"'
_NAME = re.compile(r"(?i)(?<![\w.])(?!TRUE\b|FALSE\b)[^\W\d][\w.]*+(?!\()|\d:\$?\d|INDIRECT\(")
_CELL = r"\$?[A-Z]{1,3}\$?\d+"
# The first two are matched only to be passed over.
_ON_OWN_SHEET = re.compile(
    rf"{_TEXT}|(?:'[^']*'|[\w.]+)![\w$:]+|(?<![\w.])(?P<cells>{_CELL}(?::{_CELL})?)(?![\w(])"
)


def reads_cells(formula: str) -> bool:
    """Not so for a sum such as =280+20, which is only a way to type a figure."""
    return bool(_NAME.search(re.sub(_TEXT, "", formula)))


def reads_sheet(formula: str, title: str) -> bool:
    """Start's links do not count: they are made to outlast their sheets."""
    spellings = f"{re.escape(in_reference(title))}|{re.escape(title)}"
    is_link = "ISREF(INDIRECT(" in formula
    return not is_link and bool(re.search(rf"(?i)(?<![\w.\]])(?:{spellings})!", formula))


def with_rows_moved(
    formula: str, move: Callable[[int], int], move_end: Callable[[int], int] | None = None
) -> str:
    """Of the formula's own sheet. `move_end` is for the last row of a range, if that differs."""

    def moved(found: re.Match[str]) -> str:
        if not found["cells"]:
            return found[0]
        corners = []
        for cell, mover in zip(found["cells"].split(":"), (move, move_end or move), strict=False):
            column = cell.rstrip("0123456789")
            corners.append(f"{column}{mover(int(cell.removeprefix(column)))}")
        return ":".join(corners)

    return _ON_OWN_SHEET.sub(moved, formula)
