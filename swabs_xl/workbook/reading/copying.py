"""A workbook's inputs row by row, for a copy that need not be ready to solve."""

from contextlib import suppress
from dataclasses import dataclass

from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, Gap, InputError, raise_if_errors, settled
from swabs_xl.domain.text.names import name_key
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.parameters import Values, read_values
from swabs_xl.workbook.reading.inputs.problem import input_grids, read_grids
from swabs_xl.workbook.schema.prices import Marked


@dataclass(frozen=True)
class CopiedInputs:
    grids: dict[str, Grid]  # by table
    rows: dict[str, list[Row]]
    parameters: Values
    warnings: list[Finding]


def read_inputs(book: Book, record: Record, overrides: Values) -> CopiedInputs:
    """An empty cell can be copied as it is. Any other fault would be lost on the way."""
    findings: list[Finding] = []
    grids = input_grids(book, findings)
    with suppress(InputError):  # `findings` gets them all, each with its own cell
        read_grids(grids, findings, record=record)
    title = sheets.find_sheet(schema.SCENARIOS, book, findings, required=False)
    if title and book.grid(title).rows:
        grids[schema.SCENARIOS.name] = book.grid(title)
    rows: dict[str, list[Row]] = {}
    names: set[str] = set()
    for table in (table for table in schema.TEMPLATE_TABLES if table.name in grids):
        about = findings if table is schema.SCENARIOS else []
        is_place = (lambda text: name_key(text) in names) if table.refers_to_places else None
        rows[table.name] = read_table(grids[table.name], table, about, is_place) or []
        for row in rows[table.name] if table.lists_places else ():
            names.update(name_key(row.values.get(key, "")) for key in ("id", "name"))
    row_by_row = {grid.name for name, grid in grids.items() if name != schema.PARAMETERS.name}
    findings = [f for f in findings if not (isinstance(f, Gap) and f.sheet in row_by_row)]
    parameters = {**read_values(rows.get(schema.PARAMETERS.name, []), []), **overrides}
    findings = settled(said_once(findings), parameters.get(schema.CONFIRMED))
    raise_if_errors(findings)
    for parameter in parameters.keys() - overrides.keys():
        if isinstance(value := parameters[parameter], Marked):
            parameters[parameter] = float(value)
    return CopiedInputs(grids, rows, parameters, findings)
