"""The Scenarios sheet. Only a comparison reads it, so a fault here never stops a solve."""

import re
from collections.abc import Sequence

from swabs_xl.domain.days.listings import Listing
from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.scenario import Scenario, usual_scenarios
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table


def read_scenarios(
    book: Book, problem: Problem, seen: Sequence[Listing], findings: list[Finding]
) -> list[Scenario]:
    """Without any rows, the usual ones. Warnings are added to `findings`."""
    title = sheets.find_sheet(schema.SCENARIOS, book, findings, required=False)
    grid = book.grid(title) if title else None
    rows = read_table(grid, schema.SCENARIOS, findings) if grid and grid.rows else None
    districts, labs = Directory.of_districts(problem, seen), Directory.of_labs(problem, seen)
    scenarios = [
        Scenario(
            row.values.get("name", ""),
            row.values.get("method"),
            row.values.get("sample_factor"),
            _listed(row, "emptied", districts, findings),
            _listed(row, "closed", labs, findings),
        )
        for row in rows or []
    ]
    raise_if_errors(said_once(findings))
    return scenarios or usual_scenarios(problem)


def _listed(
    row: Row, column: str, directory: Directory, findings: list[Finding]
) -> tuple[str, ...]:
    def split(text: str, separators: str) -> list[str]:
        # A name may hold a comma, so text is split only where it names nothing as it is.
        if not separators or directory.matches(text):
            return [text]
        parts = [part.strip() for part in re.split(separators[0], text)]
        return [name for part in parts if part for name in split(part, separators[1:])]

    names = split(row.values[column], ";,") if column in row.values else []
    found = [directory.find(row, column, findings, name) for name in names]
    return tuple(key for key in found if key)
