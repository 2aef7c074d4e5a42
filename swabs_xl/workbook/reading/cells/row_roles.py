"""Account for a sheet's rows: each is data, or harmless, or named in a finding."""

import math
import re
from contextlib import suppress

from swabs_xl.domain.findings import Finding, Topic, doubted
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.workbook.books.grid import Grid, Mark
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.cells.headers import Header, is_number
from swabs_xl.workbook.reading.cells.notes import IsPlace, Notes
from swabs_xl.workbook.schema import COUNT, SCENARIOS, Table, parameter_called
from swabs_xl.workbook.schema.kinds import Choice, Coordinate, Number
from swabs_xl.workbook.schema.numbers import CellError

_HASHTAG = re.compile(r"#[a-z][\w +]*")
_COLUMN_NUMBER = re.compile(
    r"(\(|\[|-|col(?:umn)?\.? ?)?(\d{1,2}|[a-z])(?:\.0)?[)\].]?(?: ?[=(].*)?"
)
_ROMAN = {
    numeral: str(k)
    for k, numeral in enumerate(
        ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"], 1
    )
}


def data_rows(
    grid: Grid, table: Table, header: Header, findings: list[Finding], is_place: IsPlace | None
) -> list[int]:
    sheet = _Sheet(grid, table, header, is_place)
    for row in sorted(grid.rows):
        if row < header.top and sheet.looks_like_data(row):
            message = "This row is above the header, so it is not used. Move it below the header."
            findings.append(sheet.doubt(row, message, "sheets"))
    rows = []
    beside = "This row is not used: its cells are not under the headers. Move them there."
    places_in_header = sum(map(sheet.notes.is_place, grid.rows[header.row].values()))
    if places_in_header > 1 and header.row > header.top:  # data passed for more of the header
        findings.append(sheet.doubt(header.row, beside, "sheets"))
    for row in sorted(row for row in grid.rows if row > header.row):
        if sheet.is_struck_out(row):
            message = "This row is struck out, so it is left out. Delete it, or remove the strike."
            findings.append(sheet.warning(row, message))
        elif sheet.is_harmless(row):
            if sheet.notes.may_be_meant(row):
                message = (
                    "This row is taken for a note, so it is not used. If it should count, fill in "
                    "each of its cells. If not, start it with Note:"
                )
                findings.append(sheet.doubt(row, message))
        elif sheet.cells(row):
            rows.append(row)
        elif sheet.names_places_beside_the_table(row):
            findings.append(sheet.doubt(row, beside, "sheets"))
        elif sheet.has_figures(row):  # a sum of the user's own, more often than not
            findings.append(sheet.warning(row, beside))
    while rows and sheet.notes.is_closing_text(rows[-1]):
        rows.pop()
    for row in sorted(grid.rows.keys() - {*rows, header.row}) if sheet.counts else ():
        findings += filter(None, (foreign_unit(grid, row, place) for place in grid.rows[row]))
    return sheet.without_totals(rows, findings) if table.lists_places else rows


def foreign_unit(grid: Grid, row: int, column: int) -> Finding | None:
    text = grid.at(row, column)
    if not (isinstance(text, str) and phrases.FOREIGN_UNIT.search(name_key(text))):
        return None
    message = (
        f"{quoted(text)} is not heeded: counts are taken as they stand, for one day, and distances "
        "in km. Convert the figures, and delete this."
    )
    return grid.doubt(row, column, message, "counts")


