"""Open a workbook's bytes with openpyxl, or say why that cannot be done."""

import io
import re
import warnings
import zipfile
import zlib
from functools import cached_property

import openpyxl
from openpyxl.workbook import Workbook

from swabs_xl.domain.findings import InputError, refusal
from swabs_xl.workbook.books.file import size_limits

_SAVE_AGAIN = "Open it in Excel or LibreOffice, and use Save As to make an Excel Workbook (.xlsx)."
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


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        self.parts = self._unpack(data)
        self._require_excel_workbook()
        try:
            size_limits.require_modest(self.parts)
        except size_limits.TooLargeError as error:
            raise refusal(name, str(error)) from error
        # Packed again from what was checked, so openpyxl sees nothing else.
        self._checked = io.BytesIO()
        with zipfile.ZipFile(self._checked, "w") as archive:
            for part, content in self.parts.items():
                archive.writestr(part, content)

    @property
    def has_macros(self) -> bool:
        return "xl/vbaProject.bin" in self.parts

    @cached_property
    def has_placeholder_values(self) -> bool:
        """Programs such as XlsxWriter store 0 for each formula, and ask Excel to calculate."""
        calculation = re.search(rb"<calcPr[^>]*>", self.parts.get("xl/workbook.xml", b""))
        marks = (b'calcId="124519"', b'fullCalcOnLoad="1"')
        return calculation is not None and all(mark in calculation[0] for mark in marks)

    def load(self, *, values: bool, macros: bool = False) -> Workbook:
        """With `values`, a formula gives its last calculated value."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return openpyxl.load_workbook(
                    self._checked, data_only=values, keep_vba=macros, rich_text=not values
                )
        except MemoryError:
            raise
        except Exception as error:  # openpyxl has no one exception for a damaged file
            raise refusal(self.name, f"This workbook is damaged. {_SAVE_AGAIN}") from error

    def _unpack(self, data: bytes) -> dict[str, bytes]:
        if not data.startswith(_ZIP):
            raise refusal(self.name, _why_not_a_package(data))
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if any(entry.flag_bits & 1 for entry in archive.infolist()):
                    raise refusal(self.name, _PASSWORD)
                return size_limits.unpack(archive)
        except InputError:
            raise
        except size_limits.TooLargeError as error:
            raise refusal(self.name, str(error)) from error
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError) as error:
            message = "This file is cut short or damaged. Save, download or send it again."
            raise refusal(self.name, message) from error

    def _require_excel_workbook(self) -> None:
        parts = self.parts
        if b"opendocument.spreadsheet" in parts.get("mimetype", b""):
            kind = "an OpenDocument spreadsheet (.ods)"
        elif "xl/workbook.bin" in parts:
            kind = "a binary workbook (.xlsb)"
        elif b"purl.oclc.org/ooxml/spreadsheetml" in parts.get("xl/workbook.xml", b""):
            kind = "a Strict Open XML spreadsheet"
        elif not re.search(rb"spreadsheetml|ms-excel", parts.get("[Content_Types].xml", b"")):
            raise refusal(
                self.name, "This file is not a workbook. Use the filled template (.xlsx)."
            )
        elif any(b"<!ENTITY" in parts[part] for part in parts if part.endswith((".xml", ".rels"))):
            kind = "a workbook with XML entities"
        else:
            return
        raise refusal(self.name, f"This is {kind}, which cannot be read. {_SAVE_AGAIN}")


def _why_not_a_package(data: bytes) -> str:
    if not data:
        return "This file is empty. Save, download or send it again."
    if data.startswith(_OLD_OFFICE) and _has_stream(data, "EncryptedPackage"):
        return _PASSWORD
    if data.startswith(_OLD_OFFICE) and _has_stream(data, "Workbook"):
        return f"This is an Excel 97-2003 workbook (.xls), which cannot be read. {_SAVE_AGAIN}"
    return f"This file is not a workbook. {_SAVE_AGAIN}"


def _has_stream(data: bytes, name: str) -> bool:
    return f"{name}\0".encode("utf-16-le") in data
