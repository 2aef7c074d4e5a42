"""Which output sheets there are, and how each table is formatted."""

from collections.abc import Mapping, Sequence

import pandas as pd

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.result import Result
from swabs_xl.workbook.books.grid import in_reference
from swabs_xl.workbook.books.page import (
    COUNT_FORMAT,
    GREY,
    RUPEE_FORMAT,
    TITLE,
    Page,
    Style,
    table_page,
)
from swabs_xl.workbook.results.dispatch import dispatch_page
from swabs_xl.workbook.results.priorities import SAVING, lab_priorities
from swabs_xl.workbook.results.summary import summary_page

PROBLEMS = "Problems"
_MOST_PROBLEM_ROWS = 1000

_COUNTS = (
    "Samples",
    "Left at headquarters",
    "Left at lab",
    "Free capacity",
    "Own samples",
    "Outside samples",
    "Overload",
    "Capacity",
    "Backlog tonight",
)
_MONEY = ("Testing (₹)", "Overload (₹)", "Transport (₹)", "Backlog (₹)", "Total (₹)")
_FORMATS = {
    **dict.fromkeys(_COUNTS, COUNT_FORMAT),
    **dict.fromkeys((*_MONEY, "Cost (₹)", "Plan is above it by (₹)", SAVING), RUPEE_FORMAT),
    "Trip (km)": "#,##0.0",
    "Whole trip (km)": "#,##0.0",
    "Days to clear it": "#,##0.00",
    "Use": "0%",
    "Gap": "0.000%",
}
# Assignments has no Total row, so that rows can simply be added at its end.
_TOTALS = {
    "Costs": ("Samples", "Trip (km)", *_MONEY),
    "Backlog": ("Left at headquarters", "Left at lab"),
    "Lab load": ("Free capacity", "Own samples", "Outside samples", "Overload"),
}


def result_pages(
    result: Result,
    savings: Mapping[str, float],
    warnings: Sequence[Finding],
    made: str,
    edit_notice: str | None = None,
) -> list[Page]:
    """With an `edit_notice`, the plan is the user's own from Assignments, which is left out."""
    priorities = lab_priorities(result.problem, result.verdict, savings)
    tables = {
        name: table_page(name, frame, _FORMATS, _TOTALS.get(name, ()))
        for name, frame in {**result.tables(), "Fix first": priorities}.items()
        if not (edit_notice and name == "Assignments")
    }
    bounds = tables["Bounds"]
    for number, row in enumerate(bounds.rows, 1):
        if row[1] is None:
            row[1] = "not computed"
            bounds.paint(number, 2, Style(colour=GREY))
    bounds.widths[1] = max(bounds.widths[1], 15)
    pages = [
        summary_page(result, priorities, warnings, made, edit_notice),
        _map_page(result),
        dispatch_page(result, made),
        *tables.values(),
    ]
    return [*pages, problems_page(warnings)] if warnings else pages


def _map_page(result: Result) -> Page:
    from swabs_xl.workbook.results.pictures.plan_map import plan_maps

    page = Page("Map", [21] * 6)
    page.add(["Map of today's plan"], TITLE)
    note = "An arrow runs from a headquarters to the middle of the labs on its trip. North is up."
    page.add([note], Style(colour=GREY))
    for picture in plan_maps(result.verdict):
        if page.pictures:
            page.breaks.append(len(page.rows))
        page.add_picture(picture)
    return page


def problems_page(findings: Sequence[Finding]) -> Page:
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
    frame = pd.DataFrame(rows, columns=["Severity", "Sheet", "Cell", "What to do"])
    page = table_page(PROBLEMS, frame, {})
    for row, found in enumerate(shown, 2):
        if found.sheet and found.cell:
            page.links[row, 3] = f"{in_reference(found.sheet)}!{found.cell}"
    return page
