"""The macro's helpers, for what xlwings cannot do alike on Windows and macOS, or only slowly."""

from contextlib import suppress
from typing import Any

from swabs_xl.workbook.books.grid import in_reference


class HelperError(Exception):
    """Its message is the helper's name."""


class Helpers:
    def __init__(self, book: Any) -> None:
        self._app, self._workbook = book.app, in_reference(book.name)

    def ask(self, name: str, *arguments: object) -> str:
        try:
            answer = self._app.macro(f"{self._workbook}!{name}")(*arguments)
        except Exception as error:  # each platform has its own
            raise HelperError(name) from error
        if not isinstance(answer, str):  # macOS gives "missing value" for a failure
            raise HelperError(name)
        return answer

    def do(self, name: str, *arguments: object) -> None:
        if self.ask(name, *arguments) != "done":
            raise HelperError(name)

    def run(self, name: str, *arguments: object) -> None:
        """For one that gives no answer."""
        self._app.macro(f"{self._workbook}!{name}")(*arguments)

    def polish(self, name: str, *arguments: object) -> None:
        """For links, tabs and print settings, which are not worth the plan."""
        with suppress(Exception):
            self.run(name, *arguments)
