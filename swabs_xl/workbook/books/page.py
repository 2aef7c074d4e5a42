"""An output sheet as blocks of values and formats, for either back end to write."""

import math
import textwrap
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product

from swabs_xl.workbook.books.grid import Grid, is_blank

NAVY, GREY, PALE_BLUE, PALE_AMBER, WHITE = "1F3864", "595959", "DDE6F3", "FDE9CF", "FFFFFF"
INPUT_YELLOW, LINK_BLUE = "FFFBE6", "0563C1"

DATE_FORMAT = "d mmm yyyy"
LINE_POINTS = 15
_WIDEST_COLUMN, _NARROWEST_WRAP = 60, 14
MOST_BREAKS = 1023  # Excel's limit on a sheet. Later pages end where the paper does
MARGIN_INCHES, TOP_INCHES, BOTTOM_INCHES = 0.35, 0.5, 0.65
PAGE_POINTS = 725  # that surely fit between the margins of A4
# In column units, on A4. Without Calibri a unit is up to 7 points, and these allow for that.
PORTRAIT_WIDTH, LANDSCAPE_WIDTH = 118, 168  # at 7 points


@dataclass(frozen=True)
class Style:
    """None leaves a property as it is."""

    bold: bool | None = None
    size: int | None = None
    colour: str | None = None
    fill: str | None = None
    number_format: str | None = None
    wrap: bool | None = None
    align: str | None = None


@dataclass(frozen=True)
class Area:
    """Rows and columns count from 1, and include both ends."""

    top: int
    left: int
    bottom: int
    right: int
    style: Style


@dataclass(frozen=True)
class Formula:
    """With the value that it has now, if that is known. Any plain string is text."""

    text: str
    value: object


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float  # inches
    height: float


TITLE = Style(bold=True, size=18, colour=NAVY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY)
ALARM = Style(bold=True, colour="B00020")
SECTION = Style(bold=True, colour=NAVY, fill=PALE_BLUE)


