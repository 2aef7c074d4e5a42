"""The Comparison sheet: scenarios side by side."""

from collections.abc import Sequence

from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.scenario import Scenario
from swabs_xl.domain.text.wording import count_format
from swabs_xl.workbook.books.page import GREY, Page, Style
from swabs_xl.workbook.results.table_layout import (
    GAP_FORMAT,
    Field,
    ResultTable,
    amount,
    table_page,
)

COMPARISON = "Comparison"
_Solved = tuple[Scenario, Result]


def comparison_page(problem: Problem, rows: Sequence[_Solved], made: str) -> Page:
    fields: list[Field[_Solved]] = [
        Field("Scenario", lambda s: s[0].name),
        Field("Planned tests", lambda s: s[1].verdict.tested, count_format()),
        Field("Waiting tonight", lambda s: s[1].verdict.waiting, count_format()),
        amount("Money to pay", lambda s: s[1].verdict.money_paid, totalled=False),
        Field("What it changes", lambda s: s[0].changes_to(problem)),
        Field("Samples", lambda s: s[1].verdict.samples, count_format()),
        Field("Backlog", lambda s: s[1].verdict.backlog, count_format()),
        Field("Trips", lambda s: len(s[1].verdict.senders), count_format()),
        Field("Trip km", lambda s: s[1].verdict.trip_km, count_format()),
        amount("Total cost", lambda s: s[1].total_cost, totalled=False),
        Field("Gap", lambda s: s[1].gap, GAP_FORMAT),
    ]
    page = table_page(ResultTable(COMPARISON, rows, fields))
    page.made, page.frozen_columns = made, 1
    page.add()
    note = (
        "Backlog is the part of those waiting that stays at the headquarters. Total cost includes "
        "penalties, so it is no guide to what capacity is worth. Gap is how far above the "
        f"cheapest possible plan a row can be, at most. Made on {made}."
        + (" Each scenario keeps the rows that were fixed then." if problem.fixed else "")
    )
    page.add_sentences(note, Style(colour=GREY))
    return page
