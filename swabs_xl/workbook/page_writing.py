"""Put a Page on an openpyxl sheet."""

from copy import copy
from dataclasses import asdict
from typing import Any

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from swabs_xl.workbook.pages import OUTPUT_TAB, Page, Style

_LINK_BLUE = "0563C1"
_PORTRAIT_WIDTH = 125


def write_page(sheet: Worksheet, page: Page) -> None:
    for row, values in enumerate(page.rows, 1):
        for column, value in enumerate(values, 1):
            if value is not None:
                write_value(sheet.cell(row, column), value)
    _paint(sheet, page)
    for (row, column), target in page.links.items():
        cell = sheet.cell(row, column)
        cell.hyperlink = Hyperlink(ref=cell.coordinate, location=target)
        cell.font = Font(name="Calibri", size=11, color=_LINK_BLUE, underline="single")
    for column, width in enumerate(page.widths, 1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    for row, height in page.heights.items():
        sheet.row_dimensions[row].height = height
    _set_up_view_and_print(sheet, page)


def write_value(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
        cell.data_type = "s"  # never a formula or an error, whatever it starts with
    else:
        cell.value = value


def _paint(sheet: Worksheet, page: Page) -> None:
    layers: dict[tuple[int, int], tuple[Style, ...]] = {}
    for area in page.areas:
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                layers[row, column] = (*layers.get((row, column), ()), area.style)
    # Building a style is slow in openpyxl; copying a finished one is not.
    finished: dict[tuple[Style, ...], object] = {}
    for (row, column), styles in layers.items():
        cell: Any = sheet.cell(row, column)
        if styles in finished:
            cell._style = copy(finished[styles])
            continue
        look = Style(**{k: v for s in styles for k, v in asdict(s).items() if v is not None})
        cell.font = Font(name="Calibri", size=look.size or 11, bold=look.bold, color=look.colour)
        cell.alignment = Alignment(
            horizontal=look.align, vertical="center", wrap_text=look.wrap, indent=bool(look.align)
        )
        cell.number_format = look.number_format or "General"
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill)
        finished[styles] = copy(cell._style)


def _set_up_view_and_print(sheet: Worksheet, page: Page) -> None:
    sheet.sheet_properties.tabColor = OUTPUT_TAB
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.fitToHeight = 0
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    wide = sum(page.widths) > _PORTRAIT_WIDTH
    sheet.page_setup.orientation = "landscape" if wide else "portrait"
    sheet.sheet_view.showGridLines = page.has_header
    if page.has_header:
        sheet.freeze_panes = "A2"
        sheet.print_title_rows = "1:1"
        sheet.print_options.gridLines = True
