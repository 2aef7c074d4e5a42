"""The table of texts that a spreadsheet program keeps beside the sheets."""

import re
from itertools import count

from swabs_xl.workbook.books.file.cell_editing import element
from swabs_xl.workbook.books.file.parts import Parts

_USE = re.compile(rb"""\st\s*=\s*["']s["'][^>]*>\s*<(?:[\w.-]+:)?v[^>]*>\s*(\d+)""")
_ENTRY = element("si")


def erase_unused_texts(parts: Parts, workbook: str) -> None:
    """Or what we cleared would stay in the file. Entries keep their numbers."""
    if not (table := parts.linked(workbook, "sharedStrings")):
        return
    sheets = (link.target for link in parts.links(workbook) if link.kind.endswith("sheet"))
    used = {int(number) for sheet in sheets for number in _USE.findall(parts.read_whole(sheet))}
    xml, numbers = parts.read_whole(table), count()

    def kept(entry: re.Match[bytes]) -> bytes:
        return entry[0] if next(numbers) in used else b"<%bsi><%bt/></%bsi>" % ((entry[1],) * 3)

    if (erased := _ENTRY.sub(kept, xml)) != xml:
        parts.write(table, erased)
