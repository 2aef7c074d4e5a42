"""Put a problem's usual trips on their sheet."""

from collections.abc import Collection, Sequence
from itertools import count

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.new_sheets import add_input_sheet, write_headers
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.schema.kinds import Reference

Pair = tuple[str, str]

_TABLE = schema.USUAL_TRIPS
_KEYS = ("source", "district")


def replace_usual_trips(
    book: Book, pairs: Collection[Pair], problem: Problem, seen: Sequence[PlaceIdentity]
) -> list[Finding]:
    """Gives warnings."""
    districts = Directory.of_districts(problem, seen)
    order = {district.id: place for place, district in enumerate(problem.districts)}
    cells = {
        pair: [Reference().shown(districts.reference_to(key)) for key in pair]
        for pair in sorted(pairs, key=lambda pair: (order[pair[0]], order[pair[1]]))
    }
    ours, namesakes = sheets.titles_for(_TABLE, book), sheets.named_as(_TABLE, book.titles)
    if ours:
        _refill(book, ours[0], districts, cells)
    elif not pairs:
        return []
    elif not namesakes:
        add_input_sheet(book, _TABLE, cells.values())
    elif not book.grid(namesakes[0]).rows:
        write_headers(book, namesakes[0], _TABLE)
        _refill(book, namesakes[0], districts, cells)
    else:
        message = (
            "This sheet lacks the columns From district and To district, so it was left alone, and "
            "the trips are not kept for the next day. Give it another name."
        )
        return [Finding("warning", message, namesakes[0], "A1")]
    return []


def _refill(book: Book, title: str, districts: Directory, new: dict[Pair, list[object]]) -> None:
    """Standing rows stay. A remark stays beside its pair, and never comes beside another."""
    grid = book.grid(title)
    header = locate(grid, _TABLE)
    places = [header.positions[key] for key in _KEYS]
    values: dict[tuple[int, int], object] = {}
    for row in read_table(grid, _TABLE, [], districts.knows) or []:
        source, target = (districts.find(row, key, []) or "" for key in _KEYS)
        has_more = grid.rows[row.row].keys() - set(places)
        is_merged = any((row.row, place) in grid.merged_into for place in places)
        if row.values.get("standing") or (has_more and not is_merged and (source, target) in new):
            new.pop((source, target), None)
        else:
            ours = [*places, *[header.positions[key] for key in row.values.keys() & {"standing"}]]
            values.update({(row.row, place): None for place in ours})
    taken = {row for row, cells in grid.rows.items() if any((row, c) not in values for c in cells)}
    taken.update(grid.hidden_rows, (row for row, _ in grid.merged_into))
    free = (row for row in count(header.row + 1) if row not in taken)
    for names, number in zip(new.values(), free, strict=False):
        values.update({(number, place): name for place, name in zip(places, names, strict=True)})
    book.write_cells(title, values)
