"""A sheet's XML to a Grid. Only cells are parsed, so nothing else can get in the way."""

import io
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from lxml import etree
from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.cell import coordinate_to_tuple
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange

from swabs_xl.workbook.books.file.parts import Element, Parts
from swabs_xl.workbook.books.file.sheet_list import SheetList, is_true
from swabs_xl.workbook.books.file.styles import Lettering, Look, lettering_of
from swabs_xl.workbook.books.grid import (
    UNCALCULATED,
    CellPosition,
    Grid,
    Mark,
    Unreadable,
    as_shown,
    error_cell,
    is_blank,
)

_MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_OUT_OF_DATE = Unreadable(
    "holds a formula, but the file was saved without calculating, so its value may be an old one. "
    "Open the file in Excel, press F9 to calculate, and save it."
)
_DATA_TYPE = Unreadable(
    "holds a picture, or a linked data type such as Geography. "
    "Right-click it and choose Data Type, Convert to Text; or type it again."
)


class _Text(NamedTuple):
    text: str
    letterings: frozenset[Lettering | None] = frozenset([None])  # None: as the cell's


class CellReader:
    def __init__(self, strings: bytes | None, looks: list[Look], workbook: SheetList) -> None:
        self._strings = [_text_of(entry) for entry in _each(strings, "si")] if strings else []
        self._looks, self._epoch = dict(enumerate(looks)), workbook.epoch
        self._has_placeholders = workbook.has_placeholder_values
        self._is_calculated = workbook.is_calculated
        self._dates = {k for k, look in enumerate(looks) if is_date_format(look.number_format)}

    def grid(self, title: str, xml: bytes) -> Grid:
        strings: Any = self._strings  # openpyxl hands them on as they are
        parser = WorkSheetParser(io.BytesIO(), strings, True, self._epoch, self._dates)
        grid, hidden = Grid(title, {}), set[int]()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about numbers too large to be dates
            for element in _each(xml, "row", "mergeCell"):
                if element.tag == f"{_MAIN}row":
                    parser.row_counter = int(float(element.get("r", parser.row_counter + 1)))
                    parser.col_counter = 0
                    if is_true(element.get("hidden")):
                        hidden.add(parser.row_counter)
                    for cell in element.iterchildren(f"{_MAIN}c"):
                        self._add(grid, cell, parser.parse_cell(cell))
                else:
                    _merge(grid, CellRange(element.get("ref")))
        return Grid(title, grid.rows, frozenset(hidden), grid.merged_into, grid.marks)

    def _add(self, grid: Grid, element: Element, cell: dict[str, Any]) -> None:
        look, value = self._looks.get(cell["style_id"] or 0, Look()), cell["value"]
        letterings = {look.lettering}
        if element.get("t") == "inlineStr":
            value = _text_of(element.find(f"{_MAIN}is")) if value else None
        if not self._is_calculated and element.find(f"{_MAIN}f") is not None:
            value = _OUT_OF_DATE
        elif isinstance(value, _Text):
            letterings = {own or look.lettering for own in value.letterings}
            value = value.text
        elif self._may_be_uncalculated(element, value) and element.find(f"{_MAIN}f") is not None:
            value = UNCALCULATED
        elif cell["data_type"] == "e" and element.get("vm") and value == "#VALUE!":
            value = _DATA_TYPE
        elif cell["data_type"] == "e":
            value = value and error_cell(value)
        elif cell["data_type"] == "n" and value is not None:
            value = as_shown(value, look.number_format)
        elif isinstance(value, str):
            value = unescape(value)
        if not is_blank(value):
            grid.rows.setdefault(cell["row"], {})[cell["column"]] = value
            if mark := _mark_of(letterings):
                grid.marks[cell["row"], cell["column"]] = mark

    def _may_be_uncalculated(self, element: Element, value: object) -> bool:
        if value is None:  # unless it gave empty text
            return element.get("t") != "str" or element.find(f"{_MAIN}v") is None
        return self._has_placeholders and value == 0


def _each(xml: bytes, *names: str) -> Iterator[Element]:
    tags = [_MAIN + name for name in names]
    for _, element in etree.iterparse(io.BytesIO(xml), tag=tags, resolve_entities=False):
        yield element
        element.clear()
        while element.getprevious() is not None:
            del element.getparent()[0]


def _text_of(entry: Element) -> _Text:
    runs = [(entry.findtext(f"{_MAIN}t") or "", None)]
    for run in entry.iterchildren(f"{_MAIN}r"):
        runs.append((run.findtext(f"{_MAIN}t") or "", run.find(f"{_MAIN}rPr")))
    text = unescape("".join(text for text, _ in runs))
    if len(runs) == 1:
        return _Text(text)
    fonts = (font for text, font in runs if text.strip())
    return _Text(text, frozenset(None if font is None else lettering_of(font) for font in fonts))


def _mark_of(letterings: set[Lettering]) -> Mark | None:
    if letterings == {Lettering()}:
        return None
    if struck := sum(lettering.struck for lettering in letterings):
        return Mark.STRUCK if struck == len(letterings) else Mark.PARTLY_STRUCK
    return Mark.RAISED if len(letterings) > 1 else None


def _merge(grid: Grid, area: CellRange) -> None:
    """A value that a merge covers is not seen, and so is not read."""
    anchor = area.min_row, area.min_col
    for row, column in area.cells:
        grid.merged_into[row, column] = anchor
        if (
            (row, column) != anchor
            and grid.rows.get(row, {}).pop(column, None) is not None
            and not grid.rows[row]
        ):
            del grid.rows[row]


def comments_on(parts: Parts, sheet: str) -> dict[CellPosition, str]:
    """A thread is also stored as a note, for older programs, so it takes that note's place."""
    found: dict[CellPosition, str] = {}
    for kind, name in ("comments", "comment"), ("threadedComment", "threadedComment"):
        texts = defaultdict(list)
        if part := parts.linked(sheet, kind):
            for entry in parts.tree(part).iter(f"{{*}}{name}"):
                place = coordinate_to_tuple(entry.get("ref").partition(":")[0])
                texts[place].append(entry.xpath("string(*[local-name() = 'text'])"))
        found.update({place: " ".join(thread) for place, thread in texts.items()})
    return found
