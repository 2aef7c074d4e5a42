"""Clear away what is left of the template's example, once an office has entered its own places."""

from contextlib import suppress

from swabs_xl.domain.findings import InputError
from swabs_xl.domain.identity import is_same_office, places_in
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.scenario import offices_scenarios
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.reading.cells.sheets import titles_for
from swabs_xl.workbook.reading.start import status_cell
from swabs_xl.workbook.template.builder import example_problem, input_rows


def clear_example(book: Book, problem: Problem) -> None:
    """A scenario that the user has added or changed stays."""
    notice = status_cell(book, schema.EXAMPLE_LABEL)
    if not notice or is_same_office(places_in(example := example_problem()), places_in(problem)):
        return
    scenarios = input_rows(example, offices_scenarios(example))[schema.SCENARIOS.name]
    ours = [{key: value for key, value in row.items() if value != ""} for row in scenarios]
    start, line, column = notice
    with suppress(InputError):  # a protected sheet keeps them
        for title in titles_for(schema.SCENARIOS, book)[:1]:
            book.require_unprotected(title)
            grid = book.grid(title)
            rows = [
                row for row in read_table(grid, schema.SCENARIOS, []) or [] if row.values in ours
            ]
            plain = [row.row for row in rows if len(row.values) == len(grid.rows[row.row])]
            book.write_cells(title, {(row, at): None for row in plain for at in grid.rows[row]})
        book.write_status(start, line, column - 1, None)
        book.write_status(start, line, column, None)
