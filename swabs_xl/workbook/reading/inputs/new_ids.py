"""IDs for the rows of a list that have none."""

from collections.abc import Iterator, Mapping
from itertools import count

from swabs_xl.domain.identity import Noun
from swabs_xl.domain.text.names import name_key
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.schema.kinds import Reference


def new_ids(table: schema.Table, grids: Mapping[str, Grid]) -> dict[int, int]:
    """By row. `grids` are by their table's name."""
    rows = read_table(grids[table.name], table, []) or []
    lacking = [row.row for row in rows if row.grid.at(row.row, row.positions.get("id", 0)) is None]
    if not lacking:
        return {}
    # A number by which some cell names a place must not come to mean whichever row gets it.
    noun: Noun = "lab" if table is schema.LABS else "district"
    texts = [*(row.values.get("id", "") for row in rows), *_references(noun, grids)]
    numbers = [int(key) for key in map(name_key, texts) if key.isdecimal() and len(key) < 10]
    return dict(zip(lacking, count(max(numbers, default=0) + 1)))


def ids_given_out(ids: Mapping[int, int]) -> str:
    numbers = " to ".join(map(str, dict.fromkeys([min(ids.values()), max(ids.values())])))
    return f"Rows without an ID were given one, in their order: {numbers}."


def _references(noun: Noun, grids: Mapping[str, Grid]) -> Iterator[str]:
    for table in (table for table in schema.INPUT_TABLES if table.name in grids):
        keys = [
            c.key for c in table.columns if isinstance(c.kind, Reference) and c.kind.noun == noun
        ]
        for row in (read_table(grids[table.name], table, []) if keys else None) or []:
            yield from (row.values[key] for key in keys if key in row.values)
