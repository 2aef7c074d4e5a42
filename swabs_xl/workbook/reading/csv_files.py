"""CSV files in and out."""

import csv
import io
import math
import re
from contextlib import suppress
from typing import Any

from charset_normalizer import from_bytes

from swabs_xl.disk.files import File
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import MOST_CELLS, Grid, is_blank
from swabs_xl.workbook.reading.cells.headers import is_number, locate
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.inputs.new_ids import ids_given_out, new_ids
from swabs_xl.workbook.reading.inputs.parameters import Values
from swabs_xl.workbook.reading.inputs.problem import read_grids, without_doubts

_DELIMITERS = ",;\t|"
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
_END = "\uffff"  # no text has it
_MOST_LINES = 1_100_000
_MOST_COLUMNS = 16_384
# What a spreadsheet would run, or turn into a date or another number, on opening a CSV file.
_ACTIVE_TEXT = re.compile(
    r"""(?ix) [=+\-@'].* | (?!(?:0|[1-9]\d{0,10})$) (?=\D*\d) [\d\s/:.,e%()-]+
    | true | false
    | (?:\d+[ /-]?)? (?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]* (?:[ /-]?\d+)*"""
)


def read_csv_pair(districts: File, labs: File, overrides: Values | None = None) -> Problem:
    findings: list[Finding] = []
    grids = {}
    for table, file in ((schema.DISTRICTS, districts), (schema.LABS, labs)):
        try:
            grids[table.name] = read_csv(file, table, findings)
        except InputError as error:
            findings += error.problems
    for table in (table for table in (schema.DISTRICTS, schema.LABS) if table.name in grids):
        findings += _give_out_ids(table, grids)
    return without_doubts(read_grids(grids, findings, overrides).problem)


def _give_out_ids(table: schema.Table, grids: dict[str, Grid]) -> list[Finding]:
    """To a list that has names, but no column of IDs. The workbook that is made keeps them."""
    grid = grids[table.name]
    header = locate(grid, table)
    if "id" in header.places or "name" not in header.places or not (ids := new_ids(table, grids)):
        return []
    place = 1 + max(max(cells) for cells in grid.rows.values())
    for row, value in {header.row: table.header_of("id"), **ids}.items():
        grid.rows[row][place] = value
    return [Finding("warning", ids_given_out(ids), grid.name)]


def table_in(file: File) -> str | None:
    """Districts or Labs: by the headers that only one of them has, or else by the file's name."""
    with suppress(InputError):
        text = decoded(file.content, file.name)[0]
        for table, keys in (schema.LABS, {"capacity", "private"}), (schema.DISTRICTS, {"samples"}):
            grid = _split(file.name, _opening(text), _delimiter_for(table, text, file.name))[0]
            if keys & locate(grid, table).places.keys():
                return table.name
    named = (
        t.name for t in (schema.LABS, schema.DISTRICTS) if t.name[:-1].lower() in file.name.lower()
    )
    return next(named, None)


def read_csv(file: File, table: schema.Table, warnings: list[Finding]) -> Grid:
    text, encoding = decoded(file.content, file.name)
    if encoding == "cp1252" and (word := re.search(r"\w*[^\W\0-\x7fº]\w*", text)):
        message = (
            f"This file is not UTF-8, so it was read as Windows-1252. If {quoted(word[0])} is "
            "misspelt, save it again as CSV UTF-8."
        )
        warnings.append(Finding("warning", message, file.name))
    delimiter = _delimiter_for(table, text, file.name)
    grid, widths = _split(file.name, text, delimiter)
    _require_closed_quotes(grid, table, text, delimiter)
    _require_aligned_rows(grid, table, widths, delimiter)
    return grid


def _delimiter_for(table: schema.Table, text: str, name: str) -> str:
    """The one under which the most headers appear."""
    grids = {delimiter: _split(name, _opening(text), delimiter)[0] for delimiter in _DELIMITERS}
    return max(grids, key=lambda delimiter: len(locate(grids[delimiter], table).positions))


def _opening(text: str) -> str:
    return "\n".join(text[:100_000].splitlines()[:100])


