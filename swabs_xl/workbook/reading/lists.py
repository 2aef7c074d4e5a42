"""An office's lists of districts and labs, which may lack coordinates and districts."""

import re
from dataclasses import dataclass

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.text.names import name_key, tidy
from swabs_xl.places.place import Place
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row, read_table

COORDINATES = ("latitude", "longitude")
_TOWN = re.compile(r"(?:lab.|hq.)?(?:town|city|place|location|headquarters?|hq|taluka?|tehsil)\b")
_STATE = re.compile(r"(?:name of (?:the )?|lab.)?state(?:\b|_)")


@dataclass(frozen=True)
class Listed:
    row: Row
    place: Place

    def held(self, key: str) -> object:
        place = self.row.row, self.row.positions.get(key, 0)
        return self.row.grid.at(*self.row.grid.merged_into.get(place, place))

    @property
    def has_no_position(self) -> bool:
        """A word such as NA is none. Half a position, or a faulty one, is the user's to mend."""
        held = map(self.held, COORDINATES)
        return all(v is None or (isinstance(v, str) and not re.search(r"\d", v)) for v in held)


def rows_of(grid: Grid, table: schema.Table) -> list[Row]:
    findings: list[Finding] = []
    rows = read_table(grid, table, findings)
    if rows is None:
        raise InputError(findings)
    return rows


def read_lists(districts: Grid, labs: Grid) -> tuple[list[Listed], list[Listed]]:
    homes = [_listed(row) for row in rows_of(districts, schema.DISTRICTS)]
    by_key = {home.row.values.get("id", f"row {home.row.row}"): home.place for home in homes}
    directory = Directory("district", {key: place.name for key, place in by_key.items()})
    directory.teach(
        {key: h.row.values.get("other_names", "") for key, h in zip(by_key, homes, strict=False)}
    )
    for key, place in by_key.items():
        place.reference = directory.reference_to(key)
    members = [_listed(row) for row in rows_of(labs, schema.LABS)]
    for lab in (member.place for member in members):
        if lab.district_text and len(matches := directory.matches(lab.district_text)) == 1:
            lab.district = by_key[matches[0]]
    return homes, members


def _listed(row: Row) -> Listed:
    values = row.values
    typed = (values["latitude"], values["longitude"]) if values.keys() >= {*COORDINATES} else None
    town, state = (_text_under(header, row) for header in (_TOWN, _STATE))
    texts = values.get("district", ""), town, values.get("address", ""), state
    return Listed(row, Place(values.get("name", ""), typed, *texts))


def _text_under(header: re.Pattern[str], row: Row) -> str:
    labels, grid = row.header.labels, row.grid
    columns = [place for place in labels if header.match(name_key(labels[place][-1]))]
    cells = ((row.row, c) for c in columns if c not in row.positions.values())
    texts = (grid.at(*grid.merged_into.get(cell, cell)) for cell in cells)
    return next((tidy(text) for text in texts if isinstance(text, str)), "")
