"""Which sheets a result has, and in what order."""

from collections.abc import Mapping
from dataclasses import replace

from swabs_xl.domain.result import Result
from swabs_xl.domain.sentences import estimates_notice, heading, plan_day
from swabs_xl.workbook.books.page import GREY, INPUT_YELLOW, TITLE, Area, Page, Style
from swabs_xl.workbook.results.occasion import Occasion
from swabs_xl.workbook.results.sheets.dispatch import dispatch_page
from swabs_xl.workbook.results.sheets.messages import messages_page
from swabs_xl.workbook.results.sheets.not_carried import not_carried_page
from swabs_xl.workbook.results.sheets.priorities import fix_first
from swabs_xl.workbook.results.sheets.problems import problems_page
from swabs_xl.workbook.results.sheets.summary import summary_page
from swabs_xl.workbook.results.sheets.tables import BOUNDS, assignments, plan_tables
from swabs_xl.workbook.results.table_layout import table_page


def assignments_page(result: Result) -> Page:
    page = replace(table_page(assignments(result)), has_filter=True)
    last = len(page.widths)
    page.areas.append(Area(2, last, len(page.rows), last, Style(fill=INPUT_YELLOW)))
    return page


def result_pages(
    result: Result, savings: Mapping[str, float], occasion: Occasion, editable: Page | None
) -> list[Page]:
    """`editable` is Assignments. Without it, the sheet that is there stays."""
    tables = {
        table.name: table_page(table)
        for table in (*plan_tables(result)[1:], fix_first(result, savings))
    }
    bounds = tables[BOUNDS]
    for number, row in enumerate(bounds.rows, 1):
        if row[1] is None:
            row[1] = "not computed"
            bounds.paint(number, 2, Style(colour=GREY))
    bounds.widths[1] = max(bounds.widths[1], 15)
    pages = [
        summary_page(result, savings, occasion),
        _map_page(result),
        dispatch_page(result, occasion),
        messages_page(result, occasion),
        *([editable] if editable else []),
        *tables.values(),
        *([not_carried_page(occasion.missing)] if occasion.missing else []),
        *([problems_page(occasion.warnings, occasion.made)] if occasion.warnings else []),
    ]
    return [replace(page, made=occasion.made, day=plan_day(result.problem)) for page in pages]


def _map_page(result: Result) -> Page:
    from swabs_xl.workbook.results.pictures.plan_map import plan_maps

    page = Page("Map", [17] * 6)
    page.add([heading(result.problem, "Map for", "Map of today's plan")], TITLE)
    way = (
        "through the stops of"
        if result.problem.parameters.by_route
        else "to the middle of the labs on"
    )
    note = f"An arrow runs from a headquarters {way} its trip. North is up."
    page.add([note], Style(colour=GREY))
    if notice := estimates_notice(result.problem):
        page.add_sentences(notice, Style(colour=GREY))
    for picture in plan_maps(result.verdict):
        if page.pictures:
            page.breaks.append(len(page.rows))
        page.add_picture(picture)
    return page
