"""Keep a workbook within limits, before any of its XML is parsed."""

import io
import re
import zipfile
from collections.abc import Mapping
from itertools import islice

from openpyxl.utils import range_boundaries

from swabs_xl.disk.files import MOST_FILE_BYTES
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.books.grid import MOST_CELLS
from swabs_xl.workbook.books.ownership import mark_for

MOST_UNPACKED_BYTES = 400 * 2**20
MOST_KEPT_BYTES = 120 * 2**20  # without the formatting of far empty cells
_MOST_PARTS = 5000
_MOST_SHEETS = 200
_MOST_ELEMENTS = 4 * MOST_CELLS
_MOST_SPANNED_CELLS = 200_000
# Times the limits, so that what we add to a workbook cannot bar it. The results of the largest
# day have over a million cells.
_WITH_RESULTS, _CELLS_WITH_RESULTS = 1.25, 2.5
_EMPTY_KEPT = 50_000  # formatted but empty cells and rows, on each sheet
_BLOCK = 4 * 2**20
_REMEDY = "Copy the input sheets' values into a new workbook."

_EMPTY_CELL = rb"""<(?:\w{1,9}:)?c r="[^<>]*/>"""
_EMPTY_ROW = rb"""<(?:\w{1,9}:)?row r="[^<>]*(?:/>|>\s*</(?:\w{1,9}:)?row>)"""
_CELL = re.compile(rb"<(?:[\w.-]{1,99}:)?c[\s>/]")
_SPAN = re.compile(rb"""[<:](?:mergeCell|hyperlink|comment)\s[^<>]*?\bref\s*=\s*["']([^"'<]*)""")


class TooLargeError(Exception):
    pass


def unpack(archive: zipfile.ZipFile) -> dict[str, bytes]:
    """Every part, for reading: less formatting that runs on far below the data."""
    entries = archive.infolist()
    if len(entries) > _MOST_PARTS:
        raise TooLargeError(f"The workbook has over {grouped(_MOST_PARTS)} parts. {_REMEDY}")
    if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
        raise NotImplementedError  # zipfile cannot unpack the others a block at a time
    # zipfile reads no more than the size that is declared.
    if sum(entry.file_size for entry in entries) > MOST_UNPACKED_BYTES:
        raise _over(MOST_UNPACKED_BYTES)
    parts, kept = {}, 0
    for entry in entries:
        blocks, empty_seen = [], 0
        with archive.open(entry) as stream:
            while block := stream.read(_BLOCK):
                if "worksheets/" in entry.filename and entry.file_size > 2**20:
                    block, empty_seen = _trimmed(block, empty_seen)
                blocks.append(block)
                kept += len(block)
                if kept > MOST_KEPT_BYTES:
                    raise _over(MOST_KEPT_BYTES)
        parts[entry.filename] = b"".join(blocks)
    return parts


def _trimmed(block: bytes, empty_seen: int) -> tuple[bytes, int]:
    start = 0
    for empty in islice(
        re.finditer(_EMPTY_CELL + b"|" + _EMPTY_ROW, block), _EMPTY_KEPT - empty_seen
    ):
        start, empty_seen = empty.end(), empty_seen + 1
    if empty_seen < _EMPTY_KEPT:
        return block, empty_seen
    rest = block[start:]
    if not re.search(rb"[<:]c(?:>| (?!r=))", rest):  # such a cell is placed by those before it
        rest = re.sub(_EMPTY_ROW, b"", re.sub(_EMPTY_CELL, b"", rest))
    return block[:start] + rest, empty_seen


def _over(limit: int) -> TooLargeError:
    return TooLargeError(f"Unpacked, the workbook is over {limit // 2**20} MB. {_REMEDY}")


def require_modest(parts: Mapping[str, bytes]) -> None:
    xml = [_as_utf8(content) for content in parts.values() if b"<" in content[:100]]
    sheets_xml = [text for text in xml if b"sheetData" in text]  # other parts have a <c> too
    listing = parts.get("xl/workbook.xml", b"")
    is_ours = mark_for("").encode() in listing
    room, cell_room = (_WITH_RESULTS, _CELLS_WITH_RESULTS) if is_ours else (1, 1)
    most_spanned, most_sheets = int(room * _MOST_SPANNED_CELLS), int(room * _MOST_SHEETS)
    most_cells = int(cell_room * MOST_CELLS)
    cells = sum(sum(1 for _ in islice(_CELL.finditer(t), most_cells + 1)) for t in sheets_xml)
    elements = sum(text.count(b"<") - text.count(b"</") for text in xml)
    if cells > most_cells or elements > cell_room * _MOST_ELEMENTS:
        raise TooLargeError(
            f"The workbook has over {grouped(most_cells)} cells. If Distances is very long, delete "
            "its longest legs. If not, copy the input sheets' values into a new workbook."
        )
    if sum(_area(span[1]) for text in xml for span in _SPAN.finditer(text)) > most_spanned:
        raise TooLargeError(
            f"Merged or linked areas cover over {grouped(most_spanned)} cells. "
            "Unmerge whole rows and columns."
        )
    sheets = len(re.findall(rb"[<:]sheet\s", listing))
    if sheets > most_sheets:
        raise TooLargeError(f"The workbook has over {most_sheets} sheets. {_REMEDY}")
    if sheets > sum("sheets/" in part and "_rels" not in part for part in parts):
        raise TooLargeError(f"This workbook is damaged: some sheets are missing. {_REMEDY}")


def require_readable(copy: bytes) -> None:
    """What we write, we must be able to read."""
    try:
        if len(copy) > MOST_FILE_BYTES:
            raise TooLargeError(f"The file is over {MOST_FILE_BYTES // 2**20} MB. {_REMEDY}")
        with zipfile.ZipFile(io.BytesIO(copy)) as archive:
            require_modest(unpack(archive))
    except TooLargeError as error:
        message = f"The copy was not written, because it could not be read again. {error}"
        raise InputError(message) from error


def _as_utf8(content: bytes) -> bytes:
    return content.replace(b"\0", b"") if b"\0" in content[:4] else content


def _area(reference: bytes) -> int:
    try:
        left, top, right, bottom = range_boundaries(reference.decode())
    except ValueError:
        return 2 * _MOST_SPANNED_CELLS if b"&" in reference else 0
    return ((right or 16_384) - (left or 1) + 1) * ((bottom or 1_048_576) - (top or 1) + 1)
