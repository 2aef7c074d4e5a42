"""Excel's own tables and filters, which must take in a new column or row at their edge."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from openpyxl.worksheet.cell_range import CellRange

from swabs_xl.workbook.books.file.cell_editing import (
    attribute,
    rows_of,
    spliced,
    start_tag,
    without,
)
from swabs_xl.workbook.books.file.parts import Element, Parts, new_child
from swabs_xl.workbook.books.grid import CellPosition, address, in_reference

_FILTER, _FILLED = start_tag("autoFilter"), start_tag("(?:v|is|f)")
_CELLS = re.compile(r"\$?[A-Z]+\$?\d+(?::\$?[A-Z]+\$?\d+)?")  # and not whole rows or columns


@dataclass(frozen=True)
class ExcelTable:
    name: str
    title: str
    part: str
    area: CellRange
    headers: list[str]

    def reference(self, selector: str = "") -> str:
        """The cells of the columns that the selector names, as in `[#This Row],[Samples]`."""
        named = {name.casefold() for name in re.findall(r"[^\[\]]+", selector)}
        at = [k for k, header in enumerate(self.headers) if header.casefold() in named]
        left, top, right, bottom = self.area.bounds
        if at:
            left, right = left + min(at), left + max(at)
        bottom += 1  # a row that is added there joins the table
        return f"{in_reference(self.title)}!{address(top, left)}:{address(bottom, right)}"


def tables_of(parts: Parts, title: str, sheet_part: str) -> list[ExcelTable]:
    tables = []
    for part in (link.target for link in parts.links(sheet_part) if link.kind == "table"):
        root = parts.tree(part)
        headers = [column.get("name", "") for column in root.iterfind("{*}tableColumns/*")]
        name = root.get("displayName", "")
        tables.append(ExcelTable(name, title, part, CellRange(root.get("ref")), headers))
    return tables


def grow_table(parts: Parts, table: ExcelTable, row: int, column: int, header: str) -> None:
    root = parts.tree(table.part)
    if not (_is_ordinary(root) and _ends_beside(table.area, row, column)):
        return
    for element in parts.edit(table.part), *root.iterfind("{*}autoFilter"):
        element.set("ref", _wider(CellRange(element.get("ref"))))
    columns = root.find("{*}tableColumns")
    number = 1 + max(int(entry.get("id")) for entry in columns.iterfind("*"))
    new_child(columns, "tableColumn", id=str(number), name=header)
    columns.set("count", str(len(table.headers) + 1))


def with_wider_filter(xml: bytes, row: int, column: int) -> bytes:
    """Or sorting by the filter would leave the new column's cells behind."""
    area = _filter_area(xml)
    return _with_filter(xml, _wider(area)) if area and _ends_beside(area, row, column) else xml


def with_new_rows_taken_in(
    parts: Parts, title: str, sheet_part: str, xml: bytes, values: Mapping[CellPosition, object]
) -> bytes:
    """Lengthens the tables and the filter that `values`, yet to be written, go right below."""
    tables, filtered = tables_of(parts, title, sheet_part), _filter_area(xml)
    if not (tables or filtered):
        return xml
    taken = {number for number, row in rows_of(xml) if _FILLED.search(row[3] or b"")}
    new = {place for place, value in values.items() if value is not None and place[0] not in taken}

    def longer(area: CellRange) -> str:
        left, top, right, bottom = area.bounds
        while any((bottom + 1, column) in new for column in range(left, right + 1)):
            bottom += 1
        return f"{address(top, left)}:{address(bottom, right)}"

    for table in tables:
        root, area = parts.tree(table.part), longer(table.area)
        has_totals = root.get("totalsRowCount", "0") != "0"
        if area != table.area.coord and _is_ordinary(root) and not has_totals:
            for element in parts.edit(table.part), *root.iterfind("{*}autoFilter"):
                element.set("ref", area)
    is_longer = filtered and CellRange(longer(filtered)) != filtered
    return _with_filter(xml, longer(filtered)) if filtered and is_longer else xml


def _is_ordinary(table: Element) -> bool:
    """A table that a query fills is left alone: the query lists its columns too."""
    kind = table.get("tableType", "worksheet")
    return bool(kind == "worksheet" and table.get("headerRowCount") != "0")


def _filter_area(xml: bytes) -> CellRange | None:
    tag = _FILTER.search(xml)
    reference = attribute(tag[2], "ref") if tag else None
    return CellRange(reference) if reference and _CELLS.fullmatch(reference) else None


def _with_filter(xml: bytes, area: str) -> bytes:
    tag = _FILTER.search(xml)
    assert tag is not None
    return spliced(xml, [(*tag.span(2), f' ref="{area}"'.encode() + without(tag[2], "ref"))])


def _ends_beside(area: CellRange, header_row: int, column: int) -> bool:
    return (area.min_row, area.max_col) == (header_row, column - 1)


def _wider(area: CellRange) -> str:
    return f"{address(area.min_row, area.min_col)}:{address(area.max_row, area.max_col + 1)}"
