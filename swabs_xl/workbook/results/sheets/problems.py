"""The Problems sheet: each finding, linked to its cell."""

from collections.abc import Sequence
from operator import itemgetter
from typing import Any

from swabs_xl.domain.findings import Finding
from swabs_xl.workbook.books.grid import in_reference
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.results.table_layout import Field, ResultTable, table_page

PROBLEMS = "Problems"
_MOST_PROBLEM_ROWS = 1000


def problems_page(findings: Sequence[Finding], made: str) -> Page:
    shown = findings[:_MOST_PROBLEM_ROWS]
    rows = [
        (
            "Must fix" if found.severity == "error" else "Warning",
            found.sheet,
            found.cell,
            found.message,
        )
        for found in shown
    ]
    if rest := len(findings) - len(shown):
        rows.append(("More", None, None, f"{rest} more follow. Fix these first, and try again."))
    headers = ["Severity", "Sheet", "Cell", "What to do"]
    fields = [Field[Any](header, itemgetter(place)) for place, header in enumerate(headers)]
    page = table_page(ResultTable(PROBLEMS, rows, fields))
    page.made = made
    for row, found in enumerate(shown, 2):
        if found.sheet and found.cell:
            page.links[row, 3] = f"{in_reference(found.sheet)}!{found.cell}"
    return page
