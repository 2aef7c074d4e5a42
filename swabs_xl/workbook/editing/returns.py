"""Write what the returns say into Districts and Labs, and what was made of each line beside it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from swabs_xl.domain.days.record import Record, left_waiting
from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.page import HEADER, INPUT_YELLOW, Area, Page, Style
from swabs_xl.workbook.editing.columns import column_for, is_linked
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.sheet import NOT_TAKEN, NOTHING, TOOK, Line, read_returns
from swabs_xl.workbook.reading.returns.statements import Said, Statement
from swabs_xl.workbook.reading.returns.targets import TABLES, Targets, read_targets
from swabs_xl.workbook.schema.kinds import NOT_REPORTED

_TABLE = schema.RETURNS
_WAS_TAKEN = " What was taken from this row before is still in its cell."
_LONGEST_REMARK = 32_000
_READY_ROWS = 300  # of a sheet that is added to an older workbook
_CELL = re.compile(r" \((?:Districts|Labs) [A-Z]+\d+\)")


@dataclass
class Taking:
    taken: list[str] = field(default_factory=list)  # in words
    warnings: list[Finding] = field(default_factory=list)
    silent: list[PlaceIdentity] = field(default_factory=list)  # districts that have not reported


def returns_sheet(book: Book) -> str:
    """Its title. It is added if need be."""
    if _TABLE.name not in book.outputs:
        widths = [float(column.width) for column in _TABLE.columns]
        page = Page(_TABLE.name, widths, has_header=True)
        page.add([column.header for column in _TABLE.columns], HEADER)
        for _ in range(_READY_ROWS):
            page.add()
        page.areas += [
            Area(2, 1, _READY_ROWS, 1, Style(number_format="@", fill=INPUT_YELLOW, wrap=True)),
            Area(2, 2, _READY_ROWS, 2, Style(wrap=True)),
        ]
        book.replace_outputs([page], keep=book.outputs)
    return book.outputs[_TABLE.name]


def clear_returns(book: Book) -> None:
    if title := book.outputs.get(_TABLE.name):
        rows = book.grid(title).rows
        cells: dict[tuple[int, int], object] = {(r, c): None for r in rows for c in rows[r]}
        cells |= {(1, at): column.header for at, column in enumerate(_TABLE.columns, 1)}
        if len(cells) > len(_TABLE.columns):
            book.write_cells(title, cells)


def is_new(line: Line, said: Said) -> bool:
    """Has it something that its remark does not show to be dealt with?"""
    if said.statements:
        return not _CELL.sub("", line.remark).startswith(_took(said))
    return any(refusal not in line.remark for refusal in said.refusals)


def untaken_lines(book: Book, record: Record) -> list[Line]:
    """Those with a figure or a place that have been pasted since figures were last taken."""
    lines = read_returns(book)
    if not any(line.text for line in lines):
        return []
    targets = read_targets(book, record)
    said = read_lines((line.text for line in lines), targets.index, targets.date)
    return [line for line, one in zip(lines, said, strict=True) if is_new(line, one)]


def take(
    book: Book,
    lines: Sequence[Line],
    said: Sequence[Said],
    targets: Targets,
) -> Taking:
    """A line is taken once, so a figure that the user has typed since stays."""
    book.require_unprotected(*{row.grid.name for row in targets.rows.values()})
    _require_no_formula_replaced(book, lines, said, targets)
    title, taking, left = returns_sheet(book), Taking(), left_waiting(targets.record)
    columns = {s.column: s.place for one in said for s in one.statements}
    places = {
        key: column_for(book, targets.rows[p].grid.name, TABLES[p.kind], key)
        for key, p in columns.items()
    }
    last = {s[:2]: line.row for line, one in zip(lines, said, strict=True) for s in one.statements}
    held: dict[tuple[PlaceIdentity, str], int] = {}
    remarks: dict[int, str] = {}

    def where(statement: Statement) -> str:
        cell = address(targets.rows[statement.place].row, places[statement.column])
        return f"{TABLES[statement.place.kind].name} {cell}"

    done_below = {
        s[:2]: line.row
        for line, one in zip(lines, said, strict=True)
        if not is_new(line, one)
        for s in one.statements
    }
    for line, one in zip(lines, said, strict=True):
        remarks[line.row] = _remark(line, one, where, last)
        for refusal in (text for text in dict.fromkeys(one.refusals) if text not in line.remark):
            message = (
                f"{quoted(line.text, 150)} "
                f"{'is not all taken' if one.statements else 'is not taken'}. {refusal}"
            )
            taking.warnings.append(Finding("warning", message, title, address(line.row, 1)))
        for new in dict.fromkeys(one.statements) if is_new(line, one) else ():
            if done_below.get(new[:2], 0) > line.row:
                continue
            row, key = targets.rows[new.place], new[:2]
            old = held.get(
                key, row.values.get(new.column, row.grid.at(row.row, places[new.column]))
            )
            is_ours = new.column == "backlog" and key not in held and old == left(*new.place[:2])
            if old not in (None, NOT_REPORTED, new.value) and new.column != "open" and not is_ours:
                was = grouped(old) if isinstance(old, int) else quoted(old)
                message = f"{_words(new)} replaces {was}. If that is wrong, type it back."
                taking.warnings.append(Finding("warning", message, title, address(line.row, 1)))
            held[key] = new.value
    _write_figures(book, targets, places, held)
    _write_lines(book, title, lines, remarks)
    taking.taken = [_words(Statement(*key, value)) for key, value in held.items()]
    taking.silent = _mark_silent(book, targets, {place for place, _ in held})
    return taking


def _require_no_formula_replaced(
    book: Book, lines: Sequence[Line], said: Sequence[Said], targets: Targets
) -> None:
    findings = []
    for line, one in zip(lines, said, strict=True):
        for new in one.statements if is_new(line, one) else ():
            row = targets.rows[new.place]
            if is_linked(book, row, new.column) and row.values.get(new.column) != new.value:
                message = (
                    f"This is a formula, but a return says {_words(new)}. Put that where the "
                    "formula reads it, or empty this cell; or delete the line."
                )
                findings.append(row.finding(new.column, message))
    raise_if_errors(findings)


def _mark_silent(book: Book, targets: Targets, filled: set[PlaceIdentity]) -> list[PlaceIdentity]:
    silent = {
        place: row
        for place, row in targets.rows.items()
        if place.kind == "district"
        and place not in filled
        and row.grid.at(row.row, row.positions["samples"]) in (None, NOT_REPORTED)
        and not is_linked(book, row, "samples")
    }
    for row in list(silent.values())[:1]:
        cells = {(other.row, row.positions["samples"]): NOT_REPORTED for other in silent.values()}
        book.write_cells(row.grid.name, cells)
    return list(silent)


def _words(statement: Statement, where: Callable[[Statement], str] | None = None) -> str:
    header = TABLES[statement.place.kind].header_of(statement.column)
    shown = (
        schema.YES_NO.shown(statement.value)
        if statement.column == "open"
        else grouped(statement.value)
    )
    return f"{statement.place.label}: {header} {shown}" + (
        f" ({where(statement)})" if where else ""
    )


def _took(said: Said, where: Callable[[Statement], str] | None = None) -> str:
    return f"{TOOK}{'; '.join(_words(s, where) for s in dict.fromkeys(said.statements))}."


def _remark(
    line: Line,
    said: Said,
    where: Callable[[Statement], str],
    last: dict[tuple[PlaceIdentity, str], int],
) -> str:
    refusals = " ".join(dict.fromkeys(said.refusals))
    if not said.statements:
        if refusals and (line.remark.startswith(TOOK) or line.remark.endswith(_WAS_TAKEN)):
            refusals += _WAS_TAKEN
        return NOT_TAKEN + refusals if refusals else NOTHING + said.note if line.text else ""
    later = sorted({last[s[:2]] for s in said.statements} - {line.row})
    parts = [_took(said, where), *(f"Row {row} has a later figure." for row in later[:1])]
    return " ".join([*parts, *([f"The rest is not taken. {refusals}"] if refusals else [])])[
        :_LONGEST_REMARK
    ]


def _write_figures(
    book: Book, targets: Targets, places: dict[str, int], held: dict[tuple[PlaceIdentity, str], int]
) -> None:
    by_sheet: dict[str, dict[tuple[int, int], object]] = {}
    for (place, column), value in held.items():
        row = targets.rows[place]
        shown = schema.YES_NO.shown(value) if column == "open" else value
        if not is_linked(book, row, column):  # it gives this very figure
            by_sheet.setdefault(row.grid.name, {})[row.row, places[column]] = shown
    for title, cells in by_sheet.items():
        book.write_cells(title, cells)


def _write_lines(book: Book, title: str, lines: Sequence[Line], remarks: dict[int, str]) -> None:
    grid = book.grid(title)
    cells: dict[tuple[int, int], object] = {}
    for line in lines:
        cells |= dict.fromkeys((line.row, column) for column in grid.rows.get(line.row, ()))
        cells |= {(line.row, 1): line.text or None, (line.row, 2): remarks[line.row] or None}
    if any(value != grid.at(*place) for place, value in cells.items()):
        book.write_cells(title, cells)
