"""Account for a sheet's columns: each is used, or harmless, or named in a finding."""

from collections.abc import Iterator
from itertools import pairwise

from swabs_xl.domain.findings import Finding, doubted
from swabs_xl.domain.text.names import likely, name_key, quoted
from swabs_xl.workbook.books.grid import Grid, Mark, address
from swabs_xl.workbook.reading.cells import phrases
from swabs_xl.workbook.reading.cells.headers import Header, keys_of, labels_in
from swabs_xl.workbook.reading.cells.row_roles import foreign_unit
from swabs_xl.workbook.schema import (
    BLOCKED_ROUTES,
    LABS,
    PARAMETERS,
    SCENARIOS,
    TEMPLATE_TABLES,
    USUAL_TRIPS,
    YES_NO,
    Column,
    Table,
)
from swabs_xl.workbook.schema.kinds import Text
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError

_PHONE_DIGITS = 8
_IF_NOT = "If not, start its header with Remarks."


def column_findings(grid: Grid, table: Table, header: Header, rows: list[int]) -> Iterator[Finding]:
    """`rows` are those that hold data."""
    used = set(header.positions.values())
    spare = _spare_labels(grid, header)
    named: set[int | None] = set()
    for column in (column for column in table.columns if not column.is_remark):
        if column.key in header.twins:
            first = address(header.row, header.positions[column.key])
            message = (
                f"{column.header} is also the header in {first}. "
                "Rename or delete the column that is not meant."
            )
            named.add(header.twins[column.key])
            yield grid.finding(header.row, header.twins[column.key], message)
        elif column.key in header.places:
            place = header.positions[column.key]
            if grid.marks.get((header.row, place)) is Mark.STRUCK:
                message = f"{column.header} is struck out, but is used. Delete it, or the strike."
                yield grid.doubt(header.row, place, message)
        elif column.on_request:
            continue  # many have like names, so a guess would mislead
        else:
            named.add(_reworded(column, grid, header))
            yield from filter(None, [absence_of(column, grid, header)])
    if table in TEMPLATE_TABLES:
        filled = {place for row in rows for place in grid.rows[row]}
        for place in sorted(filled - used - named):
            yield from _unused(grid, table, header, rows, place, spare.get(place, ""))


def absence_of(column: Column, grid: Grid, header: Header) -> Finding | None:
    """It is a doubt if another column may be the one."""
    if column.key in header.places:
        return None
    missing, used = f"The column {column.header} is missing.", header.positions.values()
    if similar := _reworded(column, grid, header):
        message = f"{missing} If it is {quoted(_spare_labels(grid, header)[similar])}, rename that."
        if column.must_be_there:
            return grid.finding(header.row, similar, message)
        return grid.doubt(header.row, similar, f"{message} {_IF_NOT}")
    if column.if_missing is not None:
        message = (
            f"The list has no column {column.header}, so it is taken as {column.if_missing} in "
            f"every row. If that is wrong, type the figures under {column.header}."
        )
        return grid.finding(header.row, min(used, default=1), message, "warning")
    if column.required:
        place = min(max([0, *used, *_spare_labels(grid, header)]) + 1, 16_384)
        message = f"{missing} Add it, with that header.{column.other_remedy}"
        return grid.finding(header.row, place, message)
    return None


def _spare_labels(grid: Grid, header: Header) -> dict[int, str]:
    labels = labels_in(grid, max(1, header.row - 1), header.row) | header.labels
    used = set(header.positions.values())
    return {place: " ".join(parts) for place, parts in labels.items() if place not in used}


def _reworded(column: Column, grid: Grid, header: Header) -> int | None:
    spare = {p: label for p, label in _spare_labels(grid, header).items() if p in header.labels}
    names = (column.header, *column.aliases)
    for place, label in sorted(spare.items()):
        text = name_key(label)
        if phrases.REMARKS.match(text) and not column.must_be_there:
            continue
        if column.required or not phrases.HARMLESS.search(text) or phrases.COUNT.search(text):
            run_together = any(len(key) > 4 and key in label_key(label) for key in keys_of(column))
            if run_together or any(likely(label, [name]) for name in names):
                return place
    return None


