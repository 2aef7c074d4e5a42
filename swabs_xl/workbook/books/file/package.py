"""Unpack a workbook's bytes, or say why that cannot be done."""

import io
import re
import zipfile
import zlib

from swabs_xl.domain.findings import InputError, refusal
from swabs_xl.workbook.books.file import size_limits
from swabs_xl.workbook.books.file.parts import Parts

_SAVE_AGAIN = "Open it in Excel or LibreOffice, and use Save As to make an Excel Workbook (.xlsx)."
DAMAGED = f"This workbook is damaged. {_SAVE_AGAIN}"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_PASSWORD = (
    "This file is protected by a password. In Excel, choose File, Info, Protect Workbook, "
    "Encrypt with Password, empty the box, and save it."
)


def looks_like_workbook(data: bytes) -> bool:
    """Of any kind, whole or not, so that its sender at least hears what is wrong with it."""
    if data.startswith(_OLD_OFFICE):
        return any(_has_stream(data, name) for name in ("Workbook", "EncryptedPackage"))
    marks = (b"xl/workbook.", b"xl/worksheets/", b"opendocument.spreadsheet")
    return data.startswith(_ZIP) and any(mark in data for mark in marks)


def is_excel_97(data: bytes) -> bool:
    return data.startswith(_OLD_OFFICE) and _has_stream(data, "Workbook")


def open_package(data: bytes, name: str) -> Parts:
    parts = _unpack(data, name)
    _require_excel_workbook(parts, name)
    try:
        size_limits.require_modest(parts)
    except size_limits.TooLargeError as error:
        raise refusal(name, str(error)) from error
    return Parts(data, parts)


def _unpack(data: bytes, name: str) -> dict[str, bytes]:
    if not data.startswith(_ZIP):
        raise refusal(name, _why_not_a_package(data, name))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if any(entry.flag_bits & 1 for entry in archive.infolist()):
                raise refusal(name, _PASSWORD)
            return size_limits.unpack(archive)
    except InputError:
        raise
    except size_limits.TooLargeError as error:
        raise refusal(name, str(error)) from error
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
        message = "This file is cut short or damaged. Save, download or send it again."
        raise refusal(name, message) from error


def _require_excel_workbook(parts: dict[str, bytes], name: str) -> None:
    if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
        kind = "an OpenDocument spreadsheet (.ods)"
    elif "xl/workbook.bin" in parts:
        kind = "a binary workbook (.xlsb)"
    elif b"purl.oclc.org/ooxml/spreadsheetml" in parts.get("xl/workbook.xml", b""):
        kind = "a Strict Open XML spreadsheet"
    elif not re.search(rb"spreadsheetml|ms-excel", parts.get("[Content_Types].xml", b"")):
        raise refusal(name, "This file is not a workbook. Use the filled template (.xlsx).")
    elif any(b"<!ENTITY" in parts[part] for part in parts if part.endswith((".xml", ".rels"))):
        kind = "a workbook with XML entities"
    else:
        return
    raise refusal(name, f"This is {kind}, which cannot be read. {_SAVE_AGAIN}")


def _why_not_a_package(data: bytes, name: str) -> str:
    if not data:
        return "This file is empty. Save, download or send it again."
    if data.startswith(_OLD_OFFICE) and "DRMEncrypted".encode("utf-16-le") in data:
        return (
            "This file is encrypted by a sensitivity label. In Excel, choose a label that does not "
            "encrypt, under Sensitivity, and save it. Or use the workbook's buttons."
        )
    if data.startswith(_OLD_OFFICE) and _has_stream(data, "EncryptedPackage"):
        return _PASSWORD
    if is_excel_97(data):
        # Excel refuses to open it under the ending of a newer format.
        is_misnamed = name.lower().endswith((".xlsx", ".xlsm"))
        rename = "Rename it to end in .xls. " if is_misnamed else ""
        kind = "an Excel 97-2003 workbook (.xls)"
        return f"This is {kind}, which cannot be read. {rename}{_SAVE_AGAIN}"
    return f"This file is not a workbook. {_SAVE_AGAIN}"


def _has_stream(data: bytes, name: str) -> bool:
    return f"{name}\0".encode("utf-16-le") in data
