"""The macro's helpers, for what xlwings cannot do alike on Windows and macOS."""

from typing import Any

from swabs_xl.workbook.books.grid import in_reference


class Helpers:
    def __init__(self, book: Any) -> None:
        self._book = book

    def call(self, name: str, *arguments: object) -> str | None:
        """Its answer, or None if this workbook's macro has no such helper."""
        workbook = in_reference(self._book.name)
        try:
            return str(self._book.app.macro(f"{workbook}!{name}")(*arguments) or "") or None
        except Exception:  # each platform has its own
            return None
