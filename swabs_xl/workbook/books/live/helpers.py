"""The macro's helpers, for what xlwings cannot do alike on Windows and macOS, or only slowly."""

from typing import Any

from swabs_xl.workbook.books.grid import in_reference


class Helpers:
    def __init__(self, book: Any) -> None:
        self._app, self._workbook = book.app, in_reference(book.name)

    def call(self, name: str, *arguments: object) -> str | None:
        """Its answer, or None if it failed or this workbook's macro has no such helper."""
        try:
            answer = self._app.macro(f"{self._workbook}!{name}")(*arguments)
        except Exception:  # each platform has its own
            return None
        return answer if isinstance(answer, str) and answer else None  # macOS: "missing value"