class _Sheet:
    def __init__(self, grid: Grid, table: Table, header: Header, is_place: IsPlace | None) -> None:
        self.grid, self.table, self.header = grid, table, header
        remarks = [column.key for column in table.columns if column.is_remark]
        self.positions = {key: at for key, at in header.positions.items() if key not in remarks}
        kinds = {column.key: column.kind for column in table.columns if column.key in header.places}
        self.counts = [key for key, kind in kinds.items() if isinstance(kind, Number)]
        self.coordinates = [key for key, kind in kinds.items() if isinstance(kind, Coordinate)]
        self.choices = [key for key, kind in kinds.items() if isinstance(kind, Choice)]
        figures = {*self.counts, *self.coordinates}
        self.notes = Notes(grid, table, self.positions, figures, is_place)

    def cells(self, row: int) -> dict[str, object]:
        """Those that are filled, and in our columns."""
        return self.notes.cells(row)

    def warning(self, row: int, message: str) -> Finding:
        return self.grid.finding(row, min(self.grid.rows[row]), message, "warning")

    def doubt(self, row: int, message: str, topic: Topic | None = None) -> Finding:
        return doubted(self.warning(row, message), topic)

    def looks_like_data(self, row: int) -> bool:
        cells = self.cells(row)
        mostly_filled = 2 * len(cells) > len(self.positions)
        if self.coordinates:
            return (
                mostly_filled
                and all(is_number(cells.get(k)) for k in self.coordinates)
                and not self._numbers_the_columns(row)
            )
        if len(cells) > 1 and self.notes.names_a_place(row):
            return True
        named = "name" not in cells or parameter_called(str(cells["name"]))
        return bool(
            mostly_filled
            and named
            and not self.notes.is_note(row)
            and any(map(is_number, cells.values()))
        )

    def names_places_beside_the_table(self, row: int) -> bool:
        """A column with a header of its own may hold a list of names."""
        filled = self.grid.rows[row]
        bare = [value for place, value in filled.items() if place not in self.header.labels]
        return sum(map(self.notes.is_place, bare)) > 1

    def has_figures(self, row: int) -> bool:
        filled = self.grid.rows[row]
        return len(filled) > 2 and sum(map(is_number, filled.values())) > 1

    def is_struck_out(self, row: int) -> bool:
        """A serial number that was missed does not save it."""
        marks, cells = self.grid.marks, self.cells(row) if self.grid.marks else {}
        standing = {k for k in cells if marks.get((row, self.positions[k])) is not Mark.STRUCK}
        return len(cells.keys() - standing) > 1 and standing <= {"id"}

    def is_harmless(self, row: int) -> bool:
        if self.notes.names_a_place(row):
            return self._repeats_the_header(row)
        values = self.grid.rows[row].values()
        is_tagged = all(isinstance(v, str) and _HASHTAG.fullmatch(v.strip()) for v in values)
        return (
            (is_tagged and row <= self.header.row + 2)
            or all(value is False for value in values)  # checkboxes, down the column
            or self._repeats_the_header(row)
            or self._translates_the_header(row)
            or self.notes.is_note(row)
            or self.notes.is_numbered_note(row)
            or self._numbers_the_columns(row)
            or self._is_bare_total(row)
        )

    def _repeats_the_header(self, row: int) -> bool:
        """As at the top of each printed page."""
        own_rows = range(self.header.top, self.header.row + 1)
        return any(self.grid.rows[row] == self.grid.rows.get(own) for own in own_rows) or (
            len(self.cells(row)) > 1 and self.cells(row) == self.cells(self.header.row)
        )

    def _translates_the_header(self, row: int) -> bool:
        if row > self.header.row + 2 or not self.coordinates:
            return False
        texts = {key: str(value) for key, value in self.cells(row).items()}
        in_words = not any(re.search(r"\d", text) for text in texts.values())
        return in_words and all(
            re.search("[\u0900-\u0dff]", texts.get(k, "")) for k in self.coordinates
        )

    def _numbers_the_columns(self, row: int) -> bool:
        values = self.grid.rows[row]
        if len(values) < 2 or not (
            row <= self.header.row + 2 or self._repeats_the_header_above(row)
        ):
            return False
        texts = [name_key(str(value)) for _, value in sorted(values.items())]
        texts = (
            [re.sub(r"[ivx]+", lambda n: _ROMAN.get(n[0], n[0]), t) for t in texts]
            if "ii" in "".join(texts)
            else texts
        )
        matches = [match for text in texts if (match := _COLUMN_NUMBER.fullmatch(text))]
        numbers = [int(m[2]) if m[2].isdigit() else ord(m[2]) for m in matches]
        if len(matches) < len(values) or numbers != list(
            range(numbers[0], numbers[0] + len(numbers))
        ):
            return False
        # Bare 1, 2, 3 can be a row of IDs, except where a name or a coordinate belongs.
        return all(m[1] for m in matches) or (
            "name" in self.cells(row) and len(values) >= len(self.positions)
        )

    def _repeats_the_header_above(self, row: int) -> bool:
        return row - 1 in self.grid.rows and self._repeats_the_header(row - 1)

    def _label(self, row: int) -> str:
        """The first text that speaks of a total, if any does."""
        texts = [
            name_key(v) for _, v in sorted(self.grid.rows[row].items())[:3] if isinstance(v, str)
        ]
        return next(
            (t for t in texts if phrases.TOTAL.fullmatch(t) or phrases.PERHAPS_TOTAL.fullmatch(t)),
            "",
        )

    def _is_bare_total(self, row: int) -> bool:
        """A place may really have Total in its name. Then it has the other cells of a place."""
        cells = self.cells(row)
        if not self.table.lists_places:
            first, *rest = (value for _, value in sorted(self.grid.rows[row].items()))
            is_total = isinstance(first, str) and phrases.TOTAL.fullmatch(name_key(first))
            return bool(is_total) and all(map(is_number, rest)) and self.table is not SCENARIOS
        if cells.keys() >= {"id", *self.coordinates, *self.choices[:1]} and self.coordinates:
            return False
        label = self._label(row)
        is_numbered = "id" in cells and name_key(str(cells["id"])) != label
        is_typed = any(key in cells for key in self.choices)
        return bool(label) and (
            bool(phrases.TOTAL.fullmatch(label)) or not (is_numbered or is_typed)
        )

    def without_totals(self, rows: list[int], findings: list[Finding]) -> list[int]:
        """Those that only their figures give away, or that have all the cells of a place."""
        if not self.counts:
            return rows
        figures = {row: self._figure(row) for row in rows}
        whole, kept = math.fsum(figures.values()), []
        for row in rows:
            is_sum = len(rows) > 2 and 0 < figures[row] == whole / 2
            is_labelled = bool(phrases.TOTAL.fullmatch(self._label(row)))
            others = sum(map(bool, figures.values())) - 1 if is_sum else 0
            at_an_end = is_sum and others > 2 and row in (rows[0], rows[-1])
            if is_sum and is_labelled:
                message = "This row is the total of the others, so it is left out."
                findings.append(self.warning(row, f"{message} Empty its Latitude and Longitude."))
                continue
            if at_an_end and not self.cells(row).keys() & {"id", *self.coordinates}:
                if "name" in self.cells(row):
                    message = (
                        "This row is the total of the others, so it is left out. If it is one, "
                        "call it Total. If not, give it an ID."
                    )
                    findings.append(self.warning(row, message))
                continue
            if is_labelled or at_an_end or (is_sum and self._may_be_a_total(row)):
                message = "This row looks like a total. If it is one, delete it."
                findings.append(self.doubt(row, message, "duplicates"))
            kept.append(row)
        return kept

    def _may_be_a_total(self, row: int) -> bool:
        return bool(phrases.WHOLE.search(name_key(str(self.cells(row).get("name", "")))))

    def _figure(self, row: int) -> float:
        with suppress(CellError):
            return float(COUNT.read(self.cells(row).get(self.counts[0], 0)))
        return 0.0
