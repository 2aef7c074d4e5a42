"""A workbook file as a Book."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager

from lxml import etree

from swabs_xl.domain.findings import Finding, InputError, refusal
from swabs_xl.workbook.books import ownership
from swabs_xl.workbook.books.file.cell_reading import CellReader, comments_on
from swabs_xl.workbook.books.file.dependents import Cell, Changes, outdated
from swabs_xl.workbook.books.file.excel_tables import tables_of
from swabs_xl.workbook.books.file.formulas import every_formula, formulas_in, spills_in
from swabs_xl.workbook.books.file.graft import Graft, SheetEdits
from swabs_xl.workbook.books.file.package import DAMAGED, open_package
from swabs_xl.workbook.books.file.sheet_list import SheetList
from swabs_xl.workbook.books.file.styles import Styles
from swabs_xl.workbook.books.grid import Grid, Mark, Unreadable, address, is_blank
from swabs_xl.workbook.books.page import Formula, Page
from swabs_xl.workbook.books.references import reads_sheet
from swabs_xl.workbook.books.tabs import ORDER, link_if_there

_OUTDATED = Unreadable(
    "holds a formula that may read a cell which was just changed, and only a spreadsheet can "
    "calculate it again. Make that change in Excel, and save the file; or type the value here."
)


class FileBook:
    """Changes are noted in memory; `to_bytes` gives the changed copy."""

    def __init__(self, data: bytes, name: str, *, macros: bool | None = None) -> None:
        """`macros` says whether the copy is a macro workbook. By default, it is if it has any."""
        self._name, self._parts = name, open_package(data, name)
        with self._refusing_damage():
            self._sheets = sheets = SheetList(self._parts)
            styles, strings = (
                self._parts.linked(sheets.part, k) for k in ("styles", "sharedStrings")
            )
            self._reader = CellReader(
                self._parts.read(strings) if strings else None,
                Styles(self._parts, styles).looks() if styles else [],
                sheets,
            )
        self.has_macro_code = bool(self._parts.linked(sheets.part, "vbaProject"))
        self.has_macros = self.has_macro_code if macros is None else macros
        self.ending = "xlsm" if self.has_macros else "xlsx"
        self._grids: dict[str, Grid] = {}
        self._forget_changes()

    def _forget_changes(self) -> None:
        self._formulas: dict[str, dict[tuple[int, int], str]] = {}
        self._amendments: dict[str, Page] = {}
        self._pages: dict[str, Page] = {}  # by title
        self._removed: set[str] = set()
        self._edits: dict[str, SheetEdits] = defaultdict(SheetEdits)
        self._changes = Changes()
        self._shown: str | None = None

    @property
    def losses(self) -> Sequence[Finding]:
        lost = (
            ["macros, so its buttons do nothing"]
            if self.has_macro_code and not self.has_macros
            else []
        )
        if self._parts.linked("", "origin"):
            lost.append("digital signature")
        return [Finding("warning", f"This copy lacks the original's {thing}.") for thing in lost]

    @property
    def titles(self) -> Sequence[str]:
        stored = [title for title, sheet in self._sheets.sheets.items() if sheet.has_cells]
        return [
            title for title in dict.fromkeys([*stored, *self._pages]) if title not in self._removed
        ]

    @property
    def all_titles(self) -> Sequence[str]:
        """As stored, with the sheets that hold only a chart."""
        return list(self._sheets.all_titles)

    @property
    def outputs(self) -> Mapping[str, str]:
        return ownership.owned_titles(self._sheets.names(), self.titles)

    def title_for(self, page_name: str) -> str:
        taken = {*self._sheets.all_titles, *self._pages} - self._removed
        return self.outputs.get(page_name) or ownership.free_title(page_name, taken)

    def is_hidden(self, title: str) -> bool:
        return (self._pages.get(title) or self._sheets.sheets[title]).hidden

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            with self._refusing_damage():
                xml = self._parts.read(self._sheets.sheets[title].part)
                self._grids[title] = self._reader.grid(title, xml)
        return self._grids[title]

    def formulas(self, title: str) -> Mapping[tuple[int, int], str]:
        if title in self._pages:
            return {place: text[1:] for place, text in self._pages[title].formulas.items()}
        if title not in self._formulas:
            self._formulas[title] = formulas_in(self._parts.read(self._sheets.sheets[title].part))
        return self._formulas[title]

    def comments(self, title: str) -> Mapping[tuple[int, int], str]:
        with self._refusing_damage():
            return comments_on(self._parts, self._sheets.sheets[title].part)

    def require_unprotected(self, *titles: str) -> None:
        """Protection only guards against typing."""

    def recalculate(self) -> None:
        for title, row, column in self._outdated_formulas():
            if title not in self.outputs.values():
                self.grid(title).rows.setdefault(row, {})[column] = _OUTDATED

    @property
    def has_sensitivity_label(self) -> bool:
        custom = self._parts.linked("", "custom-properties")
        is_in_properties = custom and b"MSIP_Label_" in self._parts.read(custom)
        return bool(is_in_properties or self._parts.linked("", "classificationlabels"))

    def write_status(self, title: str, row: int, column: int, value: object) -> None:
        self._write(title, row, column, value)
        self._changes.statuses.add((title, row, column))

    def write_cell(self, title: str, row: int, column: int, value: object) -> None:
        self._write(title, row, column, value)
        self._changes.inputs.add((title, row, column))

    def write_cells(self, title: str, values: Mapping[tuple[int, int], object]) -> None:
        for place, value in values.items():
            self.write_cell(title, *place, value)

    def _write(self, title: str, row: int, column: int, value: object) -> None:
        grid = self.grid(title)
        if grid.merged_into.get((row, column), (row, column)) != (row, column):
            return  # only an empty optional cell can be covered, and it keeps its default
        self._edits[title].values[row, column] = value
        self._formulas.get(title, {}).pop((row, column), None)
        cells = {
            **grid.rows.get(row, {}),
            column: value.value if isinstance(value, Formula) else value,
        }
        grid.rows[row] = {place: value for place, value in cells.items() if not is_blank(value)}
        if not grid.rows[row]:
            del grid.rows[row]
        if grid.marks.get((row, column)) is not Mark.STRUCK:  # that is the cell's own style
            grid.marks.pop((row, column), None)

    def add_column(self, title: str, header_row: int, column: int, header: str, like: int) -> None:
        self.write_cell(title, header_row, column, header)
        self._edits[title].new_headers[header_row, column] = header_row, like

    def lay_out(self, title: str, widths: Mapping[int, float], printed_columns: int = 0) -> None:
        """Widths are by column. A print area of the user's own stays."""
        self._edits[title].widths.update(widths)
        self._edits[title].printed_columns = printed_columns

    def add_sheet(self, page: Page) -> str:
        return self._put(page)

    def amend(self, title: str, page: Page) -> None:
        self.write_cells(title, page.cells())
        self._amendments[title] = page

    def replace_outputs(
        self,
        pages: Sequence[Page],
        keep: Collection[str] = (),
        before_change: Callable[[], None] | None = None,
    ) -> None:
        old = self.outputs
        gone = old.keys() - {page.name for page in pages} - set(keep)
        emptied = sorted(name for name in gone if self._is_needed(name, old))
        opens_on_first = bool(pages) and not pages[0].hidden
        pages = ownership.as_written(pages, emptied)
        for name in gone.difference(emptied):
            self._pages.pop(old[name], None)
            self._removed.add(old[name])
            self._sheets.define(ownership.mark_for(name), None)
        titles = [self._put(page) for page in pages]
        for page, title in zip(pages, titles, strict=True):
            self._sheets.define(ownership.mark_for(page.name), ownership.mark_target(title))
        self._changes.sheets.update(titles, self._removed)
        self._shown = titles[0] if opens_on_first else self._shown

    def _is_needed(self, name: str, outputs: Mapping[str, str]) -> bool:
        """By the user's formulas, names or charts, or for their pictures."""
        title, stored = outputs[name], self._sheets.sheets
        if title not in stored or stored[title].hidden:
            return False
        drawing = self._parts.linked(stored[title].part, "drawing")
        if name in ownership.SHARED_SHEETS and drawing and len(self._parts.tree(drawing)):
            return True
        ours = {outputs[other] for other in outputs if other not in ownership.SHARED_SHEETS}
        names = {k: text for k, text in self._sheets.names().items() if not ownership.is_mark(k)}
        texts = list(names.values())
        for other in stored.keys() - ours - self._removed - {title}:
            texts += self._sheets.names(other).values()
            texts += every_formula(self._parts, stored[other].part)
        return any(reads_sheet(text, title) for text in texts)

    def _put(self, page: Page) -> str:
        title = self.title_for(page.name)
        self._removed.discard(title)
        self._pages[title], self._grids[title] = page, page.grid(title)
        return title

    def show(self, title: str) -> None:
        self._shown = title

    def _outdated_formulas(self) -> set[Cell]:
        """The user's formulas whose last value may not hold after our changes."""
        formulas, tables, names = {}, [], self._sheets.names()
        links = set(map(link_if_there, ORDER))  # these never show anything else
        for title in set(self.titles) - self._pages.keys():
            part = self._sheets.sheets[title].part
            found = formulas_in(self._parts.read(part))
            formulas.update(
                {(title, *place): text for place, text in found.items() if f"={text}" not in links}
            )
            tables += tables_of(self._parts, title, part)
            for name, target in self._sheets.names(title).items():
                names[name] = f"{names.get(name, '')},{target}"
        overwritten = self._changes.inputs | self._changes.statuses
        return outdated(formulas, names, tables, self._changes) - overwritten

    def to_bytes(self) -> bytes:
        """The copy as it stands. More changes may follow."""
        self._require_no_spill_overwritten()
        for title, row, column in self._outdated_formulas():
            self._edits[title].outdated.add((row, column))
        graft, outputs = Graft(self._parts, self._sheets), self.outputs
        for title in self._removed & self._sheets.sheets.keys():
            graft.remove(title)
        graft.put(self._pages, outputs)
        for title, page in self._amendments.items():
            self._edits[title].styles.update(graft.lay_over(title, page))
        for title, edits in self._edits.items():
            graft.edit(title, edits)
        if self._shown:
            graft.open_on(self._shown)
        self._forget_changes()
        return graft.finished(macros=self.has_macros)

    def _require_no_spill_overwritten(self) -> None:
        """The formula would put its own value back."""
        for title in {title for title, _, _ in self._changes.inputs} - self._pages.keys():
            written = self._edits[title].values
            spills = spills_in(self._parts.read(self._sheets.sheets[title].part))
            for place, source in spills.items():
                if place in written and source not in written:
                    message = (
                        f"This cell must be changed, but the formula in {address(*source)} fills "
                        "it. Copy that formula's cells, and paste them back as values."
                    )
                    raise InputError([Finding("error", message, title, address(*place))])

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        try:
            yield
        except (etree.XMLSyntaxError, LookupError, ValueError, TypeError) as error:
            raise refusal(self._name, DAMAGED) from error
