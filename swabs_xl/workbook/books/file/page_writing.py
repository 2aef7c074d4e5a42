"""Draw pages with openpyxl, in a workbook of their own."""

import io
from collections.abc import Mapping
from copy import copy
from datetime import datetime
from typing import Any
from zipfile import ZipFile

from openpyxl import Workbook
from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import SpreadsheetDrawing
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.protection import SheetProtection
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from swabs_xl.workbook.books.file.cell_editing import storable
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.page import (
    BOTTOM_INCHES,
    LINK_BLUE,
    MARGIN_INCHES,
    MOST_BREAKS,
    TOP_INCHES,
    Page,
    Style,
)
from swabs_xl.workbook.books.tabs import tab_colour

_PIXELS_PER_INCH = 96


def drawn(pages: Mapping[str, Page], epoch: datetime) -> bytes:
    """By title. Formulas are left to the graft: openpyxl cannot store their values."""
    book, content = Workbook(), io.BytesIO()
    book.epoch = epoch
    book.remove(book.worksheets[0])
    finished: dict[Style, object] = {}
    for title, page in pages.items():
        _write_page(book.create_sheet(title), page, finished)
    book.create_sheet()  # openpyxl needs one that is visible
    _WriterInMemory(book, ZipFile(content, "w")).save()
    return content.getvalue()


class _WriterInMemory(ExcelWriter):
    """openpyxl's own puts each sheet in a temporary file, for which the disk may have no room."""

    def write_worksheet(self, ws: Any) -> None:
        ws._drawing = SpreadsheetDrawing()
        ws._drawing.images = ws._images
        writer: Any = WorksheetWriter(ws, io.BytesIO())
        writer.write()
        ws._rels = writer._rels
        self._archive.writestr(ws.path[1:], writer.read())  # type: ignore[attr-defined]
        self.manifest.append(ws)


def _write_page(sheet: Worksheet, page: Page, finished: dict[Style, object]) -> None:
    for row, values in enumerate(page.rows, 1):
        for column, value in enumerate(values, 1):
            if value is not None:
                write_value(sheet.cell(row, column), value)
    _paint(sheet, page, finished)
    for place, target in {**page.links, **page.web_links}.items():
        cell = sheet.cell(*place)
        cell.hyperlink = (
            target if place in page.web_links else Hyperlink(ref=cell.coordinate, location=target)
        )
        cell.font = Font(name="Calibri", size=11, color=LINK_BLUE, underline="single")
    for column, width in enumerate(page.widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, height in page.heights.items():
        sheet.row_dimensions[row].height = height
    for row, picture in page.pictures.items():
        image = Image(io.BytesIO(picture.png))
        image.width = round(picture.width * _PIXELS_PER_INCH)
        image.height = round(picture.height * _PIXELS_PER_INCH)
        sheet.add_image(image, f"A{row}")
    _set_up_view_and_print(sheet, page)


def write_value(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = storable(value)
        cell.data_type = "s"  # never a formula or an error, whatever it starts with
    else:
        cell.value = value


def _paint(sheet: Worksheet, page: Page, finished: dict[Style, object]) -> None:
    # Building a style is slow in openpyxl; copying a finished one is not.
    for (row, column), look in page.looks().items():
        cell: Any = sheet.cell(row, column)
        if look in finished:
            cell._style = copy(finished[look])
            continue
        cell.font = Font(name="Calibri", size=look.size or 11, bold=look.bold, color=look.colour)
        cell.alignment = Alignment(
            horizontal=look.align, vertical="center", wrap_text=look.wrap, indent=bool(look.align)
        )
        cell.number_format = look.number_format or "General"
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill)
        finished[look] = copy(cell._style)


def _set_up_view_and_print(sheet: Worksheet, page: Page) -> None:
    sheet.sheet_properties.tabColor = tab_colour(page.name)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape" if page.is_wide else "portrait"
    for row in page.breaks[:MOST_BREAKS]:
        sheet.row_breaks.append(Break(row))
    if page.pictures:
        sheet.print_area = f"A1:{get_column_letter(len(page.widths))}{len(page.rows)}"
    sheet.sheet_view.showGridLines = page.shows_grid
    sheet.page_margins.left = sheet.page_margins.right = MARGIN_INCHES
    sheet.page_margins.top, sheet.page_margins.bottom = TOP_INCHES, BOTTOM_INCHES
    sheet.page_margins.footer = 0.3
    footer: Any = sheet.oddFooter
    footer.left.text, footer.center.text, footer.right.text = page.footer
    if page.top_rows:
        sheet.freeze_panes = address(page.top_rows + 1, page.frozen_columns + 1)
        sheet.print_title_rows = f"1:{page.top_rows}"
    sheet.print_options.gridLines = page.shows_grid and not page.pictures
    if page.is_protected:
        sheet.protection = SheetProtection(
            sheet=True, objects=True, formatColumns=False, formatRows=False
        )
    if page.has_filter:
        sheet.auto_filter.ref = f"A1:{address(len(page.rows), len(page.widths))}"
