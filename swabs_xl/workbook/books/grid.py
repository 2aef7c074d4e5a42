"""A sheet's cells as any back end hands them to the reader."""

import re
from dataclasses import dataclass, field
from typing import Literal

from swabs_xl.domain.findings import Finding

MOST_CELLS = 1_000_000


@dataclass(frozen=True)
class Unreadable:
    """A cell without a usable value. `reason` says why, and what to do."""

    reason: str


UNCALCULATED = Unreadable(
    "holds a formula that was never calculated. "
    "Open the file in Excel, enable editing and save it, or type the value."
)


def error_cell(code: str) -> Unreadable:
    return Unreadable(f"shows the error {code}. Mend the formula, or type the value.")


class Percentage(float):
    """A number that the sheet shows with a percent sign: 0.5 is shown as 50 %."""


@dataclass(frozen=True)
class Grid:
    """Rows and columns count from 1. `rows` holds only cells that are not empty."""

    name: str
    rows: dict[int, dict[int, object]]
    hidden_rows: frozenset[int] = frozenset()
    # For each cell that a merge covers, the merge's top left cell.
    merged_into: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)

    def at(self, row: int, column: int) -> object:
        return self.rows.get(row, {}).get(column)

    def finding(
        self, row: int, column: int, message: str, severity: Literal["error", "warning"] = "error"
    ) -> Finding:
        return Finding(severity, message, self.name, address(row, column))


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


def in_reference(name: str) -> str:
    """A sheet's or a workbook's name, as it stands before the ! of a reference."""
    return "'{}'".format(name.replace("'", "''"))


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip().strip("\u200b\ufeff"))


def shows_percent(number_format: str) -> bool:
    return "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