@dataclass
class Page:
    """Text in `rows` is always written as text. Later areas are laid over earlier ones."""

    name: str
    widths: list[float]
    rows: list[list[object]] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    heights: dict[int, float] = field(default_factory=dict)
    links: dict[tuple[int, int], str] = field(default_factory=dict)  # to cells
    web_links: dict[tuple[int, int], str] = field(default_factory=dict)
    # Formulas of ours; `rows` holds their present values.
    formulas: dict[tuple[int, int], str] = field(default_factory=dict)
    pictures: dict[int, Picture] = field(default_factory=dict)  # by the row of their top edge
    breaks: list[int] = field(default_factory=list)  # rows that end a printed page
    has_header: bool = False
    is_banded: bool = False  # its rows need no lines between them
    repeated_rows: int = 0  # at the top of each printed page; they also stay in view
    frozen_columns: int = 0
    has_filter: bool = False
    made: str = ""
    day: str = ""  # that the plan is for
    hidden: bool = False
    is_protected: bool = False
    most_lines: int | None = None  # for each paragraph, on a page that must stay short

    @property
    def is_wide(self) -> bool:
        return sum(self.widths) > PORTRAIT_WIDTH

    @property
    def shows_grid(self) -> bool:
        return self.has_header and not self.is_banded

    @property
    def top_rows(self) -> int:
        return self.repeated_rows or int(self.has_header)

    @property
    def footer(self) -> tuple[str, str, str]:
        """Left, centre and right, in a spreadsheet's codes."""
        name = f"&A, for {self.day}" if self.day else "&A"
        return name, "Page &P of &N", f"Made on {self.made}" if self.made else "Printed on &D"

    def grid(self, title: str) -> Grid:
        rows = ({k: v for k, v in enumerate(row, 1) if not is_blank(v)} for row in self.rows)
        return Grid(title, {number: row for number, row in enumerate(rows, 1) if row})

    def cells(self) -> dict[tuple[int, int], object]:
        """Those that it has anything to say about."""
        cells = {
            (number, column): None if value == "" else value
            for number, row in enumerate(self.rows, 1)
            for column, value in enumerate(row, 1)
            if value is not None
        }
        return cells | {at: Formula(text, cells.get(at)) for at, text in self.formulas.items()}

    def points(self, first_row: int, last_row: int) -> float:
        return sum(self.heights.get(row, LINE_POINTS) for row in range(first_row, last_row + 1))

    def looks(self) -> dict[tuple[int, int], Style]:
        """Each styled cell's style, with all its areas laid over each other."""
        looks: dict[tuple[int, int], Style] = {}
        for area in self.areas:
            for place in product(
                range(area.top, area.bottom + 1), range(area.left, area.right + 1)
            ):
                looks[place] = (
                    _laid_over(looks[place], area.style) if place in looks else area.style
                )
        return looks

    def add_picture(self, picture: Picture) -> None:
        """With empty rows behind it."""
        self.pictures[len(self.rows) + 1] = picture
        for _ in range(math.ceil(picture.height * 72 / LINE_POINTS)):
            self.heights[self.add()] = LINE_POINTS

    def add(self, values: Sequence[object] = (), style: Style | None = None) -> int:
        """Append a row and return its number."""
        self.rows.append([*values, *[None] * (len(self.widths) - len(values))])
        row = len(self.rows)
        if style:
            self.areas.append(Area(row, 1, row, len(self.widths), style))
            if style.size:
                self.heights[row] = style.size * 1.6
        return row

    def add_sentences(self, text: str, style: Style, *, bullet: bool = False) -> None:
        """Across the page, in as many rows as it needs: a cell cannot wrap beyond its column."""
        width = sum(self.widths) * 11 / (style.size or 11) * (0.9 if style.bold else 1)
        wrapper = textwrap.TextWrapper(int(width), max_lines=self.most_lines, placeholder=" …")
        if bullet:
            wrapper.initial_indent, wrapper.subsequent_indent = "•  ", "    "
        for line in wrapper.wrap(text):
            self.add([line], style)

    def put_formula(self, row: int, column: int, text: str, value: object) -> None:
        self.formulas[row, column], self.rows[row - 1][column - 1] = text, value

    def paint(self, row: int, column: int, style: Style) -> None:
        self.areas.append(Area(row, column, row, column, style))

    def fit_height(self, row: int, wrapped_columns: Sequence[int]) -> None:
        """Spreadsheets do not reliably refit rows on opening, so heights are worked out here."""
        lines = max(
            line_count(str(self.rows[row - 1][column - 1] or ""), self.widths[column - 1] - 2)
            for column in wrapped_columns
        )
        if lines > 1:
            self.heights[row] = min(409, LINE_POINTS * lines + 3)


@cache
def _laid_over(below: Style, above: Style) -> Style:
    return replace(below, **{key: v for key, v in vars(above).items() if v is not None})


def capped_widths(needed: Sequence[float], may_wrap: Sequence[bool]) -> list[float]:
    """The widest columns of text give way, until the sheet prints at 7 points."""
    for cap in range(_WIDEST_COLUMN, _NARROWEST_WRAP - 1, -1):
        widths = [
            math.ceil(min(w, cap) if wraps else w)
            for w, wraps in zip(needed, may_wrap, strict=True)
        ]
        if sum(widths) <= LANDSCAPE_WIDTH:
            break
    return list(map(float, widths))


def line_count(text: str, width: float) -> int:
    if "\n" in text:
        return sum(line_count(line, width) for line in text.split("\n"))
    characters = max(1, int(width * len(text) / max(1, text_width(text))))
    return max(1, len(textwrap.wrap(text, characters)))


def text_width(text: str) -> float:
    """In spreadsheet column units, which are digits, and on the generous side."""
    return sum(map(_letter_width, text))


@cache
def _letter_width(letter: str) -> float:
    if letter in " .,:;'()-fijlrtI":
        return 0.7
    if letter in "mwMW@%":
        return 1.8
    if unicodedata.category(letter).startswith("M"):  # a vowel sign or an accent
        return 0.6
    if ord(letter) > 0x8FF:
        return 1.6
    return 1.35 if letter.isupper() else 1.05
