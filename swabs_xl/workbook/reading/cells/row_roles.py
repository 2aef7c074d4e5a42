"""Account for a sheet's rows: each is data, or harmless, or named in a finding."""

import math
import re
from contextlib import suppress

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.names import name_key, quoted
from swabs_xl.workbook.books.grid import Grid, Mark
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.cells.headers import Header, is_number
from swabs_xl.workbook.schema import COUNT, PARAMETERS, SCENARIOS, Table, parameter_called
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
_SENTENCE_WORDS = 6


def data_rows(grid: Grid, table: Table, header: Header, findings: list[Finding]) -> list[int]:
    sheet = _Sheet(grid, table, header)
    for row in sorted(grid.rows):
        if row < header.top and sheet.looks_like_data(row):
            message = "This row is above the header, so it is not used. Move it below the header."
            findings.append(sheet.warning(row, message))
    rows = []
    for row in sorted(row for row in grid.rows if row > header.row):
        if sheet.is_struck_out(row):
            message = "This row is struck out, so it is left out. Delete it, or remove the strike."
            findings.append(sheet.warning(row, message))
        elif not sheet.is_harmless(row):
            if sheet.cells(row):
                rows.append(row)
            elif len(grid.rows[row]) > 2 and sum(map(is_number, grid.rows[row].values())) > 1:
                message = (
                    "This row is not used: its cells are not under the headers. Move them there."
                )
                findings.append(sheet.warning(row, message))
    while rows and sheet.is_closing_text(rows[-1]):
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
    return grid.finding(row, column, message, "warning")


class _Sheet:
    def __init__(self, grid: Grid, table: Table, header: Header) -> None:
        self.grid, self.table, self.header = grid, table, header
        remarks = [column.key for column in table.columns if column.is_remark]
        self.positions = {key: at for key, at in header.positions.items() if key not in remarks}
        kinds = {column.key: column.kind for column in table.columns if column.key in header.places}
        self.counts = [key for key, kind in kinds.items() if isinstance(kind, Number)]
        self.coordinates = [key for key, kind in kinds.items() if isinstance(kind, Coordinate)]
        self.choices = [key for key, kind in kinds.items() if isinstance(kind, Choice)]

    def cells(self, row: int) -> dict[str, object]:
        """Those that are filled, and in our columns."""
        filled = self.grid.rows[row]
        return {key: filled[place] for key, place in self.positions.items() if place in filled}

    def warning(self, row: int, message: str) -> Finding:
        return self.grid.finding(row, min(self.grid.rows[row]), message, "warning")

    def looks_like_data(self, row: int) -> bool:
        cells = self.cells(row)
        mostly_filled = 2 * len(cells) > len(self.positions)
        if self.coordinates:
            return (
                mostly_filled
                and all(is_number(cells.get(k)) for k in self.coordinates)
                and not self._numbers_the_columns(row)
            )
        named = "name" not in cells or parameter_called(str(cells["name"]))
        return bool(
            mostly_filled
            and named
            and not self._is_note(row)
            and any(map(is_number, cells.values()))
        )

    def is_struck_out(self, row: int) -> bool:
        """A serial number that was missed does not save it."""
        marks, cells = self.grid.marks, self.cells(row) if self.grid.marks else {}
        standing = {k for k in cells if marks.get((row, self.positions[k])) is not Mark.STRUCK}
        return len(cells.keys() - standing) > 1 and standing <= {"id"}

    def is_harmless(self, row: int) -> bool:
        values = self.grid.rows[row].values()
        is_tagged = all(isinstance(v, str) and _HASHTAG.fullmatch(v.strip()) for v in values)
        return (
            (is_tagged and row <= self.header.row + 2)
            or self._repeats_the_header(row)
            or self._translates_the_header(row)
            or self._is_note(row)
            or self._is_numbered_note(row)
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

    def _is_numbered_note(self, row: int) -> bool:
        """One of a list, below a line such as Notes:."""
        while row in self.grid.rows and len(self.grid.rows[row]) == 2:
            number, text = (value for _, value in sorted(self.grid.rows[row].items()))
            if not (is_number(number) and len(str(text).split()) > 2):
                return False
            row -= 1
            above = list(self.grid.rows.get(row, {}).values())
            if len(above) == 1 and phrases.NOTE.match(name_key(str(above[0]))):
                return True
        return False

    def _is_note(self, row: int) -> bool:
        """Or a heading between the rows. A name alone is neither: it is an unfinished row."""
        cells = self.cells(row)
        if not cells or len(cells) > 3:
            return False
        place, first = min(self.grid.rows[row].items())
        if not isinstance(first, str) or is_number(first):
            return False
        text, figures = name_key(first), sum(map(is_number, cells.values()))
        if self.table is PARAMETERS and parameter_called(first):
            return False
        if phrases.NOTE.match(text):
            return not figures
        pieces = re.split(r"[,;|\t]" if re.search(r"[,;|\t]", first) else r"\s", first)
        if len(cells) > 1 or (len(pieces) > 3 and sum(map(is_number, pieces)) > 2):
            return False  # the second is a whole row, pasted into one cell
        key, words = next(iter(cells)), len(text.split())
        if self.positions[key] != place:
            return False
        spans = self.grid.merged_into.get((row, place + 1)) == (row, place)
        is_sentence = words >= _SENTENCE_WORDS and (
            key == min(self.positions, key=self.positions.__getitem__) or text.endswith(".")
        )
        is_heading = spans or (key == "id" and words > 1) or phrases.HEADING.fullmatch(text)
        return bool(is_heading and self.table.lists_places) or is_sentence

    def is_closing_text(self, row: int) -> bool:
        """Such as a signature below the figures."""
        cells, figures = self.cells(row), {*self.counts, *self.coordinates}
        texts = {key: name_key(str(value)) for key, value in cells.items()}
        if len(texts) > 3 or any(re.search(r"\d", text) for text in texts.values()):
            return False
        if not self.table.lists_places:
            return all(" " in text and key in figures for key, text in texts.items())
        return any(len(texts.get(key, "")) > 4 for key in figures)  # longer than Nil or None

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
                continue
            if is_labelled or at_an_end:
                message = "This row looks like a total, but is counted. If it is one, delete it."
                findings.append(self.warning(row, message))
            kept.append(row)
        return kept

    def _figure(self, row: int) -> float:
        with suppress(CellError):
            return float(COUNT.read(self.cells(row).get(self.counts[0], 0)))
        return 0.0
