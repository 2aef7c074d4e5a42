"""What a back end offers: a file through openpyxl, or an open workbook through xlwings."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Protocol

from swabs_xl.domain.findings import Finding
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.books.page import Page


class Book(Protocol):
    @property
    def titles(self) -> Sequence[str]: ...

    @property
    def outputs(self) -> Mapping[str, str]:
        """The title of each output sheet, by its page's name."""

    @property
    def losses(self) -> Sequence[Finding]:
        """What the workbook holds that its changed copy will lack."""

    def title_for(self, page_name: str) -> str:
        """The title that the page has, or will get."""

    def is_hidden(self, title: str) -> bool: ...

    def grid(self, title: str) -> Grid: ...

    def formulas(self, title: str) -> Mapping[tuple[int, int], str]:
        """By row and column, without their equals signs."""

    def comments(self, title: str) -> Mapping[tuple[int, int], str]:
        """Notes and threaded comments, by row and column."""

    def require_unprotected(self, *titles: str) -> None:
        """Refuses, if these sheets cannot be written to."""

    def recalculate(self) -> None:
        """So that no formula is read with the value that it had before cells were written."""

    def write_status(self, title: str, row: int, column: int, value: object) -> None:
        """A line of ours, on which no figure depends."""

    def write_cells(self, title: str, values: Mapping[tuple[int, int], object]) -> None:
        """Into the user's own sheet, by row and column. None empties a cell."""

    def add_column(self, title: str, header_row: int, column: int, header: str, like: int) -> None:
        """Its header is made to look like that of the column `like`."""

    def add_sheet(self, page: Page) -> str:
        """An input sheet, which is the user's from now on. Gives its title."""

    def amend(self, title: str, page: Page) -> None:
        """Lay a page over a sheet that the user also writes in. Its picture replaces our last one.
        A cell that is None and a width of 0 stay as they are, and "" empties a cell."""

    def show(self, title: str) -> None: ...

    def replace_outputs(
        self,
        pages: Sequence[Page],
        keep: Collection[str] = (),
        before_change: Callable[[], None] | None = None,
    ) -> None:
        """Write these pages, remove other output sheets unless kept, and open on the first page.

        One that the user's formulas read, or that has their pictures, is only emptied.
        If a failure can leave old and new sheets mixed, `before_change` is called before it can.
        """
