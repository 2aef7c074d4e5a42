"""Which sheets a result has."""

from dataclasses import replace
from typing import Any

from swabs_xl.domain.reports.sentences import estimates_notice, heading, plan_day
from swabs_xl.domain.result import Result
from swabs_xl.domain.waits import waits_of
from swabs_xl.workbook.books.page import GREY, TITLE, Page, Style
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.results.sheets.assignments import assignments
from swabs_xl.workbook.results.sheets.backlog import backlog, backlog_page
from swabs_xl.workbook.results.sheets.bounds import bounds, bounds_page
from swabs_xl.workbook.results.sheets.costs import costs, costs_page
from swabs_xl.workbook.results.sheets.dispatch import dispatch_page
from swabs_xl.workbook.results.sheets.lab_load import lab_load, lab_load_page
from swabs_xl.workbook.results.sheets.messages import messages_page
from swabs_xl.workbook.results.sheets.problems import problems_page
from swabs_xl.workbook.results.sheets.review import review_page
from swabs_xl.workbook.results.sheets.summary import summary_page
from swabs_xl.workbook.results.table_layout import ResultTable


def plan_tables(result: Result) -> list[ResultTable[Any]]:
    """For programs."""
    waits = waits_of(result.problem, result.verdict)
    return [
        assignments(result, waits),
        costs(result),
        backlog(result, waits),
        lab_load(result),
        bounds(result),
    ]


def result_pages(result: Result, context: ReportContext, editable: Page | None) -> list[Page]:
    """`editable` is Assignments. Without it, the sheet that is there stays."""
    from swabs_xl.workbook.results.pictures.charts import outlook_chart

    waits, chart = context.briefing.waits, outlook_chart(context.briefing)
    pages = [
        summary_page(result, context, chart),
        dispatch_page(result, context),
        messages_page(result, context),
        *([editable] if editable else []),
        *([problems_page(context.warnings, context.made)] if context.warnings else []),
        review_page(context, chart),
        backlog_page(result, waits),
        _map_page(result),
        lab_load_page(result, waits),
        costs_page(result),
        bounds_page(result, context),
    ]
    return [replace(page, made=context.made, day=plan_day(result.problem)) for page in pages]


def _map_page(result: Result) -> Page:
    from swabs_xl.workbook.results.pictures.maps import plan_map

    page = Page("Map", [17] * 6)
    page.add([heading(result.problem, "Map for", "Map of today's plan")], TITLE)
    way = "through its stops" if result.problem.parameters.by_route else "to the middle of its labs"
    note = f"A trip's arrow runs from its headquarters {way}. The grid is in degrees."
    page.add([note], Style(colour=GREY))
    if notice := estimates_notice(result.problem):
        page.add_sentences(notice, Style(colour=GREY))
    page.add_picture(plan_map(result.verdict).picture())
    return page