def _unused(
    grid: Grid, table: Table, header: Header, rows: list[int], place: int, label: str
) -> Iterator[Finding]:
    cells = {row: value for row in rows if (value := grid.at(row, place)) is not None}
    twin = next((c for c in table.columns if place in header.places.get(c.key, ())), None)
    if twin:  # references are held against each other once they are looked up
        first = header.positions[twin.key]
        repeats = all(grid.at(row, first) == value for row, value in cells.items())
        could_matter = is_meant = not (repeats or isinstance(twin.kind, Text))
    else:
        texts = [name_key(str(value)) for value in cells.values()]
        could_matter = _could_matter(name_key(label), texts)
        is_meant = _is_meant(table, header, name_key(label), texts, could_matter=could_matter)
        # There, a name is a figure.
        could_matter |= table in (BLOCKED_ROUTES, USUAL_TRIPS) and not label
    if could_matter and table.lists_places and phrases.AWAITED.search(name_key(label)):
        message = (
            f"The column {quoted(label)} is not used: it may mean samples at a headquarters, or at "
            "labs. Put those still at a headquarters under Carried over, on Districts, and those "
            "at a lab under Backlog, on Labs. Then start this header with Remarks."
        )
        found = grid.finding(header.row, place, message, "warning")
        yield doubted(found) if is_meant else found
    elif could_matter or is_meant:
        subject = f"The column {quoted(label)}" if label else "This column has no header, and"
        wanted = ", ".join(
            column.header for column in table.columns if not (column.is_remark or column.on_request)
        )
        if table is SCENARIOS:
            wanted += ", or a parameter's name"
        message = (
            f"{subject} is not used. If it should change the plan, put what it says under one of: "
            f"{wanted}. {_IF_NOT}"
        )
        found = grid.finding(header.row, place, message, "warning")
        yield doubted(found) if is_meant else found
    elif label_key(label) in ("unit", "units") and table is not PARAMETERS:
        yield from filter(None, (foreign_unit(grid, row, place) for row in cells))
    elif table is LABS and not twin:
        for row, value in cells.items():
            if phrases.OUT_OF_USE.match(name_key(str(value))) and not _is_closed(grid, header, row):
                message = (
                    f"{quoted(value)} is only a remark. To close the lab, set Open to No. If it is "
                    "open, delete the remark, or start it with Note:"
                )
                yield grid.doubt(row, place, message)


def _is_meant(
    table: Table, header: Header, label: str, texts: list[str], *, could_matter: bool
) -> bool:
    """Does its header say what one of our columns says?"""
    if phrases.REMARKS.match(label):
        return False
    if table is SCENARIOS:  # it may be a parameter, misspelt
        return could_matter or any(likely(label, [column.header]) for column in table.columns)
    if table in (BLOCKED_ROUTES, USUAL_TRIPS) and phrases.DESTINATION.match(label):
        return True
    if not could_matter or set(texts) <= {"0"}:
        return False
    if phrases.STATUS.search(label) or phrases.IN_USE.match(label):
        return any(phrases.OUT_OF_USE.match(t) or phrases.YES_OR_NO.fullmatch(t) for t in texts)
    if table is LABS and "backlog" not in header.places:  # any counts may be the backlog
        return True
    if not header.places.keys() & {"backlog", "carried_over"} and phrases.REMAINING.search(label):
        return True
    # Results that a district awaits are at labs, where Backlog counts them.
    is_at_labs = table is LABS and phrases.AWAITED.search(label)
    return bool(is_at_labs or phrases.WAITING.search(label) or phrases.REVISED.search(label))


def _is_closed(grid: Grid, header: Header, row: int) -> bool:
    value = grid.at(row, header.positions.get("open", 0))
    try:
        return value is not None and not YES_NO.read(value)
    except CellError:
        return False


def _could_matter(label: str, texts: list[str]) -> bool:
    if phrases.REMARKS.match(label):
        return False
    if phrases.STATUS.search(label) and not phrases.REMARKS.search(label):
        return not all(map(phrases.IN_USE.fullmatch, texts))
    texts = [text for text in texts if not phrases.NOTHING.fullmatch(text)]
    figures = [m[1].replace(",", "") for text in texts if (m := phrases.FIGURE.fullmatch(text))]
    if all(len(figure) >= _PHONE_DIGITS and "." not in figure for figure in figures):
        figures = []
    if phrases.COUNT.search(label) and figures:
        return True
    if phrases.HARMLESS.search(label):
        return False
    if 2 * sum(bool(phrases.YES_OR_NO.fullmatch(text)) for text in texts) > len(texts):
        return True
    return 2 * len(figures) >= len(texts) > 0 and not _are_serial(list(map(float, figures)))


def _are_serial(numbers: list[float]) -> bool:
    """They may start again at 1."""
    return (
        len(numbers) > 1 and numbers[0] <= 1 and all(b in (a + 1, 1) for a, b in pairwise(numbers))
    )
