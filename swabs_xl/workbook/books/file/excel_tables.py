"""Excel's own tables and filters, which must take in a column that is added at their edge."""

import re
from dataclasses import dataclass

from openpyxl.worksheet.cell_range import CellRange

from swabs_xl.workbook.books.file.cell_editing import attribute, spliced, start_tag, without
from swabs_xl.workbook.books.file.parts import Parts, new_child
from swabs_xl.workbook.books.grid import address, in_reference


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
    """A table that a query fills is left alone: the query lists its columns too."""
    root = parts.tree(table.part)
    ordinary = (
        root.get("tableType", "worksheet") == "worksheet" and root.get("headerRowCount") != "0"
    )
    if not (ordinary and _ends_beside(table.area, row, column)):
        return
    for element in parts.edit(table.part), *root.iterfind("{*}autoFilter"):
        element.set("ref", _wider(CellRange(element.get("ref"))))
    columns = root.find("{*}tableColumns")
    number = 1 + max(int(entry.get("id")) for entry in columns.iterfind("*"))
    new_child(columns, "tableColumn", id=str(number), name=header)
    columns.set("count", str(len(table.headers) + 1))


def with_wider_filter(xml: bytes, row: int, column: int) -> bytes:
    """Or sorting by the filter would leave the new column's cells behind."""
    tag = start_tag("autoFilter").search(xml)
    reference = attribute(tag[2], "ref") if tag else None
    if not (tag and reference and _ends_beside(CellRange(reference), row, column)):
        return xml
    attributes = f' ref="{_wider(CellRange(reference))}"'.encode() + without(tag[2], "ref")
    return spliced(xml, [(*tag.span(2), attributes)])


def _ends_beside(area: CellRange, header_row: int, column: int) -> bool:
    return (area.min_row, area.max_col) == (header_row, column - 1)


def _wider(area: CellRange) -> str:
    return f"{address(area.min_row, area.min_col)}:{address(area.max_row, area.max_col + 1)}"
