"""Put our changes into the user's file. Every part that they do not concern stays as it is."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

from openpyxl.styles.numbers import is_date_format
from openpyxl.utils.datetime import to_excel

from swabs_xl.workbook.books.file.amending import replace_pictures, with_drawing, with_widths
from swabs_xl.workbook.books.file.cell_editing import (
    attribute,
    start_tag,
    styles_at,
    with_cells,
    with_tab_selected,
)
from swabs_xl.workbook.books.file.excel_tables import (
    grow_table,
    tables_of,
    with_new_rows_taken_in,
    with_wider_filter,
)
from swabs_xl.workbook.books.file.formulas import formulas_in, without_values
from swabs_xl.workbook.books.file.page_writing import drawn
from swabs_xl.workbook.books.file.parts import Parts
from swabs_xl.workbook.books.file.shared_strings import erase_unused_texts
from swabs_xl.workbook.books.file.sheet_list import SheetList
from swabs_xl.workbook.books.file.size_limits import require_readable
from swabs_xl.workbook.books.file.styles import Styles
from swabs_xl.workbook.books.grid import CellPosition, column_letters, in_reference, shows_plainly
from swabs_xl.workbook.books.ownership import SHARED_SHEETS
from swabs_xl.workbook.books.page import Formula, Page
from swabs_xl.workbook.books.tabs import title_before

_WITH_MACROS = "application/vnd.ms-excel.sheet.macroEnabled.main+xml"
_WITHOUT_MACROS = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_to_serial: Callable[[datetime.date, datetime.datetime], float] = to_excel
_PRINT_AREA = "_xlnm.Print_Area"
_STYLED_CELL = re.compile(rb'(<c r="\w+" s=")(\d+)')  # as openpyxl writes it


@dataclass
class SheetEdits:
    values: dict[CellPosition, object] = field(default_factory=dict)
    # Each new header has the cell that it is to look like.
    new_headers: dict[CellPosition, CellPosition] = field(default_factory=dict)
    outdated: set[CellPosition] = field(default_factory=set)  # formulas that lose their value
    styles: dict[CellPosition, int] = field(default_factory=dict)  # in place of the cells' own
    widths: dict[int, float] = field(default_factory=dict)
    printed_columns: int = 0  # if not all


class Graft:
    def __init__(self, parts: Parts, sheets: SheetList) -> None:
        self._parts, self._sheets = parts, sheets
        if not parts.linked(sheets.part, "styles"):
            blank = _opened(drawn({}, sheets.epoch))
            styles = self._copied(blank, str(blank.linked(SheetList(blank).part, "styles")))
            parts.link(sheets.part, "styles", styles)
        self._styles = _styles_of(parts, sheets)

    def remove(self, title: str) -> None:
        self._note_lost_formulas(formulas_in(self._xml(title)))
        self._sheets.remove(title)

    def put(self, pages: Mapping[str, Page], outputs: Mapping[str, str]) -> None:
        """By title, each in place of any sheet that has it. `outputs` are titles by name."""
        source = _opened(drawn(pages, self._sheets.epoch))
        theirs = SheetList(source)
        numbers = self._styles.adopt_all(_styles_of(source, theirs))
        for title, page in pages.items():
            part = theirs.sheets[title].part
            xml = _STYLED_CELL.sub(
                lambda c: b"%b%d" % (c[1], numbers[int(c[2])]), source.read(part)
            )
            if formulas := {
                (r, c): Formula(f, page.rows[r - 1][c - 1]) for (r, c), f in page.formulas.items()
            }:
                xml = with_cells(xml, formulas, styles_at(xml, set(formulas)))
            if any(formula.value is None for formula in formulas.values()):
                self._sheets.calculate_on_opening()
            source.write(part, xml)
            new = self._copied(source, part)
            if title in self._sheets.sheets:
                self._inherit(title, new, keeps_drawing=page.name in SHARED_SHEETS)
            after = title_before(page.name, self._sheets.all_titles, outputs)
            self._sheets.put(title, new, hidden=page.hidden, after=after)
            for name, target in theirs.names(title).items():
                self._sheets.define(name, target, title)

    def _inherit(self, title: str, new: str, *, keeps_drawing: bool) -> None:
        """Gives the new part what must outlast the old one."""
        old, xml = self._sheets.sheets[title].part, self._parts.read(new)
        self._note_lost_formulas(formulas_in(self._xml(title)))
        drawing = self._parts.linked(old, "drawing")
        if keeps_drawing and drawing and not self._parts.linked(new, "drawing"):
            xml = with_drawing(xml, self._parts.link(new, "drawing", drawing))
        self._parts.write(new, _with_code_name_of(self._xml(title), xml))

    def lay_over(self, title: str, page: Page) -> dict[CellPosition, int]:
        """All of an amendment but its values. Gives the styles that those are to have."""
        source = _opened(drawn({title: page}, self._sheets.epoch))
        theirs, part = SheetList(source), self._sheets.sheets[title].part
        numbers = self._styles.adopt_all(_styles_of(source, theirs))
        drawn_part = theirs.sheets[title].part
        xml = with_widths(self._parts.read_whole(part), page.widths)
        new, old = source.linked(drawn_part, "drawing"), self._parts.linked(part, "drawing")
        if new and old:
            pictures = {link.key: self._copied(source, link.target) for link in source.links(new)}
            replace_pictures(self._parts, old, source.tree(new), pictures)
        elif new:
            xml = with_drawing(xml, self._parts.link(part, "drawing", self._copied(source, new)))
        self._parts.write(part, xml)
        self._sheets.define(_PRINT_AREA, theirs.names(title).get(_PRINT_AREA), title)
        styles = styles_at(source.read(drawn_part), set(page.looks()) & set(page.cells()))
        return {place: numbers[number] for place, number in styles.items()}

    def edit(self, title: str, edits: SheetEdits) -> None:
        part, values = self._sheets.sheets[title].part, edits.values
        xml = without_values(self._parts.read_whole(part), edits.outdated, values)
        if edits.outdated:
            self._sheets.calculate_on_opening()
        if values:
            self._note_lost_formulas(formulas_in(xml).keys() & values.keys())
            xml = with_new_rows_taken_in(self._parts, title, part, xml, values)
            stored = {place: self._stored(value) for place, value in values.items()}
            if any(isinstance(v, Formula) and v.value is None for v in values.values()):
                self._sheets.calculate_on_opening()
            xml = with_cells(xml, stored, self._styles_for(xml, edits) | edits.styles)
        for place in edits.new_headers:
            xml = with_wider_filter(xml, *place)
            for table in tables_of(self._parts, title, part):
                grow_table(self._parts, table, *place, str(values[place]))
        if widths := edits.widths:
            xml = with_widths(xml, [widths.get(k, 0) for k in range(1, max(widths) + 1)])
        if edits.printed_columns and _PRINT_AREA not in self._sheets.names(title):
            area = f"{in_reference(title)}!$A$1:${column_letters(edits.printed_columns)}$1048576"
            self._sheets.define(_PRINT_AREA, area, title)
        self._parts.write(part, xml)

    def open_on(self, shown: str) -> None:
        self._sheets.open_on(shown)
        for title, sheet in self._sheets.sheets.items():
            if with_tab_selected(self._xml(title), title == shown) != self._xml(title):
                whole = self._parts.read_whole(sheet.part)
                self._parts.write(sheet.part, with_tab_selected(whole, title == shown))

    def finished(self, *, macros: bool) -> bytes:
        main = self._sheets.part
        self._parts.set_content_type(main, _WITH_MACROS if macros else _WITHOUT_MACROS)
        self._drop("", "origin")  # signatures, which no changed file can keep
        if not macros:
            self._drop(main, "vbaProject")
        erase_unused_texts(self._parts, main)
        copy = self._parts.to_bytes()
        require_readable(copy)
        return copy

    def _xml(self, title: str) -> bytes:
        return self._parts.read(self._sheets.sheets[title].part)

    def _stored(self, value: object) -> object:
        return _to_serial(value, self._sheets.epoch) if isinstance(value, datetime.date) else value

    def _styles_for(self, xml: bytes, edits: SheetEdits) -> dict[CellPosition, int]:
        found = styles_at(xml, {*edits.values, *edits.new_headers.values()})
        styles = {place: found[edits.new_headers.get(place, place)] for place in edits.values}
        # Such a format would make a number read back as something else.
        unfit = {
            number
            for number, (code, _) in enumerate(self._styles.looks())
            if is_date_format(code) or not shows_plainly(code)
        }
        for place, value in edits.values.items():
            if styles[place] in unfit and isinstance(value, int | float):
                styles[place] = self._styles.with_general_format(styles[place])
        return styles

    def _note_lost_formulas(self, lost: Collection[CellPosition]) -> None:
        """Excel refuses a calculation chain that lists a cell without one, but can do without."""
        if lost:
            self._drop(self._sheets.part, "calcChain")

    def _drop(self, source: str, kind: str) -> None:
        self._parts.unlink(source, {k.target for k in self._parts.links(source) if k.kind == kind})

    def _copied(self, source: Parts, part: str) -> str:
        """With all that it links to."""
        name = self._parts.add(part, source.read(part), source.content_type(part))
        for link in source.links(part):
            self._parts.link(name, link.kind, self._copied(source, link.target), link.key)
        self._parts.copy_outward_links(source, part, name)
        return name


def _opened(data: bytes) -> Parts:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return Parts(data, {name: archive.read(name) for name in archive.namelist()})


def _styles_of(parts: Parts, sheets: SheetList) -> Styles:
    return Styles(parts, str(parts.linked(sheets.part, "styles")))


def _with_code_name_of(old: bytes, new: bytes) -> bytes:
    """The name by which macros know the sheet."""
    tag = start_tag("sheetPr").search(old)
    name = attribute(tag[2], "codeName") if tag else None
    return new.replace(b"<sheetPr", f'<sheetPr codeName="{name}"'.encode(), 1) if name else new
