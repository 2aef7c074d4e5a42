"""Read a table's rows. File, live and CSV input all pass through here."""

from dataclasses import dataclass, field
from typing import Any, Literal

from swabs_xl.domain.findings import Finding, Gap, Topic, doubted
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import counted, grouped
from swabs_xl.workbook.books.grid import Grid, InOtherUnit, Mark, address, is_blank
from swabs_xl.workbook.reading.cells.columns import column_findings
from swabs_xl.workbook.reading.cells.headers import Header, locate
from swabs_xl.workbook.reading.cells.notes import IsPlace
from swabs_xl.workbook.reading.cells.row_roles import data_rows
from swabs_xl.workbook.schema import PARAMETERS, Column, Table
from swabs_xl.workbook.schema.kinds import Choice, Identifier, Kind, Number, Reference, Text
from swabs_xl.workbook.schema.numbers import CellError

_MARKED = {
    Mark.STRUCK: "is struck out. Remove the strike, or strike out or delete the whole row.",
    Mark.PARTLY_STRUCK: "is partly struck out. Delete the part that no longer holds.",
    Mark.RAISED: "has raised or lowered letters, such as a footnote mark. Delete them.",
}


@dataclass
class Row:
    """One row. `values` lacks the cells that were empty or faulty."""

    grid: Grid
    row: int
    positions: dict[str, int]
    header: Header
    values: dict[str, Any] = field(default_factory=dict)
    sound: bool = True

    def cell(self, key: str) -> str:
        return address(self.row, self.positions[key])

    def finding(
        self, key: str, message: str, severity: Literal["error", "warning"] = "error"
    ) -> Finding:
        column = self.positions.get(key, min(self.positions.values()))
        return self.grid.finding(self.row, column, message, severity)

    def doubt(self, key: str, message: str, topic: Topic | None = None) -> Finding:
        return doubted(self.finding(key, message), topic)

    def read(self, key: str, name: str, kind: Kind, value: object, findings: list[Finding]) -> None:
        try:
            if isinstance(value, InOtherUnit) and isinstance(kind, Number):
                to_km = " to km" if "km" in kind.unit else ""
                raise CellError(
                    f"is shown in {quoted(value.unit)}, but that is only its format, and converts "
                    f"nothing. Convert the figure{to_km}, and set its format to General."
                )
            self.values[key] = kind.read(value)
        except CellError as error:
            self.sound = False
            findings.append(self.finding(key, f"{name} {error}"))


def read_table(
    grid: Grid, table: Table, findings: list[Finding], is_place: IsPlace | None = None
) -> list[Row] | None:
    """The table's rows, or None if it cannot be read at all. Faults are added to `findings`.
    A row that names a place is never taken for a note."""
    header = locate(grid, table)
    positions = header.positions
    if not positions:
        headers = ", ".join(column.header for column in table.columns if not column.on_request)
        findings.append(grid.finding(1, 1, f"There is no header row. Add one with: {headers}."))
        return None
    about_rows: list[Finding] = []
    rows = data_rows(grid, table, header, about_rows, is_place)
    findings += [*column_findings(grid, table, header, rows), *about_rows]
    if len(rows) > table.most_rows:
        message = (
            f"There are too many rows from here on: the limit is {grouped(table.most_rows)}. "
            f"{table.if_too_long}"
        )
        findings.append(grid.finding(rows[table.most_rows], min(positions.values()), message))
        return None
    # On Parameters, the template itself folds rows away.
    if hidden := [row for row in rows if row in grid.hidden_rows and table is not PARAMETERS]:
        message = (
            f"Hidden or filtered rows still count, and there {'is' if len(hidden) == 1 else 'are'} "
            f"{counted(len(hidden), 'such row')}. To leave a row out, delete it."
        )
        findings.append(grid.finding(hidden[0], min(positions.values()), message, "warning"))
    return [_read_row(Row(grid, row, positions, header), table, findings) for row in rows]


def _read_row(line: Row, table: Table, findings: list[Finding]) -> Row:
    grid = line.grid
    for column in table.columns:
        if column.key not in line.positions:
            line.sound &= not column.must_be_there
            if column.if_missing is not None:
                line.values[column.key] = column.if_missing
            continue
        place = line.row, line.positions[column.key]
        anchor = grid.merged_into.get(place, place)
        value = grid.at(*anchor)
        if isinstance(column.kind, Reference) and not column.required and value in ("-", "–", "—"):
            value = None
        # A merged name plainly applies to each row; a merged count could be a share or a sum.
        shareable = isinstance(column.kind, Reference | Choice) and anchor[1] == place[1]
        if column.is_remark:
            if value is not None and column.kind and grid.marks.get(anchor) is not Mark.STRUCK:
                line.read(column.key, column.header, column.kind, value, findings)
        elif anchor != place and not shareable and not is_blank(value):
            message = f"{column.header} is merged with {address(*anchor)}. Unmerge and fill it in."
            findings.append(line.finding(column.key, message))
            line.sound = False
        elif anchor in grid.marks and _is_misleading(grid.marks[anchor], column):
            findings.append(
                line.finding(column.key, f"{column.header} {_MARKED[grid.marks[anchor]]}")
            )
            line.sound = False
            if isinstance(column.kind, Text):  # so that cells which name it are not faulted too
                line.read(column.key, column.header, column.kind, value, [])
        elif is_blank(value):
            if column.required and column.kind:
                message = f"{column.header} is empty. Type {column.kind.description}."
                message += column.other_remedy
                findings.append(Gap("error", message, grid.name, line.cell(column.key)))
                line.sound = False
        elif column.kind:
            stand_in = column.stand_in_kind if column.key in line.header.stood_in else None
            line.read(column.key, column.header, stand_in or column.kind, value, findings)
        else:
            line.values[column.key] = value
    return line


def _is_misleading(mark: Mark, column: Column) -> bool:
    """A name may have raised letters, as in 2nd."""
    is_name = isinstance(column.kind, Text) and not isinstance(column.kind, Identifier)
    return mark is not Mark.RAISED or not is_name
