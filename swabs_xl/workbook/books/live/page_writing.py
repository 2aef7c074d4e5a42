"""Put a Page on an open sheet, in blocks."""

import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.live.blocks import addresses, blocks
from swabs_xl.workbook.books.live.helpers import Helpers
from swabs_xl.workbook.books.page import LINE_POINTS, LINK_BLUE, Page

Place = tuple[int, int]

_ROWS_PER_WRITE = 2000
_FEW_BLOCKS = 3
_PROPERTIES = {
    "bold": "font.bold",
    "size": "font.size",
    "colour": "font.color",
    "fill": "color",
    "wrap": "wrap_text",
    "align": "horizontal_alignment",
    "number_format": "number_format",
    "height": "row_height",
}


def as_typed(value: object) -> object:
    """Excel takes text as if it were typed. An apostrophe stops =A1 or 1-2 from being converted."""
    return f"'{value}" if isinstance(value, str) and value else value


def write_cells(sheet: Any, page: Page, helpers: Helpers) -> None:
    """Values and styles: all that Excel copies along with cells."""
    for first in range(0, len(page.rows), _ROWS_PER_WRITE):
        rows = page.rows[first : first + _ROWS_PER_WRITE]
        sheet.range((first + 1, 1)).value = [[as_typed(value) for value in row] for row in rows]
    formulas = {}
    places: dict[tuple[str, Any], list[Place]] = defaultdict(list)
    for (row, column), target in page.links.items():
        link = target.replace('"', '""')
        formulas[row, column] = f'=HYPERLINK("#{link}","{page.rows[row - 1][column - 1]}")'
        places["colour", LINK_BLUE].append((row, column))
    _write_formulas(sheet, formulas)
    for place, look in page.looks().items():
        for name, value in vars(look).items():
            if value is not None:
                places[name, value].append(place)
    for (name, value), cells in places.items():
        _paint(sheet, cells, name, value, helpers)


def _write_formulas(sheet: Any, formulas: dict[Place, str]) -> None:
    for top, left, bottom, right in blocks(formulas):
        block = [[formulas[r, c] for c in range(left, right + 1)] for r in range(top, bottom + 1)]
        sheet.range((top, left), (bottom, right)).formula = block


def _paint(sheet: Any, cells: list[Place], name: str, value: Any, helpers: Helpers) -> None:
    # The macro takes many blocks in one call, which xlwings on macOS cannot, and it can indent.
    # And from Python, Excel may read a number format by the PC's language.
    areas = blocks(cells)
    if (name in ("number_format", "align") or len(areas) > _FEW_BLOCKS) and all(
        helpers.call("PaintCells", sheet.name, joined, name, value) for joined in addresses(areas)
    ):
        return
    owner, _, attribute = _PROPERTIES[name].rpartition(".")
    for top, left, bottom, right in areas:
        area = sheet.range((top, left), (bottom, right))
        target = getattr(area, owner) if owner else area
        setattr(target, attribute, f"#{value}" if attribute == "color" else value)


def finish_sheet(sheet: Any, page: Page, helpers: Helpers) -> None:
    """Sizes, pictures, the view and print settings, and formulas, whose sheets are there by now."""
    _write_formulas(sheet, page.formulas)
    for column, width in enumerate(page.widths, 1):
        sheet.range((1, column)).column_width = width
    # Rows grew to fit wrapped text while the columns were still narrow.
    sheet.range((1, 1), (len(page.rows), 1)).row_height = LINE_POINTS
    rows_by_height = defaultdict(list)
    for row, height in page.heights.items():
        rows_by_height[height].append((row, 1))
    for height, rows in rows_by_height.items():
        _paint(sheet, rows, "height", height, helpers)
    with tempfile.TemporaryDirectory() as folder:
        for row, picture in page.pictures.items():
            path = Path(folder, f"{row}.png").resolve()
            path.write_bytes(picture.png)
            size = {"width": picture.width * 72, "height": picture.height * 72}
            sheet.pictures.add(str(path), anchor=sheet.range((row, 1)), **size)
    if page.hidden:
        sheet.visible = False
    else:
        breaks = " ".join(map(str, page.breaks))
        helpers.call("FinishSheet", sheet.name, page.has_header, page.is_wide, breaks)
        first_scrolling = address(page.top_rows + 1, page.frozen_columns + 1)
        filtered = f"A1:{address(len(page.rows), len(page.widths))}" if page.has_filter else ""
        helpers.call("FinishView", sheet.name, first_scrolling, filtered, "|".join(page.footer))
