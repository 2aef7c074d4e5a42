"""Change some cells in a sheet's XML, and leave every other byte as it is."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from xml.sax.saxutils import escape

from openpyxl.utils import column_index_from_string, range_boundaries

from swabs_xl.workbook.books.grid import CellPosition, address
from swabs_xl.workbook.books.page import Formula

Splice = tuple[int, int, bytes]  # from, to, and what goes there


def element(name: str) -> re.Pattern[bytes]:
    """Its groups are the namespace's prefix, the attributes, and the content if it has any."""
    return re.compile(
        rb"(?s)<((?:[\w.-]+:)?)%b(?=[\s/>])([^>]*?)(?:/>|>(.*?)</\1%b>)"
        % (name.encode(), name.encode())
    )


def start_tag(name: str) -> re.Pattern[bytes]:
    return re.compile(rb"<((?:[\w.-]+:)?)%b(?=[\s/>])([^>]*?)(/?)>" % name.encode())


_DATA, _ROW, _CELL, _COLUMN = start_tag("sheetData"), element("row"), element("c"), start_tag("col")
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


class FoundCell(NamedTuple):
    row: int
    column: int
    match: re.Match[bytes]  # of `element`


def attribute(attributes: bytes, name: str) -> str | None:
    found = re.search(rb"""\s%b\s*=\s*["']([^"']*)""" % name.encode(), attributes)
    return found[1].decode() if found else None


def without(attributes: bytes, *names: str) -> bytes:
    return re.sub(rb"""\s(?:%b)\s*=\s*["'][^"']*["']""" % "|".join(names).encode(), b"", attributes)


def storable(text: str) -> str:
    """XML takes no control characters, and Excel reads _x0041_ as a letter's code."""
    return re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", _ILLEGAL.sub(" ", text))


def rows_of(xml: bytes) -> Iterator[tuple[int, re.Match[bytes]]]:
    data, number = _DATA.search(xml), 0
    if not data or data[3]:
        return
    # Beyond it, the anchors of buttons have rows of another kind.
    for row in _ROW.finditer(xml, data.end(), xml.rfind(b"</%bsheetData" % data[1])):
        number = int(float(attribute(row[2], "r") or number + 1))
        yield number, row


def cells_of(xml: bytes, number: int, row: re.Match[bytes]) -> Iterator[FoundCell]:
    column = 0
    for cell in _CELL.finditer(xml, *row.span(3)) if row[3] else ():
        letters = (attribute(cell[2], "r") or "").rstrip("0123456789")
        column = column_index_from_string(letters) if letters else column + 1
        yield FoundCell(number, column, cell)


def spliced(xml: bytes, splices: list[Splice]) -> bytes:
    pieces, done = [], 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        pieces += [xml[done:start], new]
        done = end
    return b"".join([*pieces, xml[done:]])


def styles_at(xml: bytes, places: set[CellPosition]) -> dict[CellPosition, int]:
    """Each cell's own style; for a cell that is not stored, its row's or its column's."""
    rows, head = {row for row, _ in places}, xml[: _data_tag(xml).start()]
    found = {}
    for tag in _COLUMN.finditer(head):
        first, last, style = (int(attribute(tag[2], key) or 0) for key in ("min", "max", "style"))
        found.update({place: style for place in places if first <= place[1] <= last})
    last_row, columns = max(rows, default=0), {column for _, column in places}
    for number, row in rows_of(xml):
        if number > last_row:
            break
        if number in rows:
            if attribute(row[2], "customFormat") in ("1", "true"):
                found.update({(number, c): int(attribute(row[2], "s") or 0) for c in columns})
            for cell in cells_of(xml, number, row):
                found[number, cell.column] = int(attribute(cell.match[2], "s") or 0)
    return {place: found.get(place, 0) for place in places}


def with_cells(
    xml: bytes, values: Mapping[CellPosition, object], styles: Mapping[CellPosition, int]
) -> bytes:
    data = _data_tag(xml)
    prefix = data[1]
    if data[3]:
        xml = spliced(xml, [(data.end() - 2, data.end(), b"></%bsheetData>" % prefix)])
    new: dict[int, dict[int, bytes]] = {}
    for place in sorted(values):
        new.setdefault(place[0], {})[place[1]] = _cell(prefix, place, values[place], styles[place])
    waiting, splices, end = sorted(new, reverse=True), [], _data_tag(xml).end()

    def add_rows_before(limit: float, position: int) -> None:
        while waiting and waiting[-1] < limit:
            cells = b"".join(new[waiting[-1]].values())
            row = b'<%brow r="%d">%b</%brow>' % (prefix, waiting.pop(), cells, prefix)
            splices.append((position, position, row))

    for number, row in rows_of(xml):
        add_rows_before(number, row.start())
        if not waiting:
            break
        if waiting[-1] == number:
            splices.append((*row.span(), _with_row_cells(xml, number, row, new[waiting.pop()])))
        end = row.end()
    add_rows_before(float("inf"), end)
    return _with_dimension(spliced(xml, splices), *map(max, zip(*values, strict=True)))


def _data_tag(xml: bytes) -> re.Match[bytes]:
    data = _DATA.search(xml)
    assert data is not None
    return data


def _with_row_cells(xml: bytes, number: int, row: re.Match[bytes], new: dict[int, bytes]) -> bytes:
    old = {cell.column: cell.match[0] for cell in cells_of(xml, number, row)}
    # The spans are only a hint, but must not be too narrow.
    attributes = row[2] if new.keys() <= old.keys() else without(row[2], "spans")
    cells = b"".join(cell for _, cell in sorted({**old, **new}.items()))
    return b"<%brow%b>%b</%brow>" % (row[1], attributes, cells, row[1])


def _cell(prefix: bytes, place: CellPosition, value: object, style: int) -> bytes:
    p, kind, content = prefix.decode(), "", ""
    if isinstance(value, Formula):
        kind = ' t="str"' if isinstance(value.value, str) else ""
        content = f"<{p}f>{escape(value.text[1:])}</{p}f>"
        if value.value is not None:
            content += f"<{p}v>{escape(str(value.value))}</{p}v>"
    elif isinstance(value, str):
        kind = ' t="inlineStr"'
        content = f'<{p}is><{p}t xml:space="preserve">{escape(storable(value))}</{p}t></{p}is>'
    elif value is not None:
        content = f"<{p}v>{value}</{p}v>"
    return f'<{p}c r="{address(*place)}" s="{style}"{kind}>{content}</{p}c>'.encode()


def _with_dimension(xml: bytes, row: int, column: int) -> bytes:
    """Some readers believe it, and would not see a cell beyond it."""
    tag = start_tag("dimension").search(xml, 0, _data_tag(xml).start())
    if not tag:
        return xml
    left, top, right, bottom = (n or 1 for n in range_boundaries(attribute(tag[2], "ref") or "A1"))
    if row <= bottom and column <= right:
        return xml
    area = f"{address(top, left)}:{address(max(row, bottom), max(column, right))}"
    return spliced(xml, [(*tag.span(2), f' ref="{area}"'.encode())])


def with_tab_selected(xml: bytes, selected: bool) -> bytes:
    def marked(view: re.Match[bytes]) -> bytes:
        if (attribute(view[2], "tabSelected") in ("1", "true")) == selected:
            return view[0]
        attributes = b' tabSelected="1"' * selected + without(view[2], "tabSelected")
        return b"<%bsheetView%b%b>" % (view[1], attributes, view[3])

    end = data.start() if (data := _DATA.search(xml)) else len(xml)
    return start_tag("sheetView").sub(marked, xml[:end]) + xml[end:]
