"""An open workbook as a Book."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from swabs_xl.domain.findings import Finding
from swabs_xl.workbook.books import ownership
from swabs_xl.workbook.books.book import Formula
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.books.live.blocks import blocks
from swabs_xl.workbook.books.live.cells import read_grid
from swabs_xl.workbook.books.live.helpers import Helpers
from swabs_xl.workbook.books.live.page_writing import as_typed, finish_sheet, write_cells
from swabs_xl.workbook.books.page import LINE_POINTS, Page

_DRAFT = "swabs-xl draft "


class ProtectedError(Exception):
    """Its message names what is protected."""


class LiveBook:
    losses: Sequence[Finding] = ()

    def __init__(self, book: Any) -> None:
        self._book, self._helpers = book, Helpers(book)
        self._grids: dict[str, Grid] = {}

    @property
    def titles(self) -> Sequence[str]:
        return [sheet.name for sheet in self._book.sheets]

    @property
    def outputs(self) -> Mapping[str, str]:
        return ownership.owned_titles(
            {k: n.refers_to for k, n in self._marks().items()}, self.titles
        )

    def _marks(self) -> dict[str, Any]:
        return {name.name: name for name in self._book.names if ownership.is_mark(name.name)}

    def title_for(self, page_name: str) -> str:
        return self.outputs.get(page_name) or ownership.free_title(page_name, self.titles)

    def is_hidden(self, title: str) -> bool:
        return not self._book.sheets[title].visible

    def grid(self, title: str) -> Grid:
        """As it stood when first read, so that edits made during a solve count as changes."""
        if title not in self._grids:
            self._grids[title] = read_grid(self._book.sheets[title], self._helpers)
        return self._grids[title]

    def require_unprotected(self, *other_titles: str) -> None:
        """The outputs and these sheets. Find out before a minute of solving, not after."""
        titles = "/".join([*self.outputs.values(), *other_titles])
        if protected := self._helpers.call("FirstProtected", titles):
            raise ProtectedError(protected)

    def write_status(self, title: str, row: int, column: int, value: object) -> None:
        cell = self._book.sheets[title].range((row, column))
        if isinstance(value, Formula):
            cell.formula = value.text
        else:
            cell.value = as_typed(value)

    def write_cells(self, title: str, values: Mapping[tuple[int, int], object]) -> None:
        grid, sheet = self.grid(title), self._book.sheets[title]
        places = [place for place in values if grid.merged_into.get(place, place) == place]
        # Across rows that a filter hides, Excel puts a block's values into the wrong cells.
        areas = [(*place, *place) for place in places if place[0] in grid.hidden_rows]
        areas += blocks(place for place in places if place[0] not in grid.hidden_rows)
        del self._grids[title]
        for top, left, bottom, right in areas:
            rows, columns = range(top, bottom + 1), range(left, right + 1)
            sheet.range((top, left)).value = [
                [as_typed(values[r, c]) for c in columns] for r in rows
            ]

    def add_column(self, title: str, header_row: int, column: int, header: str, like: int) -> None:
        sheet = self._book.sheets[title]
        if (header_row, like) not in self.grid(title).merged_into:
            sheet.range((header_row, like)).copy(sheet.range((header_row, column)))
        self.write_cells(title, {(header_row, column): header})

    def add_sheet(self, page: Page) -> str:
        title = ownership.free_title(page.name, self.titles)
        finish_sheet(self._new_sheet(title, page), page, self._helpers)
        return title

    @property
    def path(self) -> Path | None:
        """None if it was never saved, or is known only by a web address."""
        try:
            path = Path(self._book.fullname)
        except Exception:  # xlwings finds no folder for OneDrive or SharePoint
            return None
        return path if path.is_absolute() and path.parent.is_dir() else None

    def save_copy(self, path: Path) -> str | None:
        """Of the workbook as it stands, saved or not. Gives the reason if it fails."""
        answer = self._helpers.call("SaveCopy", str(path))
        if answer is None:
            return "this workbook's macro is too old"
        return (
            None if answer == "done" and path.is_file() else answer.replace("done", "no file came")
        )

    def show(self, title: str) -> None:
        self._book.sheets[title].visible = True
        try:
            self._book.sheets[title].activate()
        except Exception:  # xlwings gives up while another Excel is in front
            self._helpers.call("ShowSheet", title)

    def replace_outputs(self, pages: Sequence[Page], keep: Collection[str] = ()) -> None:
        """Every page is written to a draft first, so that a failure leaves the old sheets whole."""
        book, old = self._book, self.outputs
        with self._holding_still():
            self._delete_drafts()  # of a run that was killed
            try:
                drafts = [self._draft(number, page) for number, page in enumerate(pages)]
                titles = [
                    self._adopt(d, p, old.get(p.name)) for d, p in zip(drafts, pages, strict=True)
                ]
            finally:
                self._delete_drafts()
            for page_name in old.keys() - {page.name for page in pages} - set(keep):
                self._marks()[ownership.mark_for(page_name)].delete()
                book.sheets[old[page_name]].visible = True
                book.sheets[old[page_name]].delete()
            for title, page in zip(titles, pages, strict=True):
                finish_sheet(book.sheets[title], page, self._helpers)
        if titles:
            self.show(titles[0])

    def _draft(self, number: int, page: Page) -> str:
        self._new_sheet(f"{_DRAFT}{number}", page)
        return f"{_DRAFT}{number}"

    def _new_sheet(self, title: str, page: Page) -> Any:
        last = [sheet for sheet in self._book.sheets if sheet.visible][-1]
        sheet = self._book.sheets.add(title, after=last)
        write_cells(sheet, page, self._helpers)
        return sheet

    def _adopt(self, draft_title: str, page: Page, title: str | None) -> str:
        book, draft = self._book, self._book.sheets[draft_title]
        if title is None:
            draft.name = title = ownership.free_title(page.name, self.titles)
            mark = ownership.mark_for(page.name)
            if stale := self._marks().get(mark):
                stale.delete()
            book.names.add(mark, f"={ownership.mark_target(title)}")
            return title
        # Into the old sheet: deleting it would turn the user's references to it into #REF!.
        sheet = book.sheets[title]
        self._helpers.call("RemoveFilter", title)  # or the rows that it hides would stay
        used = sheet.used_range
        sheet.range((1, 1), (used.row + used.shape[0], 1)).row_height = LINE_POINTS
        sheet.clear()
        draft.range((1, 1), (len(page.rows), len(page.widths))).copy(sheet.range((1, 1)))
        for _ in range(len(sheet.pictures)):
            sheet.pictures[0].delete()
        self._grids.pop(title, None)
        return title

    def _delete_drafts(self) -> None:
        for title in self.titles:
            if title.startswith(_DRAFT):
                self._book.sheets[title].delete()

    @contextmanager
    def _holding_still(self) -> Iterator[None]:
        app = self._book.app
        before = {"calculation": app.calculation, "screen_updating": app.screen_updating}
        try:
            app.screen_updating, app.calculation = False, "manual"
            yield
        finally:
            for setting, value in before.items():
                with suppress(Exception):  # one that fails must not keep the other back
                    setattr(app, setting, value)
