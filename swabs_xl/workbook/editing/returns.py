"""Write what the returns say into Districts and Labs, and what was made of each line beside it."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from swabs_xl.domain.days.record import Record, left_waiting
from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.books.page import HEADER, INPUT_YELLOW, Area, Page, Style
from swabs_xl.workbook.editing.calendar import ends_tonight, enter_for_today
from swabs_xl.workbook.editing.columns import column_for, is_linked
from swabs_xl.workbook.reading.returns.grammar import ParsedLine, Statement
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.sheet import (
    NOT_TAKEN,
    NOTHING,
    TOOK,
    Line,
    read_returns,
    returns_title,
)
from swabs_xl.workbook.reading.returns.targets import TABLES, Targets, read_targets
from swabs_xl.workbook.schema.kinds import NOT_REPORTED

_TABLE = schema.RETURNS
_WAS_TAKEN = " What was taken from this row before is still in its cell."
_LONGEST_REMARK = 32_000
_READY_ROWS = 300  # of a sheet that is added to an older workbook
_TAKEN = re.compile(
    r"(?:^Took |; )(.*?): ([A-Z][a-z ]+ [\w,]+(?: today)?) \(\w+(?: [A-Z]+(\d+))?\)"
)


@dataclass
class Taking:
    taken: list[str] = field(default_factory=list)  # in words
    warnings: list[Finding] = field(default_factory=list)
    silent: list[PlaceIdentity] = field(default_factory=list)  # districts that have not reported


def returns_sheet(book: Book) -> str:
    """Its title. It is added if need be."""
    if not returns_title(book):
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
    return returns_title(book) or _TABLE.name


def clear_returns(book: Book) -> None:
    if title := returns_title(book):
        rows = book.grid(title).rows
        cells: dict[tuple[int, int], object] = {(r, c): None for r in rows for c in rows[r]}
        cells |= {(1, at): column.header for at, column in enumerate(_TABLE.columns, 1)}
        if len(cells) > len(_TABLE.columns):
            book.write_cells(title, cells)


def parsed_lines(lines: Sequence[Line], targets: Targets) -> list[ParsedLine]:
    parsed = read_lines((line.text for line in lines), targets.index, targets.date)
    held = targets.record.recent[-1].labs if targets.record.recent else {}
    for one in parsed:
        if any(s.column == "tested" and s.place.id not in held for s in one.statements):
            one.statements = []
            one.refusals.append("What that lab held yesterday is not on record. Give its backlog.")
    return parsed


def _is_new(line: Line, parsed: ParsedLine, targets: Targets) -> bool:
    """Has it something that its remark does not show to be dealt with? A place may have been
    renamed since, or its row moved."""
    if not parsed.statements:
        return any(refusal not in line.remark for refusal in parsed.refusals)
    taken = _TAKEN.findall(line.remark)
    known = {(who, figure) for name, figure, row in taken for who in (name, int(row or 0))}
    known |= {(who, f"{figure} today") for who, figure in known}  # an older release did not say
    return not all(
        {(s.place.label, _figure(s)), (targets.rows[s.place].row, _figure(s))} & known
        for s in parsed.statements
    )


class Pasted(NamedTuple):
    untaken: list[Line]  # with a figure or a place, since figures were last taken
    warnings: list[Finding]  # of closures that were not understood, while their labs are open


def pasted(book: Book, record: Record) -> Pasted:
    lines, found = read_returns(book), Pasted([], [])
    if any(line.text for line in lines):
        targets = read_targets(book, record)
        for line, one in zip(lines, parsed_lines(lines, targets), strict=True):
            if _is_new(line, one, targets):
                found.untaken.append(line)
            elif any(targets.rows[lab].values.get("open", True) for lab in one.may_close):
                message = (
                    f"{quoted(line.text, 150)} is still not taken, so that lab is open. Set Open "
                    "to No, or delete the line."
                )
                found.warnings.append(_warning(returns_sheet(book), line, message))
    return found


def _warning(title: str, line: Line, message: str) -> Finding:
    return Finding("warning", message, title, address(line.row, 1))


def take(
    book: Book, lines: Sequence[Line], parsed: Sequence[ParsedLine], targets: Targets
) -> Taking:
    """A line is taken once, so a figure that the user has typed since stays."""
    book.require_unprotected(*{row.grid.name for row in targets.rows.values()})
    title, taking = returns_sheet(book), Taking()
    pairs = list(zip(lines, parsed, strict=True))
    due = _due(pairs, targets)
    said = [new for _, new in due]
    due = [(line, new) for line, new in due if not _is_for_calendar(new, targets)]
    _require_no_formula_replaced(book, [new for _, new in due], targets)
    enter_for_today(book, said, targets)
    places = {
        _key(s): s.place
        for one in parsed
        for s in one.statements
        if not _is_for_calendar(s, targets)
    }
    columns = {
        key: column_for(book, targets.rows[place].grid.name, TABLES[place.kind], key)
        for key, place in places.items()
    }
    for line, one in pairs:
        for refusal in (text for text in dict.fromkeys(one.refusals) if text not in line.remark):
            outcome = "is not all taken" if one.statements else "is not taken"
            message = f"{quoted(line.text, 150)} {outcome}. {refusal}"
            taking.warnings.append(_warning(title, line, message))
    written: dict[tuple[PlaceIdentity, str], Statement] = {}
    left = left_waiting(targets.record)
    for line, new in due:
        row, earlier = targets.rows[new.place], written.get(new[:2])
        typed = row.values.get(new.column, row.grid.at(row.row, columns[new.column]))
        old = earlier.value if earlier else typed
        is_ours = new.column == "backlog" and not earlier and old == left(*new.place[:2])
        is_ours |= new.column == "open" or ends_tonight(new)
        if old not in (None, NOT_REPORTED, new.value) and not is_ours:
            was = grouped(old) if isinstance(old, int) else quoted(old)
            message = f"{_words(new)} replaces {was}. If that is wrong, type it back."
            taking.warnings.append(_warning(title, line, message))
        written[new[:2]] = new

    def where(statement: Statement) -> str:
        if _is_for_calendar(statement, targets):
            return schema.CALENDAR.name
        cell = address(targets.rows[statement.place].row, columns[_key(statement)])
        return f"{TABLES[statement.place.kind].name} {cell}"

    last = {(s.place, _key(s)): line.row for line, one in pairs for s in one.statements}
    _write_figures(book, targets, columns, written.values())
    _write_lines(book, title, {line: _remark(line, one, where, last) for line, one in pairs})
    taking.taken = list(map(_words, {new[:2]: new for new in said}.values()))
    taking.silent = _mark_silent(book, targets, {p for p, key in written if key == "samples"})
    return taking


def _is_for_calendar(statement: Statement, targets: Targets) -> bool:
    return bool(targets.date) and ends_tonight(statement)


def take_again_for_today(
    book: Book, record: Record, lines: Collection[Line], solved: Problem
) -> None:
    """After a forgotten Next day. Lines that are new, or that its plan lacked, still hold."""
    again, targets, on_sheet = [], read_targets(book, record), read_returns(book)
    for line, one in zip(on_sheet, parsed_lines(on_sheet, targets), strict=True):
        for statement in filter(ends_tonight, one.statements):
            then = getattr(solved.lab_by_id.get(statement.place.id), statement.column, None)
            if then != statement.value or line.text in {new.text for new in lines}:
                again.append(statement)
    enter_for_today(book, again, targets)
    for new in [] if targets.date else again:
        title = targets.rows[new.place].grid.name
        _write_figures(
            book, targets, {new.column: column_for(book, title, schema.LABS, new.column)}, [new]
        )


def _key(statement: Statement) -> str:
    """Of the column that it is written to."""
    return "backlog" if statement.column == "tested" else statement.column


def _due(
    pairs: Sequence[tuple[Line, ParsedLine]], targets: Targets
) -> list[tuple[Line, Statement]]:
    """Those of new lines, unless a line below was taken already. Yesterday's tests give a backlog,
    unless the lab has given one itself, on a line or in its cell."""
    new = {line for line, one in pairs if _is_new(line, one, targets)}
    said = [(line, s, line in new) for line, one in pairs for s in one.statements]
    taken_in = {statement[:2]: line.row for line, statement, is_new in said if not is_new}
    due = [(line, s) for line, s, is_new in said if is_new and taken_in.get(s[:2], 0) < line.row]

    def as_backlog(tests: Statement) -> Statement:
        held = targets.record.recent[-1].labs[tests.place.id].held
        return Statement(tests.place, "backlog", max(0, held - tests.value))

    left, tests = left_waiting(targets.record), [s for _, s, _ in said if s.column == "tested"]
    ours = {(s.place, n) for s in tests for n in (as_backlog(s).value, left(*s.place[:2]))}
    typed = {(s.place, targets.rows[s.place].values.get("backlog", 0)) for s in tests}
    given = {s.place for _, s, _ in said if s.column == "backlog"} | {p for p, _ in typed - ours}
    return [
        (line, as_backlog(s) if s.column == "tested" else s)
        for line, s in due
        if s.column != "tested" or s.place not in given
    ]


def _require_no_formula_replaced(book: Book, due: Sequence[Statement], targets: Targets) -> None:
    findings = []
    for new in due:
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


def _figure(statement: Statement) -> str:
    when = " today" if ends_tonight(statement) else ""
    if statement.column == "open":
        return f"Open {schema.YES_NO.shown(statement.value)}{when}"
    header = "Tested yesterday" if statement.column == "tested" else statement.column.capitalize()
    return f"{header} {grouped(statement.value)}{when}"


def _words(statement: Statement) -> str:
    return f"{statement.place.label}: {_figure(statement)}"


def _remark(
    line: Line,
    parsed: ParsedLine,
    where: Callable[[Statement], str],
    last: dict[tuple[PlaceIdentity, str], int],
) -> str:
    refusals = " ".join(dict.fromkeys(parsed.refusals))
    if not parsed.statements:
        if refusals and (line.remark.startswith(TOOK) or line.remark.endswith(_WAS_TAKEN)):
            refusals += _WAS_TAKEN
        return NOT_TAKEN + refusals if refusals else NOTHING + parsed.note if line.text else ""
    taken = (f"{_words(s)} ({where(s)})" for s in dict.fromkeys(parsed.statements))
    remark = f"{TOOK}{'; '.join(taken)}."
    if later := {last[s.place, _key(s)] for s in parsed.statements} - {line.row}:
        remark += f" Row {min(later)} has a later figure."
    if refusals:
        remark += f" The rest is not taken. {refusals}"
    return remark[:_LONGEST_REMARK]


def _write_figures(
    book: Book, targets: Targets, columns: dict[str, int], statements: Iterable[Statement]
) -> None:
    by_sheet: dict[str, dict[tuple[int, int], object]] = defaultdict(dict)
    for place, column, value, _ in statements:
        row = targets.rows[place]
        if not is_linked(book, row, column):  # it gives this very figure
            shown = schema.YES_NO.shown(value) if column == "open" else value
            by_sheet[row.grid.name][row.row, columns[column]] = shown
    for title, cells in by_sheet.items():
        book.write_cells(title, cells)


def _write_lines(book: Book, title: str, remarks: dict[Line, str]) -> None:
    grid = book.grid(title)
    cells: dict[tuple[int, int], object] = {}
    for line, remark in remarks.items():
        cells |= dict.fromkeys((line.row, column) for column in grid.rows.get(line.row, ()))
        cells |= {(line.row, 1): line.text or None, (line.row, 2): remark or None}
    if any(value != grid.at(*place) for place, value in cells.items()):
        book.write_cells(title, cells)
