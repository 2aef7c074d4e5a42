"""A sheet's cells as any back end hands them to the reader."""

import re
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache
from typing import Literal, NamedTuple

from swabs_xl.domain.findings import Finding, Topic, doubted
from swabs_xl.domain.text.currency import SIGNS, known_currency

CellPosition = tuple[int, int]  # row and column

MOST_CELLS = 1_000_000

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_MULTIPLE = re.compile(r"(?i)000|\b(?:k|thousands?|la[ck]h?s?|crores?|cr)\b")
_OTHER_UNIT = re.compile(
    r"(?i)(?<![^\W\d])(?:miles?|miglia|meilen|mill[ae]s|milhas|मील|mi|nmi|m|mtrs?|"
    r"met(?:re|er)s?|yards?|yds?|feet|ft|min(?:ute)?s?"
    r"|hours?|hrs?|h|weeks?|weekly|wk|months?|monthly|shifts?|box(?:es)?|dozens?|hundreds?)\b"
)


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


class InOtherUnit(float):
    """A number that the sheet shows with a unit that is never ours, such as miles."""

    unit = ""


class InCurrency(float):
    """A number that the sheet shows with a currency, as Excel does once €30 is typed."""

    sign = ""


class Mark(Enum):
    """A look that can contradict a cell's value. The macro gives these numbers."""

    STRUCK = 1
    PARTLY_STRUCK = 2
    RAISED = 3


@dataclass(frozen=True)
class Grid:
    """Rows and columns count from 1. `rows` holds only cells that are not empty."""

    name: str
    rows: dict[int, dict[int, object]]
    hidden_rows: frozenset[int] = frozenset()
    # For each cell that a merge covers, the merge's top left cell.
    merged_into: dict[tuple[int, int], tuple[int, int]] = field(default_factory=dict)
    marks: dict[tuple[int, int], Mark] = field(default_factory=dict)

    def at(self, row: int, column: int) -> object:
        return self.rows.get(row, {}).get(column)

    def finding(
        self, row: int, column: int, message: str, severity: Literal["error", "warning"] = "error"
    ) -> Finding:
        return Finding(severity, message, self.name, address(row, column))

    def doubt(self, row: int, column: int, message: str, topic: Topic | None = None) -> Finding:
        return doubted(self.finding(row, column, message), topic)


class Stretch(NamedTuple):
    """Cells of one column."""

    grid: Grid
    column: int
    top: int
    bottom: int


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


def as_shown(number: float, number_format: str) -> object:
    """The number, unless its format makes it look like another."""
    look = _look_of(number_format)
    if look is None and (unit := _other_unit(number_format)):
        measure = InOtherUnit(number)
        measure.unit = unit
        return measure
    if look is None and (sign := currency_in(number_format)):
        price = InCurrency(number)
        price.sign = sign
        return price
    return Percentage(number) if look is Percentage else look or number


def shows_plainly(number_format: str) -> bool:
    return _look_of(number_format) is None and not _other_unit(number_format)


@lru_cache(maxsize=1000)
def currency_in(number_format: str) -> str:
    """A bare $ does not count: Excel also writes that for the PC's own currency."""
    first_section = number_format.partition(";")[0]
    if stated := re.search(r"\[\$([^\]-]+)", first_section):
        return stated[1].strip()
    words = re.findall(
        rf"[{SIGNS}]|[A-Za-z]{{2,}}", re.sub(r"\[[^]]*]|[_*].|\\", "", first_section)
    )
    return next((word for word in words if word != "$" and known_currency(word)), "")


@lru_cache(maxsize=1000)
def _other_unit(number_format: str) -> str:
    words = "".join(map("".join, _LITERAL.findall(number_format.partition(";")[0]))).strip()
    return words if _OTHER_UNIT.search(words) else ""


@lru_cache(maxsize=1000)
def _look_of(number_format: str) -> type[Percentage] | Unreadable | None:
    advice = "Set its format to General, and type the whole number."
    first_section = re.sub(r"\[[^]]*]|[_*].", "", number_format).partition(";")[0]
    words = "".join(map("".join, _LITERAL.findall(first_section)))
    pattern = _LITERAL.sub("", first_section)
    if "%" in pattern:
        return Percentage
    if number_format.replace(" ", "") in (";;", ";;;"):
        return Unreadable(f"holds a number that its format hides. {advice}")
    scaled_down = re.search(r"[0#],(?![0#])|\\\.|\"\.\"", pattern + first_section)
    if _MULTIPLE.search(words) and not scaled_down:
        return Unreadable(f"is shown with {words.strip()!r}, which is only its format. {advice}")
    return None
