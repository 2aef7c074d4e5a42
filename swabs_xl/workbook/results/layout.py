"""Which sheets a result has, and in what order."""

from collections.abc import Mapping, Sequence

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.result import Result
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.page import GREY, TITLE, Page, Style
from swabs_xl.workbook.results.dispatch import dispatch_page
from swabs_xl.workbook.results.priorities import fix_first
from swabs_xl.workbook.results.problems import problems_page
from swabs_xl.workbook.results.summary import summary_page
from swabs_xl.workbook.results.table_layout import table_page
from swabs_xl.workbook.results.tables import BOUNDS, plan_tables


def result_pages(
    result: Result,
    savings: Mapping[str, float],
    warnings: Sequence[Finding],
    made: str,
    edit_notice: str | None = None,
) -> list[Page]:
    """With an `edit_notice`, the plan is the user's own from Assignments, which is left out."""
    tables = {
        table.name: table_page(table)
        for table in (*plan_tables(result), fix_first(result, savings))
        if not (edit_notice and table.name == schema.ASSIGNMENTS.name)
    }
    bounds = tables[BOUNDS]
    for number, row in enumerate(bounds.rows, 1):
        if row[1] is None:
            row[1] = "not computed"
            bounds.paint(number, 2, Style(colour=GREY))
    bounds.widths[1] = max(bounds.widths[1], 15)
    pages = [
        summary_page(result, savings, warnings, made, edit_notice),
        _map_page(result),
        dispatch_page(result, made),
        *tables.values(),
    ]
    return [*pages, problems_page(warnings)] if warnings else pages


def _map_page(result: Result) -> Page:
    from swabs_xl.workbook.results.pictures.plan_map import plan_maps

    page = Page("Map", [21] * 6)
    page.add(["Map of today's plan"], TITLE)
    way = (
        "through the stops of"
        if result.problem.parameters.by_route
        else "to the middle of the labs on"
    )
    note = f"An arrow runs from a headquarters {way} its trip. North is up."
    page.add([note], Style(colour=GREY))
    for picture in plan_maps(result.verdict):
        if page.pictures:
            page.breaks.append(len(page.rows))
        page.add_picture(picture)
    return page