def as_csv(plan: Plan) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(column.header for column in schema.PLAN_CSV.columns)
    writer.writerows((0, _inert(d), _inert(lab), n) for (d, lab), n in plan.shipments.items())
    writer.writerows((1, _inert(d), _inert(d), n) for d, n in plan.backlog.items())
    content = text.getvalue()
    return content.encode("ascii" if content.isascii() else "utf-8-sig")


def _inert(text: str) -> str:
    return f"'{text}" if _ACTIVE_TEXT.fullmatch(text) else text


def _without_guard(text: str) -> str:
    return text[1:] if text.startswith("'") and _ACTIVE_TEXT.fullmatch(text[1:]) else text


def decoded(data: bytes, name: str) -> tuple[str, str]:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        message = "This is a workbook or a zip file, not text. Save it as CSV UTF-8, or unpack it."
        raise InputError([Finding("error", message, name)])
    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf)
    if not readings:
        message = "This file is not text that can be read. Save it again as CSV UTF-8."
        raise InputError([Finding("error", message, name)])
    # The library's own ranking takes a short UTF-8 file with a euro sign for Windows-1252.
    found = min(readings, key=lambda reading: ("\0" in str(reading), reading.encoding != "utf_8"))
    return str(found), found.encoding


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _split(name: str, text: str, delimiter: str) -> tuple[Grid, dict[int, int]]:
    """The cells, and how many fields each row has."""
    reader = _reader(text, delimiter)
    grid, widths, filled, line = Grid(name, {}), {}, 0, 1
    try:
        for row, fields in enumerate(reader, 1):
            if row > _MOST_LINES or len(fields) > _MOST_COLUMNS or filled > MOST_CELLS:
                raise csv.Error("the file has too many rows or columns")
            values: dict[int, object] = {
                column: _without_guard(field)
                for column, field in enumerate(fields, 1)
                if field and not is_blank(field)
            }
            if values:
                grid.rows[row], widths[row] = values, len(fields)
                filled += len(values)
            line = reader.line_num + 1
    except csv.Error as error:
        advice = 'Look for a lone quote ("), or save just the table, as CSV.'
        message = f"Line {line} cannot be read: {error}. {advice}"
        raise InputError([Finding("error", message, name)]) from error
    return grid, widths


def _require_closed_quotes(grid: Grid, table: schema.Table, text: str, delimiter: str) -> None:
    """A lone quote swallows all up to the next one, or to the end of the file."""
    if '"' not in text:
        return
    columns, first_line = max(2, len(locate(grid, table).positions)), 1
    reader = _reader(f"{text}\n{_END}", delimiter)
    for row, fields in enumerate(reader, 1):
        for column, field in enumerate(fields, 1):
            pieces = re.split(rf"[{delimiter}\r\n]", field) if re.search(r"[\r\n]", field) else []
            holds_a_row = len(pieces) > columns and sum(map(is_number, pieces)) > 1
            if holds_a_row or (pieces and pieces[-1] == _END):
                message = (
                    f'A quote (") opens on line {first_line} and is not closed there, so it hides '
                    "what follows. Delete the quote, or close it."
                )
                raise InputError([grid.finding(row, column, message)])
        first_line = reader.line_num + 1


def _require_aligned_rows(
    grid: Grid, table: schema.Table, widths: dict[int, int], delimiter: str
) -> None:
    """An unquoted 1,234 would otherwise be read as 1, and shift what follows it."""
    header = locate(grid, table)
    header_row, positions = header.row, header.positions
    if not positions:
        return
    message = (
        "This row has more values than there are headers. "
        f"Take the {delimiter!r} out of its numbers, and put names that have one in quotes."
    )
    width = max(widths[k] for k in range(header.top, header_row + 1))
    rows = {row: cells for row, cells in grid.rows.items() if row > header_row}
    usual = max([width, min((widths[row] for row in rows), default=0)])

    def is_split(row: int) -> bool:
        """Where the last cell is empty, only the row's length and its digits tell."""
        pairs = (f"{cell},{rows[row].get(place + 1)}" for place, cell in rows[row].items())
        return widths[row] > usual and any(re.fullmatch(r"[1-9]\d{0,2},\d{2,3}", p) for p in pairs)

    faults = [
        grid.finding(row, max(cells), message)
        for row, cells in rows.items()
        if max(cells) > width or (delimiter == "," and is_split(row))
    ]
    if faults:
        raise InputError(said_once(faults))
