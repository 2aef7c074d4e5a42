"""A result table, declared column by column, as a data frame or as a page."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from swabs_xl.domain.text.wording import count_format, currency, money_format, rounded_gap
from swabs_xl.workbook.books.page import (
    GREY,
    HEADER,
    LINE_POINTS,
    SECTION,
    Area,
    Page,
    Style,
    capped_widths,
    line_count,
    text_width,
)
from swabs_xl.workbook.schema.kinds import Identifier

if TYPE_CHECKING:
    import pandas as pd

Item = TypeVar("Item")

KM_FORMAT, GAP_FORMAT, WAIT_FORMAT = "#,##0.0", "0.000%", "0.0"
_LONGEST_HEADER_LINE = 9
_BAND = Style(fill="F3F6FB")


@dataclass(frozen=True)
class Field(Generic[Item]):
    """One column. Without a number format, it is text."""

    header: str
    value: Callable[[Item], Any]
    number_format: str | None = None
    totalled: bool = False
    is_id: bool = False
    frame_header: str = ""  # for programs, where it differs

    def shown(self, item: Item) -> Any:
        value = self.value(item)
        if self.number_format == GAP_FORMAT and value is not None:
            return rounded_gap(value)
        return Identifier().shown(value) if self.is_id else value


def count(header: str, value: Callable[[Item], Any], *, totalled: bool = True) -> Field[Item]:
    return Field(header, value, count_format(), totalled)


def tests(header: str, value: Callable[[Item], Any]) -> Field[Item]:
    return Field(header, value, count_format(), totalled=True, frame_header="Tested today")


def amount(header: str, value: Callable[[Item], Any], *, totalled: bool = True) -> Field[Item]:
    return Field(f"{header} ({currency().sign})", value, money_format(), totalled)


@dataclass(frozen=True)
class ResultTable(Generic[Item]):
    """A row for each item."""

    name: str
    items: Sequence[Item]
    fields: Sequence[Field[Item]]

    def frame(self) -> "pd.DataFrame":
        import pandas as pd  # slow to load, and only programs ask for frames

        rows = [tuple(field.value(item) for field in self.fields) for item in self.items]
        return pd.DataFrame(rows, columns=[f.frame_header or f.header for f in self.fields])


def table_page(table: ResultTable[Any], *, has_filter: bool = False) -> Page:
    """One header row, the table, and a Total row if any column has a total."""
    fields, is_banded = table.fields, not has_filter  # sorting would jumble the bands
    headers = [field.header for field in fields]
    formats = {field.header: field.number_format for field in fields if field.number_format}
    rows = [[field.shown(item) for field in fields] for item in table.items]
    if has_total := any(field.totalled for field in fields):
        sums = [sum(r[i] or 0 for r in rows) if f.totalled else None for i, f in enumerate(fields)]
        rows.append(["Total", *sums[1:]])
    needed = [
        max(
            [
                _header_width(header, has_filter),
                *(_cell_width(row[i], formats.get(header, "")) + 2 for row in rows),
            ]
        )
        for i, header in enumerate(headers)
    ]
    widths = capped_widths(needed, [header not in formats for header in headers])
    page = Page(table.name, widths, has_header=True, is_banded=is_banded, has_filter=has_filter)
    page.frozen_columns = 2 if fields[0].is_id else 0
    page.add(headers, replace(HEADER, wrap=True))
    lines = max(
        line_count(header, width - 2) for header, width in zip(headers, widths, strict=True)
    )
    if has_filter:  # its buttons get a line of their own
        lines += 1
    page.heights[1] = LINE_POINTS * lines + 7
    page.rows += rows
    last = len(page.rows)
    page.areas += (
        Area(row, 1, row, len(headers), _BAND) for row in range(3, last + 1, 2) if is_banded
    )
    wrapped = [column for column, width in enumerate(needed, 1) if width > widths[column - 1]]
    for column, header in enumerate(headers, 1):
        style = Style(
            number_format=formats.get(header),
            align="right" if header in formats else "left",
            wrap=column in wrapped or None,
        )
        page.areas.append(Area(1, column, last, column, style))
    for row in range(2, last + 1) if wrapped else ():
        page.fit_height(row, wrapped)
    if has_total:
        page.areas.append(Area(last, 1, last, len(headers), SECTION))
    return page


def add_section(page: Page, title: str, *headers: str) -> None:
    """The headers stand over figures."""
    page.heights[page.add()] = 8
    row = page.add([title, *headers], SECTION)
    if headers:
        page.areas.append(Area(row, 2, row, len(page.widths), Style(align="right")))


def add_figure(
    page: Page, label: str, value: object, note: str = "", number_format: str | None = None
) -> int:
    row = page.add([label, value, note or None])
    page.paint(row, 2, Style(number_format=number_format, align="right"))
    page.paint(row, 3, Style(colour=GREY, align="left"))
    return row


def add_figures(page: Page, label: object, *figures: tuple[object, str]) -> int:
    """Each with its number format."""
    row = page.add([label, *(value for value, _ in figures)])
    page.paint(row, 1, Style(wrap=True))
    page.fit_height(row, [1])
    for column, (_, number_format) in enumerate(figures, 2):
        page.paint(row, column, Style(number_format=number_format, align="right"))
    return row


def _header_width(header: str, has_filter: bool) -> float:
    """A filter's button takes its room from a header that wraps."""
    lines = textwrap.wrap(header, _LONGEST_HEADER_LINE, break_long_words=False)
    return max(map(text_width, lines)) + (4 if has_filter and lines[1:] else 2)


def _cell_width(value: object, number_format: str) -> float:
    if not isinstance(value, int | float):
        return text_width(str(value or ""))
    digits = len(str(round(value * 100 if "%" in number_format else value)))
    plainest = number_format.rpartition(";")[2]
    signs_and_decimals = plainest.replace("#,##", "").replace("[$$-409]", "$").replace('"', "")
    return 1.1 * (digits + max(0, digits - 2) // 2 + len(signs_and_decimals))
