"""The cells that returns can fill. The input sheets need not be ready to solve."""

import datetime
from dataclasses import dataclass

from swabs_xl.domain.days.matching import under_todays_ids
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.identity import Noun, PlaceIdentity, former_names
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells.directory import other_names_in, shared_names
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.parameters import rows_by_parameter
from swabs_xl.workbook.reading.inputs.problem import directory_of, identity_in, input_grids
from swabs_xl.workbook.reading.returns.places import PlaceIndex

TABLES: dict[Noun, schema.Table] = {"district": schema.DISTRICTS, "lab": schema.LABS}


@dataclass(frozen=True)
class Targets:
    rows: dict[PlaceIdentity, Row]
    index: PlaceIndex
    date: datetime.date | None
    record: Record  # under the IDs of these rows


def read_targets(book: Book, record: Record) -> Targets:
    findings: list[Finding] = []
    grids, rows = input_grids(book, findings), dict[PlaceIdentity, Row]()
    former: list[tuple[str, PlaceIdentity]] = []
    raise_if_errors(findings)
    for noun, table in TABLES.items():
        about_cells: list[Finding] = []
        listed = read_table(grids[table.name], table, about_cells)
        if listed is None or any(
            c.must_be_there and c.key not in r.positions for r in listed[:1] for c in table.columns
        ):
            raise_if_errors(said_once(about_cells))
        directory_of(noun, listed or [], (), findings)  # it finds IDs that are used twice
        places = {identity_in(noun, row): row for row in listed or [] if "id" in row.values}
        by_id = {place.id: place for place in places}
        names = former_names((place for place in record.places if place.kind == noun), places)
        former += [(name, by_id[key]) for name, keys in names.items() for key in keys]
        former += [(name, p) for p, row in places.items() for name in other_names_in(row)]
        rows |= places
    findings += shared_names(list(rows.values()))
    date = None
    grid = grids.get(schema.PARAMETERS.name)
    if (
        row := rows_by_parameter(grid).get(schema.DATE) if grid else None
    ) and "value" in row.values:
        row.read("value", schema.DATE.name, schema.DATE.kind, row.values["value"], findings)
        date = row.values["value"]
    raise_if_errors(findings)
    return Targets(rows, PlaceIndex(list(rows), former), date, under_todays_ids(record, list(rows)))
