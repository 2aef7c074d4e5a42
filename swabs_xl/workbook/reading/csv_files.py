"""CSV files in and out."""

import codecs
import csv
import io
import re
from contextlib import suppress
from typing import Any

from swabs_xl.disk.files import File
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.words.names import quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import MOST_CELLS, Grid, is_blank
from swabs_xl.workbook.reading.cells.headers import is_number, locate
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.inputs.new_ids import ids_given_out, new_ids
from swabs_xl.workbook.reading.inputs.parameters import Values
from swabs_xl.workbook.reading.inputs.problem import read_grids, without_doubts

_DELIMITERS = ",;\t|"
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
        opening = "\n".join(decoded(file.content, file.name)[0][:100_000].splitlines()[:100])
        for table, keys in (schema.LABS, {"capacity", "private"}), (schema.DISTRICTS, {"samples"}):
            grids = (_split(file.name, opening, delimiter)[0] for delimiter in _DELIMITERS)
            if any(keys & locate(grid, table).places.keys() for grid in grids):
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
    # The right delimiter is the one under which the headers appear.
    opening = "\n".join(text[:100_000].splitlines()[:100])
    delimiter = max(
        _DELIMITERS, key=lambda d: len(locate(_split(file.name, opening, d)[0], table).positions)
    )
    grid, widths = _split(file.name, text, delimiter)
    _require_closed_quotes(grid, table, text, delimiter)
    _require_aligned_rows(grid, table, widths, delimiter)
    return grid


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
        message = "This is a workbook, not a CSV file. Save the sheet as CSV UTF-8."
        raise InputError([Finding("error", message, name)])
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif data[:200].count(0) > len(data[:200]) / 8:
        little_endian = data[1:200:2].count(0) > data[0:200:2].count(0)
        encodings = ["utf-16-le" if little_endian else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            return data.decode(encoding), encoding
        except UnicodeDecodeError:
            continue
    message = "This file is not text that can be read. Save it again as CSV UTF-8."
    raise InputError([Finding("error", message, name)])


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
