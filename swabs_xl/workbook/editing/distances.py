"""Add legs to Distances, below the rows that are there."""

from collections.abc import Mapping

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.places.legs import Leg
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for
from swabs_xl.workbook.editing.new_sheets import add_input_sheet, write_headers
from swabs_xl.workbook.editing.status import stamp_format
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.schema.kinds import Reference

_TABLE = schema.DISTANCES


def distances_sheet(book: Book) -> tuple[str, int]:
    """Its title, and how many more rows it may have. It is added if need be."""
    titles = sheets.titles_for(_TABLE, book) or sheets.named_as(_TABLE, book.titles)
    title = titles[0] if titles else add_input_sheet(book, _TABLE)
    if not book.grid(title).rows:
        write_headers(book, title, _TABLE)
    if not sheets.titles_for(_TABLE, book):
        message = "This sheet has the name that the road distances need. Give it another."
        raise InputError([Finding("error", message, title, "A1")])
    return title, _TABLE.most_rows - len(read_table(book.grid(title), _TABLE, []) or [])


def add_distances(book: Book, title: str, problem: Problem, km: Mapping[Leg, float]) -> None:
    districts, labs = Directory.of_districts(problem), Directory.of_labs(problem)
    places = {c.key: column_for(book, title, _TABLE, c.key) for c in _TABLE.columns}
    grid, cells = book.grid(title), {}
    last = max([*grid.rows, *(row for row, _ in grid.merged_into)])
    for row, ((start, end), length) in enumerate(km.items(), last + 1):
        key, starts = ("lab", labs) if isinstance(start, Lab) else ("district", districts)
        cells[row, places[key]] = Reference().shown(starts.reference_to(start.id))
        cells[row, places["end"]] = Reference().shown(labs.reference_to(end.id))
        cells[row, places["km"]] = length
    book.write_cells(title, cells)
    stamp_format(book)
