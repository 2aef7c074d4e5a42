"""The file back end: a workbook read and written with openpyxl."""

import io
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any

from openpyxl.cell import MergedCell
from openpyxl.utils import get_column_letter
from openpyxl.workbook import Workbook
from openpyxl.workbook.defined_name import DefinedName

from swabs_xl.workbook.books import ownership
from swabs_xl.workbook.books.book import Formula
from swabs_xl.workbook.books.file import cached_values
from swabs_xl.workbook.books.file.dependents import Place, outdated
from swabs_xl.workbook.books.file.losses import losses
from swabs_xl.workbook.books.file.package import Package
from swabs_xl.workbook.books.file.page_writing import write_page, write_value
from swabs_xl.workbook.books.grid import (
    UNCALCULATED,
    Grid,
    Percentage,
    address,
    error_cell,
    is_blank,
    shows_percent,
)
from swabs_xl.workbook.books.page import Page

_EXCEL_2019 = 191029


class FileBook:
    """Changes are made in memory; `to_bytes` gives the changed copy."""

    def __init__(self, data: bytes, name: str, *, keep_macros: bool = True) -> None:
        self._package = Package(data, name)
        self.has_macros = keep_macros and self._package.has_macros
        self._book = self._package.load(values=False, macros=self.has_macros)
        self._grids: dict[str, Grid] = {}
        self.losses = losses(self._package.parts, keeps_macros=self.has_macros)
        self._written: set[str] = set()
        self._changed_cells: set[tuple[str, int, int]] = set()
        self._our_values: dict[Place, object] = {}

    @cached_property
    def _values(self) -> Workbook:
        return self._package.load(values=True)

    @property
    def titles(self) -> Sequence[str]:
        return [sheet.title for sheet in self._book.worksheets]

    @property
    def outputs(self) -> Mapping[str, str]:
        """The title of each output sheet, by its page's name."""
        return ownership.owned_titles(self._names, self.titles)

    @property
    def _names(self) -> dict[str, str]:
        return {name: target.attr_text or "" for name, target in self._book.defined_names.items()}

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
            if (place := (cell.parent.title, cell.coordinate)) in self._our_values:
                return self._our_values[place]
            cell = self._values[cell.parent.title][cell.coordinate]
            if not self._was_calculated(cell):
                return UNCALCULATED
        if cell.data_type == "e":
            return error_cell(cell.value)
        if isinstance(cell.value, list):  # rich text
            return str(cell.value)
        if cell.data_type == "n" and cell.value is not None and shows_percent(cell.number_format):
            return Percentage(cell.value)
        return cell.value

    def write_status(self, title: str, row: int, column: int, value: object) -> None:
        cell = self._book[title].cell(row, column)
        if isinstance(cell, MergedCell):
            return  # only an empty optional cell can be, and it keeps its default
        if isinstance(value, Formula):
            cell.value = value.text
            self._our_values[title, cell.coordinate] = value.value
        else:
            write_value(cell, value)
        if isinstance(value, int | float) and (shows_percent(cell.number_format) or cell.is_date):
            cell.number_format = "General"  # or it would not read back as itself
        self._grids.pop(title, None)

    def write_cell(self, title: str, row: int, column: int, value: object) -> None:
        self.write_status(title, row, column, value)
        self._changed_cells.add((title, row, column))

    def add_sheet(self, page: Page) -> str:
        """An input sheet, which is the user's from now on. Gives its title."""
        sheet = self._book.create_sheet(ownership.free_title(page.name, self._book.sheetnames))
        write_page(sheet, page)
        return str(sheet.title)

    def outdated_formulas(self) -> set[Place]:
        """The user's formulas whose last value may not hold after our changes."""
        return outdated(self._their_formulas(), self._names, self._written, self._changed_cells)

    def _their_formulas(self) -> dict[Place, Any]:
        return {
            (sheet.title, cell.coordinate): cell
            for sheet in self._book.worksheets
            for cell in _cells(sheet)
            if cell.data_type == "f" and (sheet.title, cell.coordinate) not in self._our_values
        }

    def add_column(self, title: str, header_row: int, column: int, header: str, like: int) -> None:
        sheet: Any = self._book[title]
        self.write_cell(title, header_row, column, header)
        sheet.cell(header_row, column)._style = copy(sheet.cell(header_row, like)._style)
        sheet.column_dimensions[get_column_letter(column)].width = len(header) + 4

    def replace_outputs(self, pages: Sequence[Page], keep: Collection[str] = ()) -> None:
        book, old = self._book, self.outputs
        for page_name in old.keys() - {page.name for page in pages} - set(keep):
            book.remove(book[old[page_name]])
            del book.defined_names[ownership.mark_for(page_name)]
            self._written.add(old[page_name])
        titles = [self._write(page, old.get(page.name)) for page in pages]
        self._written.update(titles)
        if titles:
            self.show(titles[0])

    def show(self, title: str) -> None:
        for sheet in self._book.worksheets:
            sheet.sheet_view.tabSelected = sheet.title == title
        self._book[title].sheet_state = "visible"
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
        for row, column in page.formulas:
            self._our_values[title, address(row, column)] = page.rows[row - 1][column - 1]
        mark = ownership.mark_for(page.name)
        book.defined_names[mark] = DefinedName(mark, attr_text=ownership.mark_target(title))
        self._grids.pop(title, None)
        return title

    def to_bytes(self) -> bytes:
        """Can be called once: openpyxl closes its pictures."""
        book, saved = self._book, io.BytesIO()
        book.template = False
        book.calculation.fullCalcOnLoad = True
        book.calculation.calcId = (
            _EXCEL_2019  # openpyxl's own would mark our values as placeholders
        )
        book.save(saved)
        by_part: dict[str, dict[str, cached_values.Cached]] = defaultdict(dict)
        for (title, cell), cached in self._cached_values():
            by_part[book[title].path.lstrip("/")][cell] = cached
        return cached_values.restore(saved.getvalue(), by_part, book.epoch)

    def _cached_values(self) -> Iterator[tuple[Place, cached_values.Cached]]:
        yield from ((place, (value, False)) for place, value in self._our_values.items())
        for place in self._their_formulas().keys() - self.outdated_formulas():
            last = self._values[place[0]][place[1]]
            if self._was_calculated(last):
                yield place, ("" if last.value is None else last.value, last.data_type == "e")

    def _was_calculated(self, cell: Any) -> bool:
        if self._package.has_placeholder_values and cell.value == 0:
            return False
        return cell.value is not None or cell.data_type == "str"  # "str": it gave empty text


def _cells(sheet: Any) -> list[Any]:
    # The public iterators create every cell up to the farthest one.
    return list(sheet._cells.values())
