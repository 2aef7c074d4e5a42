"""Add, fill and delete an open workbook's sheets, in few calls to Excel."""

import sys
from contextlib import suppress
from functools import cached_property
from typing import Any

from swabs_xl.workbook.books import ownership
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.live.helpers import Helpers
from swabs_xl.workbook.books.page import Page


class Sheets:
    def __init__(self, book: Any, helpers: Helpers) -> None:
        self._book, self._helpers = book, helpers

    def __getitem__(self, title: str) -> Any:
        return self._book.sheets[title]

    @cached_property
    def titles(self) -> list[str]:
        return [sheet.name for sheet in self._book.sheets]

    @cached_property
    def marks(self) -> dict[str, str]:
        pairs = (line.partition("=") for line in self._helpers.ask("ListNames").splitlines()[1:])
        return {name: target for name, _, target in pairs}

    @cached_property
    def users_names(self) -> list[str]:
        """What they refer to. A sheet's own names, such as its print area, go with it."""
        names = {name.name: name for name in self._book.names}
        return [names[n].refers_to for n in names if "!" not in n and not ownership.is_mark(n)]

    def look_again(self) -> None:
        for known in "titles", "marks":
            vars(self).pop(known, None)

    def add(self, title: str, after: str | None) -> None:
        """Excel misplaces a sheet that is added after a hidden one."""
        earlier = self.titles[: self.titles.index(after) + 1] if after else self.titles
        last = next(known for known in [*reversed(earlier), *self.titles] if self[known].visible)
        self.titles.insert(self.titles.index(last) + 1, title)
        try:
            # `Sheets.add` itself would first ask each sheet for its name.
            self._book.sheets.impl.add(None, self[last].impl, title)
        except Exception:
            self.look_again()
            raise

    def delete(self, title: str) -> None:
        sheet = self[title]
        sheet.visible = True
        sheet.delete()
        self.titles.remove(title)

    def rename_and_mark(self, title: str, new_title: str, mark: str) -> None:
        self.unmark(mark)
        self[title].name = self.titles[self.titles.index(title)] = new_title
        self.marks[mark] = ownership.mark_target(new_title)
        self._book.names.add(mark, f"={self.marks[mark]}")

    def unmark(self, mark: str) -> None:
        if self.marks.pop(mark, None):
            self._helpers.do("DeleteName", mark)

    def copy_over(self, source: str, target: str, page: Page) -> None:
        """Deleting the old sheet instead would turn the user's references to it into #REF!."""
        corner = len(page.rows), len(page.widths)
        self._helpers.run("RemoveFilter", target)  # or the rows that it hides would stay
        if page.name in ownership.SHARED_SHEETS:  # the helper would delete the user's pictures
            self[target].clear()
            self[source].range((1, 1), corner).copy(self[target].range((1, 1)))
        else:
            self._helpers.do("CopyOver", source, target, address(*corner))

    def protect(self, title: str) -> None:
        """Without a password. Rows and columns can still be resized."""
        if sys.platform == "darwin":
            self[title].api.protect_worksheet(
                drawing_objects=True, allow_formatting_columns=True, allow_formatting_rows=True
            )
        else:
            self[title].api.Protect(
                DrawingObjects=True, AllowFormattingColumns=True, AllowFormattingRows=True
            )

    def unprotect(self, title: str) -> None:
        """Given an empty password, Excel refuses instead of asking for the real one."""
        with suppress(Exception):  # the sheet is then found to be protected still
            if sys.platform == "darwin":
                self[title].api.unprotect(password="")
            else:
                self[title].api.Unprotect("")
