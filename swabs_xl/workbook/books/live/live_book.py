"""An open workbook as a Book."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from swabs_xl.domain.findings import Finding
from swabs_xl.workbook.books import ownership
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.books.live.blocks import blocks
from swabs_xl.workbook.books.live.cells import read_formulas, read_grid
from swabs_xl.workbook.books.live.helpers import HelperError, Helpers
from swabs_xl.workbook.books.live.page_writing import PageWriter, write_block
from swabs_xl.workbook.books.live.sheets import Sheets
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.books.references import reads_sheet
from swabs_xl.workbook.books.tabs import title_before

_DRAFT = "swabs-xl draft "


class ProtectedError(Exception):
    """Its message names what is protected."""


class LiveBook:
    losses: Sequence[Finding] = ()

    def __init__(self, book: Any) -> None:
        self._book, self._helpers = book, Helpers(book)
        self.name: str = book.name
        self._sheets = Sheets(book, self._helpers)
        self._grids: dict[str, Grid] = {}
        self._formulas: dict[str, dict[tuple[int, int], str]] = {}

    @property
    def has_older_macro(self) -> bool:
        """It lacks the newest helper that answers. Given no links, that one does nothing."""
        try:
            self._helpers.do("AddLinks", self.titles[0], "")
        except HelperError:
            return True
        return False

    @property
    def titles(self) -> Sequence[str]:
        return self._sheets.titles

    @property
    def outputs(self) -> Mapping[str, str]:
        return ownership.owned_titles(self._sheets.marks, self.titles)

    def title_for(self, page_name: str) -> str:
        return self.outputs.get(page_name) or ownership.free_title(page_name, self.titles)

    def is_hidden(self, title: str) -> bool:
        return not self._sheets[title].visible

    def grid(self, title: str) -> Grid:
        """As it stood when first read, so that edits made during a solve count as changes."""
        if title not in self._grids:
            self._grids[title] = read_grid(self._sheets[title], title, self._helpers)
        return self._grids[title]

    def formulas(self, title: str) -> Mapping[tuple[int, int], str]:
        if title not in self._formulas:
            found = read_formulas(self._sheets[title], title, self._helpers)
            self._formulas[title] = {
                place: text
                for place, text in found.items()
                if self.grid(title).at(*place) != f"={text}"
            }
        return self._formulas[title]

    def comments(self, title: str) -> Mapping[tuple[int, int], str]:
        sheet = self._sheets[title]
        texts = [(note.location, note.text) for note in sheet.notes]
        with suppress(Exception):  # only Microsoft 365 on Windows hands over threads
            for thread in sheet.comments:
                replies = [reply.text for reply in thread.replies]
                texts.append((thread.location, " ".join([thread.text, *replies])))
        return {(cell.row, cell.column): text for cell, text in texts}

    def require_unprotected(self, *titles: str) -> None:
        """Also of the workbook, to which sheets must be added."""
        if protected := self._helpers.ask("FirstProtected", "/".join(titles)):
            raise ProtectedError(protected)

    def recalculate(self) -> None:
        self._book.app.calculate()
        self._grids.clear()

    def write_status(self, title: str, row: int, column: int, value: object) -> None:
        write_block(self._sheets[title], row, column, [[value]])

    def write_cells(self, title: str, values: Mapping[tuple[int, int], object]) -> None:
        grid, sheet = self.grid(title), self._sheets[title]
        places = [place for place in values if grid.merged_into.get(place, place) == place]
        # Under a filter, Excel skips hidden rows and columns, and fills the wrong cells of a block.
        areas = [(*place, *place) for place in places if place[0] in grid.hidden_rows]
        for column in sorted({column for _, column in places}):
            areas += blocks(p for p in places if p[1] == column and p[0] not in grid.hidden_rows)
        del self._grids[title]
        self._formulas.pop(title, None)
        for top, column, bottom, _ in areas:
            write_block(sheet, top, column, [[values[r, column]] for r in range(top, bottom + 1)])

    def add_column(self, title: str, header_row: int, column: int, header: str, like: int) -> None:
        sheet = self._sheets[title]
        if (header_row, like) not in self.grid(title).merged_into:
            sheet.range((header_row, like)).copy(sheet.range((header_row, column)))
        self.write_cells(title, {(header_row, column): header})

    def add_sheet(self, page: Page) -> str:
        title = ownership.free_title(page.name, self.titles)
        self._add_filled(title, page, self.outputs).finish(page)
        return title

    def amend(self, title: str, page: Page) -> None:
        with self._holding_still():
            PageWriter(self._sheets[title], title, self._helpers).lay_over(page)
            self.write_cells(title, page.cells())

    @property
    def path(self) -> Path | None:
        """None if it was never saved, or is known only by a web address."""
        try:
            path = Path(self._book.fullname)
        except Exception:  # xlwings finds no folder for OneDrive or SharePoint
            return None
        return path if path.is_absolute() and path.parent.is_dir() else None

    def save(self) -> None:
        self._book.save()

    def save_copy(self, path: Path) -> str | None:
        """Of the workbook as it stands, saved or not. Gives the reason if it fails."""
        answer = self._helpers.ask("SaveCopy", str(path))
        if answer != "done":
            return answer
        return None if path.is_file() else "no file came"

    def show(self, title: str) -> None:
        self._sheets[title].visible = True
        try:
            self._sheets[title].activate()
        except Exception:  # xlwings gives up while another Excel is in front
            self._helpers.polish("ShowSheet", title)

    def replace_outputs(
        self,
        pages: Sequence[Page],
        keep: Collection[str] = (),
        before_change: Callable[[], None] | None = None,
    ) -> None:
        """Every page goes to a draft first, so that most failures leave the old ones whole."""
        self._sheets.look_again()  # a solve is time enough to rename a sheet
        old = self.outputs
        gone = old.keys() - {page.name for page in pages} - set(keep)
        emptied = sorted(name for name in gone if self._is_needed(name, old))
        opens_on_first = bool(pages) and not pages[0].hidden
        pages = ownership.as_written(pages, emptied)
        drafts = {f"{_DRAFT}{k}": page for k, page in enumerate(pages)}
        rewritten = [old[page.name] for page in pages if page.name in old]
        with self._holding_still():
            self._delete_drafts()  # of a run that was killed
            try:
                places = {page.name: draft for draft, page in drafts.items()} | dict(old)
                for draft, page in drafts.items():
                    self._add_filled(draft, page, places)
                for title in rewritten:
                    self._sheets.unprotect(title)
                self.require_unprotected(*rewritten)
                if before_change:
                    before_change()
                titles = [self._adopt(d, page, old.get(page.name)) for d, page in drafts.items()]
            finally:
                self._delete_drafts()
            for page_name in sorted(gone.difference(emptied)):
                self._sheets.unmark(ownership.mark_for(page_name))
                self._sheets.delete(old[page_name])
            for title, page in zip(titles, pages, strict=True):
                PageWriter(self._sheets[title], title, self._helpers).finish(page)
                if page.is_protected:
                    self._sheets.protect(title)
        if opens_on_first:
            self.show(titles[0])

    def _is_needed(self, name: str, outputs: Mapping[str, str]) -> bool:
        """By the user's formulas or names, or for their pictures."""
        title = outputs[name]
        if self.is_hidden(title):
            return False
        if name in ownership.SHARED_SHEETS and len(self._sheets[title].pictures):
            return True
        ours = {outputs[other] for other in outputs if other not in ownership.SHARED_SHEETS}
        theirs = set(self.titles) - ours - {title}
        texts = [text for other in theirs for text in self.formulas(other).values()]
        return any(reads_sheet(text, title) for text in [*texts, *self._sheets.users_names])

    def _add_filled(self, title: str, page: Page, outputs: Mapping[str, str]) -> PageWriter:
        self._sheets.add(title, title_before(page.name, self.titles, outputs))
        writer = PageWriter(self._sheets[title], title, self._helpers)
        writer.fill(page)
        return writer

    def _adopt(self, draft: str, page: Page, title: str | None) -> str:
        if title is None:
            title = ownership.free_title(page.name, self.titles)
            self._sheets.rename_and_mark(draft, title, ownership.mark_for(page.name))
        else:
            self._sheets.copy_over(draft, title, page)
        self._grids.pop(title, None)
        self._formulas.pop(title, None)
        return title

    def _delete_drafts(self) -> None:
        for title in [title for title in self.titles if title.startswith(_DRAFT)]:
            self._sheets.delete(title)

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
