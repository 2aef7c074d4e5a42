"""Give formulas their last calculated values back, which openpyxl drops when it saves.

Without them a solved copy could not be solved again, and previews would show empty cells.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Mapping
from xml.sax.saxutils import escape

from openpyxl.utils.datetime import to_excel

# A formula cell exactly as openpyxl writes it.
_FORMULA_CELL = re.compile(
    rb'<c r="([A-Z]+\d+)"([^>]*)>(<f[^>]*/>|<f[^>]*>[^<]*</f>)<v\s*(?:/>|></v>)</c>'
)

Cached = tuple[object, bool]  # the value, and whether it is an error code


def restore(
    saved: bytes, by_part: Mapping[str, Mapping[str, Cached]], epoch: datetime.datetime
) -> bytes:
    """`by_part` holds, for each sheet's path in the package, its values by cell address."""
    if not any(by_part.values()):
        return saved
    patched = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(saved)) as source,
        zipfile.ZipFile(patched, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            part = source.read(name)
            if by_part.get(name):
                part = _patch(part, by_part[name], epoch)
            target.writestr(name, part)
    return patched.getvalue()


def _patch(xml: bytes, values: Mapping[str, Cached], epoch: datetime.datetime) -> bytes:
    def with_value(cell: re.Match[bytes]) -> bytes:
        if cell[1].decode() not in values:
            return cell[0]
        value, is_error = values[cell[1].decode()]
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            value = to_excel(value, epoch)  # type: ignore[no-untyped-call]
        if isinstance(value, bool):
            kind, text = b"b", str(int(value))
        elif isinstance(value, str):
            kind, text = b"e" if is_error else b"str", escape(value)
        else:
            kind, text = b"n", repr(value)
        attributes = re.sub(rb' t="\w+"', b"", cell[2])
        return b'<c r="%b"%b t="%b">%b<v>%b</v></c>' % (
            cell[1],
            attributes,
            kind,
            cell[3],
            text.encode(),
        )

    return _FORMULA_CELL.sub(with_value, xml)
