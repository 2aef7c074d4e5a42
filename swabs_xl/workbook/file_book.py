"""The file back end: a workbook read and written with openpyxl."""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from openpyxl.workbook import Workbook
from openpyxl.workbook.defined_name import DefinedName

from swabs_xl.workbook import cached_values, ownership
from swabs_xl.workbook.grid import UNCALCULATED, Grid, Percentage, error_cell, is_blank
from swabs_xl.workbook.package import Package
from swabs_xl.workbook.page_writing import write_page, write_value
from swabs_xl.workbook.pages import Page


class FileBook:
    """Changes are made in memory; `to_bytes` gives the changed copy."""

    def __init__(self, data: bytes, name: str, *, keep_macros: bool = True) -> None:
        self._package = Package(data, name)
        self.has_macros = keep_macros and self._package.has_macros
        self._book = self._package.load(values=False, macros=self.has_macros)
        self._grids: dict[str, Grid] = {}
        self._written: set[str] = set()

    @cached_property
    def _values(self) -> Workbook:
        return self._package.load(values=True)

    @property
    def titles(self) -> Sequence[str]:
        return [sheet.title for sheet in self._book.worksheets]

    @property
    def outputs(self) -> Mapping[str, str]:
        """The title of each output sheet, by its page's name."""
        names = {name: target.attr_text or "" for name, target in self._book.defined_names.items()}
        return ownership.owned_titles(names, self.titles)

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            self._grids[title] = self._read_grid(title)
        return self._grids[title]

    def _read_grid(self, title: str) -> Grid:
        sheet = self._book[title]
        rows: dict[int, dict[int, object]] = {}
        for cell in _cells(sheet):
            value = self._value_of(cell)
            if not is_blank(value):
                rows.setdefault(cell.row, {})[cell.column] = value
        hidden = frozenset(row for row, size in sheet.row_dimensions.items() if size.hidden)
        merged_into = {
            place: (area.min_row, area.min_col)
            for area in sheet.merged_cells.ranges
            for place in area.cells
        }
        return Grid(title, rows, hidden, merged_into)

    def _value_of(self, cell: Any) -> object:
        if cell.data_type == "f":
            cell = self._values[cell.parent.title][cell.coordinate]
            if not _was_calculated(cell):
                return UNCALCULATED
        if cell.data_type == "e":
            return error_cell(cell.value)
        if isinstance(cell.value, list):  # rich text
            return str(cell.value)
        if cell.data_type == "n" and cell.value is not None and _shows_percent(cell.number_format):
            return Percentage(cell.value)
        return cell.value

    def write_cell(self, title: str, row: int, column: int, value: object) -> None:
        write_value(self._book[title].cell(row, column), value)
        self._grids.pop(title, None)

    def replace_outputs(self, pages: Sequence[Page]) -> None:
        """Write these pages, remove all other output sheets, and open on the first page."""
        book, old = self._book, self.outputs
        for page_name in old.keys() - {page.name for page in pages}:
            book.remove(book[old[page_name]])
            del book.defined_names[ownership.mark_for(page_name)]
        titles = [self._write(page, old.get(page.name)) for page in pages]
        self._written |= {*titles, *old.values()}
        if titles:
            self.show(titles[0])

    def show(self, title: str) -> None:
        for sheet in self._book.worksheets:
            sheet.sheet_view.tabSelected = sheet.title == title
        self._book.active = self._book[title]

    def _write(self, page: Page, title: str | None) -> str:
        book, position, code_name = self._book, None, None
        if title:
            position, code_name = book.index(book[title]), book[title].sheet_properties.codeName
            book.remove(book[title])
        title = title or ownership.free_title(page.name, book.sheetnames)
        sheet = book.create_sheet(title, position)
        sheet.sheet_properties.codeName = code_name
        write_page(sheet, page)
        mark = ownership.mark_for(page.name)
        book.defined_names[mark] = DefinedName(mark, attr_text=ownership.mark_target(title))
        self._grids.pop(title, None)
        return title

    def to_bytes(self) -> bytes:
        book, saved = self._book, io.BytesIO()
        book.template = False
        book.calculation.fullCalcOnLoad = True
        book.save(saved)
        by_part = {
            sheet.path.lstrip("/"): dict(self._cached_values(sheet))
            for sheet in book.worksheets
            if sheet.title not in self._written
        }
        return cached_values.restore(saved.getvalue(), by_part, book.epoch)

    def _cached_values(self, sheet: Any) -> Iterator[tuple[str, cached_values.Cached]]:
        for cell in _cells(sheet):
            if cell.data_type == "f":
                last = self._values[sheet.title][cell.coordinate]
                if _was_calculated(last):
                    value = "" if last.value is None else last.value
                    yield cell.coordinate, (value, last.data_type == "e")


def _cells(sheet: Any) -> list[Any]:
    # The public iterators create every cell up to the farthest one.
    return list(sheet._cells.values())


def _was_calculated(cell: Any) -> bool:
    return cell.value is not None or cell.data_type == "str"  # "str": it gave empty text


def _shows_percent(number_format: str) -> bool:
    return "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
