"""Put a Page on an open sheet: its values as one block, and its looks as orders for the macro."""

import datetime
import math
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any

from swabs_xl.workbook.books.grid import CellPosition, address
from swabs_xl.workbook.books.live.blocks import CELLS_PER_CALL, addresses, blocks
from swabs_xl.workbook.books.live.helpers import Helpers
from swabs_xl.workbook.books.page import LINE_POINTS, LINK_BLUE, MOST_BREAKS, Formula, Page, Picture
from swabs_xl.workbook.books.tabs import tab_colour

Orders = dict[tuple[str, Any], list[CellPosition]]  # the cells that get a property and its value
_SAME_POINTS = 4  # a spreadsheet fits a picture to its own pixels
_NO_PICTURE = "The picture that belongs here could not be added. All figures are as they should be."


def as_typed(value: object) -> object:
    """Excel takes text as if it were typed. An apostrophe stops =A1 or 1-2 from being converted."""
    if isinstance(value, datetime.date):
        return ""  # `write_block` fills it in
    if isinstance(value, Formula):
        return value.text
    if isinstance(value, Real) and not isinstance(value, bool):
        return float(value)  # neither platform takes numpy's numbers, or large whole ones
    return f"'{value}" if isinstance(value, str) and value else "" if value is None else value


def write_block(sheet: Any, top: int, left: int, rows: Sequence[Sequence[object]]) -> None:
    width = len(rows[0])
    step = max(1, CELLS_PER_CALL // width)
    for first in range(0, len(rows), step):
        part = [list(map(as_typed, row)) for row in rows[first : first + step]]
        last = top + first + len(part) - 1, left + width - 1
        sheet.range((top + first, left), last).raw_value = part
    dates = {
        (row, column): datetime.date.fromordinal(value.toordinal())  # xlwings takes no subclass
        for row, values in enumerate(rows, top)
        for column, value in enumerate(values, left)
        if isinstance(value, datetime.date)
    }
    for first, start, last_row, end in blocks(dates):  # `value` makes each platform's own date
        block = [[dates[r, c] for c in range(start, end + 1)] for r in range(first, last_row + 1)]
        sheet.range((first, start), (last_row, end)).value = block


class PageWriter:
    def __init__(self, sheet: Any, title: str, helpers: Helpers) -> None:
        self._sheet, self._title, self._helpers = sheet, title, helpers

    def fill(self, page: Page) -> None:
        """Values and styles: all that Excel copies along with cells."""
        write_block(self._sheet, 1, 1, page.rows)
        links = {
            (row, column): '=HYPERLINK("#{}","{}")'.format(
                target.replace('"', '""'), page.rows[row - 1][column - 1]
            )
            for (row, column), target in page.links.items()
        }
        orders = _formula_orders(links)
        orders["colour", LINK_BLUE] = [*links, *page.web_links]
        self._carry_out(_with_looks(orders, page))

    def lay_over(self, page: Page) -> None:
        """All of an amendment but its values."""
        self._carry_out(_with_widths(_with_looks(defaultdict(list), page), page))
        for row, picture in page.pictures.items():
            self._delete_last(picture)
            self._add_picture(row, picture)

    def _delete_last(self, like: Picture) -> None:
        """Ours is at the left edge and has just that size. Names do not last."""
        ours = 0, like.width * 72, like.height * 72
        for shown in list(self._sheet.pictures):
            if math.dist((shown.left, shown.width, shown.height), ours) < _SAME_POINTS:
                shown.delete()

    def finish(self, page: Page) -> None:
        """Sizes, pictures, the view and print settings, and formulas, whose sheets exist by now."""
        orders = _with_widths(_formula_orders(page.formulas), page)
        # Rows grew to fit wrapped text while the columns were still narrow.
        orders["height", LINE_POINTS] = [(row, 1) for row in range(1, len(page.rows) + 1)]
        for row, height in page.heights.items():
            if height != LINE_POINTS:
                orders["height", height].append((row, 1))
        self._carry_out(orders)
        for row, picture in page.pictures.items():
            self._add_picture(row, picture)
        self._add_web_links(page)
        if page.hidden:
            self._sheet.visible = False
            return
        breaks = " ".join(map(str, page.breaks[:MOST_BREAKS]))
        self._helpers.polish("FinishSheet", self._title, page.shows_grid, page.is_wide, breaks)
        self._helpers.polish("ColourTab", self._title, tab_colour(page.name))
        first_scrolling = address(page.top_rows + 1, page.frozen_columns + 1)
        filtered = f"A1:{address(len(page.rows), len(page.widths))}" if page.has_filter else ""
        self._helpers.polish(
            "FinishView", self._title, first_scrolling, filtered, "|".join(page.footer)
        )

    def _add_web_links(self, page: Page) -> None:
        """They are too long for a formula."""
        lines = [f"{address(*place)}\t{link}" for place, link in page.web_links.items()]
        if lines:
            self._helpers.polish("AddLinks", self._title, "\n".join(lines))

    def _add_picture(self, row: int, picture: Picture) -> None:
        try:
            with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
                path = Path(folder, f"{row}.png").resolve()
                path.write_bytes(picture.png)
                size = {"width": picture.width * 72, "height": picture.height * 72}
                self._sheet.pictures.add(str(path), anchor=self._sheet.range((row, 1)), **size)
        except Exception:  # such as macOS's sandbox; the plan is worth more than its picture
            write_block(self._sheet, row, 1, [[_NO_PICTURE]])

    def _carry_out(self, orders: Orders) -> None:
        lines = [
            f"{name}\t{value}\t{joined}"
            for (name, value), cells in orders.items()
            for joined in addresses(blocks(cells))
        ]
        if lines:
            self._helpers.do("PaintSheet", self._title, "\n".join(lines))


def _formula_orders(formulas: Mapping[CellPosition, str]) -> Orders:
    orders: Orders = defaultdict(list)
    for place, text in formulas.items():
        orders["formula", text].append(place)
    return orders


def _with_looks(orders: Orders, page: Page) -> Orders:
    for place, look in page.looks().items():
        for name, value in vars(look).items():
            if value is not None:
                orders[name, value].append(place)
    return orders


def _with_widths(orders: Orders, page: Page) -> Orders:
    for column, width in enumerate(page.widths, 1):
        if width:
            orders["width", width].append((1, column))
    return orders
