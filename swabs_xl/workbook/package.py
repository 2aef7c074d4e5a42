"""Open a workbook's bytes with openpyxl, or say why that cannot be done."""

import io
import warnings
import zipfile

import openpyxl
from openpyxl.workbook import Workbook

from swabs_xl.workbook.files import refusal

_SAVE_AGAIN = "Open it in Excel or LibreOffice, and use Save As to make an Excel Workbook (.xlsx)."


class Package:
    def __init__(self, data: bytes, name: str) -> None:
        self.data, self.name = data, name
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                self.parts = archive.namelist()
        except zipfile.BadZipFile as error:
            raise refusal(name, f"This file is not a workbook. {_SAVE_AGAIN}") from error

    @property
    def has_macros(self) -> bool:
        return "xl/vbaProject.bin" in self.parts

    def load(self, *, values: bool, macros: bool = False) -> Workbook:
        """With `values`, a formula gives its last calculated value."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                return openpyxl.load_workbook(
                    io.BytesIO(self.data), data_only=values, keep_vba=macros, rich_text=not values
                )
        except MemoryError:
            raise
        except Exception as error:  # openpyxl has no one exception for a damaged file
            raise refusal(self.name, f"This workbook is damaged. {_SAVE_AGAIN}") from error
