"""Find a table on a sheet and read its rows. File, live and CSV input all pass through here."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.names import nearest, quoted
from swabs_xl.domain.wording import counted, grouped
from swabs_xl.workbook.books.grid import Grid, address, is_blank
from swabs_xl.workbook.schema.kinds import Choice, Kind, Reference
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import CellError
from swabs_xl.workbook.schema.tables import Column, Table

_HEADER_SEARCH_ROWS = 100
_TOTAL_WORDS = {
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "statetotal",
    "sum",
    "ಒಟ್ಟು",
    "कुल",
    "योग",
}


@dataclass
class Row:
    """One row. `values` lacks the cells that were empty or faulty."""

    grid: Grid
    row: int
    positions: dict[str, int]
    values: dict[str, Any] = field(default_factory=dict)
    sound: bool = True

    def cell(self, key: str) -> str:
        return address(self.row, self.positions[key])

    def finding(
        self, key: str, message: str, severity: Literal["error", "warning"] = "error"
    ) -> Finding:
        column = self.positions.get(key, min(self.positions.values()))
        return self.grid.finding(self.row, column, message, severity)

    def read(self, key: str, name: str, kind: Kind, value: object, findings: list[Finding]) -> None:
        try:
            self.values[key] = kind.read(value)
        except CellError as error:
            self.sound = False
            findings.append(self.finding(key, f"{name} {error}"))


def read_table(grid: Grid, table: Table, findings: list[Finding]) -> list[Row] | None:
    """The table's rows, or None if it cannot be read at all. Faults are added to `findings`."""
    header_row, positions = locate(grid, table)
    if not positions:
        headers = ", ".join(column.header for column in table.columns)
        findings.append(grid.finding(1, 1, f"There is no header row. Add one with: {headers}."))
        return None
    findings += _header_faults(grid, table, header_row, positions)
    rows = [row for row in sorted(grid.rows) if row > header_row]
    rows = [row for row in rows if _holds_data(grid, row, header_row, positions)]
    if len(rows) > table.most_rows:
        message = (
            f"There are {grouped(len(rows))} rows, and the limit is {grouped(table.most_rows)}. "
            "Split the work into smaller regions."
        )
        findings.append(grid.finding(rows[table.most_rows], min(positions.values()), message))
        return None
    if hidden := [row for row in rows if row in grid.hidden_rows]:
        message = (
            f"Hidden or filtered rows still count, and there {'is' if len(hidden) == 1 else 'are'} "
            f"{counted(len(hidden), 'such row')}. To leave a row out, delete it."
        )
        findings.append(grid.finding(hidden[0], min(positions.values()), message, "warning"))
    return [_read_row(Row(grid, row, positions), table, findings) for row in rows]


def locate(grid: Grid, table: Table) -> tuple[int, dict[str, int]]:
    """The header row, which is the one that names the most columns, and where each column is."""
    best: tuple[int, dict[str, int]] = (0, {})
    for row in sorted(grid.rows)[:_HEADER_SEARCH_ROWS]:
        labels = _labels(grid, row)
        positions = {c.key: found[0] for c in table.columns if (found := _places(labels, c))}
        if len(positions) > len(best[1]):
            best = row, positions
    return best


def _labels(grid: Grid, row: int) -> dict[int, str]:
    cells = sorted(grid.rows[row].items())
    return {column: label_key(value) for column, value in cells if isinstance(value, str)}


def _places(labels: dict[int, str], column: Column) -> list[int]:
    for name in (column.header, *column.aliases):
        key = label_key(name)
        if places := [place for place, label in labels.items() if label == key]:
            return places
    return []


def _header_faults(
    grid: Grid, table: Table, row: int, positions: dict[str, int]
) -> Iterable[Finding]:
    labels = _labels(grid, row)
    spare = {str(grid.at(row, place)): place for place in labels if place not in positions.values()}
    for column in table.columns:
        places = _places(labels, column)
        if len(places) > 1:
            message = (
                f"{column.header} is also the header in {address(row, places[0])}. "
                "Rename or delete the column that is not meant."
            )
            yield grid.finding(row, places[1], message)
        if places:
            continue
        similar = nearest(column.header, spare, 0.55 if column.required else 0.75)
        wanted = [label_key(name) for name in (column.header, *column.aliases)]
        reworded = (text for text in spare if any(key in label_key(text) for key in wanted))
        if similar := similar or next(reworded, None):
            fault = "is missing" if column.required else "was not found, so it is not used"
            message = (
                f"The column {column.header} {fault}. If it is {quoted(similar)}, rename that."
            )
            severity: Literal["error", "warning"] = "error" if column.required else "warning"
            yield grid.finding(row, spare[similar], message, severity)
        elif column.required:
            message = f"The column {column.header} is missing. Add it, with that header."
            yield grid.finding(row, min(max(grid.rows[row]) + 1, 16_384), message)


def _holds_data(grid: Grid, row: int, header_row: int, positions: dict[str, int]) -> bool:
    cells = {key: grid.at(row, place) for key, place in positions.items()}
    if all(map(is_blank, cells.values())):
        return False
    if all(value == grid.at(header_row, positions[key]) for key, value in cells.items()):
        return False  # the header again, at the top of a printed page
    first = min(grid.rows[row].items())[1]
    if not (isinstance(first, str) and label_key(first) in _TOTAL_WORDS):
        return True
    # A place may really be called Total. Then it has every cell that a place needs.
    needed = [cells.get(key) for key in ("id", "latitude", "longitude")]
    return not any(map(is_blank, needed)) and not is_blank(cells.get("district", cells.get("name")))


def _read_row(line: Row, table: Table, findings: list[Finding]) -> Row:
    grid = line.grid
    for column in table.columns:
        if column.key not in line.positions:
            line.sound &= not column.required
            continue
        place = line.row, line.positions[column.key]
        anchor = grid.merged_into.get(place, place)
        value = grid.at(*anchor)
        # A merged name plainly applies to each row; a merged count could be a share or a sum.
        shareable = isinstance(column.kind, Reference | Choice) and anchor[1] == place[1]
        if anchor != place and not shareable and not is_blank(value):
            message = f"{column.header} is merged with {address(*anchor)}. Unmerge and fill it in."
            findings.append(line.finding(column.key, message))
            line.sound = False
        elif is_blank(value):
            if column.required and column.kind:
                message = f"{column.header} is empty. Type {column.kind.description}."
                findings.append(line.finding(column.key, message))
                line.sound = False
        elif column.kind:
            line.read(column.key, column.header, column.kind, value, findings)
        else:
            line.values[column.key] = value
    return line
