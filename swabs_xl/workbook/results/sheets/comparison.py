"""The Comparison sheet: scenarios side by side."""

from collections.abc import Sequence

from swabs_xl.domain.result import gap_between
from swabs_xl.domain.scenario import Outcome
from swabs_xl.workbook.books.page import GREY, Page, Style
from swabs_xl.workbook.results.table_layout import (
    GAP_FORMAT,
    Field,
    ResultTable,
    amount,
    count,
    table_page,
)

COMPARISON = "Comparison"


def comparison_page(outcomes: Sequence[Outcome], made: str, *, has_fixed: bool) -> Page:
    from swabs_xl.workbook.results.pictures.charts import comparison_chart

    fields: list[Field[Outcome]] = [
        Field("Scenario", lambda s: s.name),
        count("Planned tests", lambda s: s.tested, totalled=False),
        count("Waiting tonight", lambda s: s.waiting, totalled=False),
        amount("Money to pay", lambda s: s.money_paid, totalled=False),
        Field("What it changes", lambda s: s.changes),
        count("Samples", lambda s: s.samples, totalled=False),
        count("Backlog", lambda s: s.backlog, totalled=False),
        count("Trips", lambda s: s.trips, totalled=False),
        count("Trip km", lambda s: s.trip_km, totalled=False),
        amount("Total cost", lambda s: s.total_cost, totalled=False),
        Field("Gap", lambda s: gap_between(s.total_cost, s.lower_bound), GAP_FORMAT),
    ]
    page = table_page(ResultTable(COMPARISON, outcomes, fields))
    page.made, page.frozen_columns = made, 1
    page.add()
    page.add_picture(comparison_chart(outcomes))
    note = (
        "Backlog is the part of those waiting that stays at the headquarters. Total cost includes "
        "penalties, so it is no guide to what capacity is worth. Gap is how far "
        f"above the cheapest possible plan a row can be, at most. Made on {made}."
        + (" Each scenario keeps the rows that were fixed then." if has_fixed else "")
    )
    page.add_sentences(note, Style(colour=GREY))
    return page
