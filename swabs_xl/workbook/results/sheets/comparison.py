"""The Comparison sheet: scenarios side by side."""

import re
from collections.abc import Sequence

from swabs_xl.domain.result import gap_between
from swabs_xl.domain.scenario import Outcome
from swabs_xl.domain.wording import grouped
from swabs_xl.workbook.books.page import GREY, Page, Style
from swabs_xl.workbook.results.table_layout import (
    GAP_FORMAT,
    Field,
    ResultTable,
    count,
    money,
    table_page,
)

COMPARISON = "Comparison"
_DIFFERENCE_COLUMN = 9


def comparison_page(outcomes: Sequence[Outcome], made: str, *, has_fixed: bool) -> Page:
    from swabs_xl.workbook.results.pictures.charts import comparison_chart

    first_cost = outcomes[0].total_cost
    fields: list[Field[Outcome]] = [
        Field("Scenario", lambda s: s.name),
        Field("Method", lambda s: s.method),
        count("Samples", lambda s: s.samples, totalled=False),
        money("Total cost", lambda s: s.total_cost, totalled=False),
        count("Backlog", lambda s: s.backlog, totalled=False),
        count("Trips", lambda s: s.trips, totalled=False),
        count("Trip km", lambda s: s.trip_km, totalled=False),
        Field("Gap", lambda s: gap_between(s.total_cost, s.lower_bound), GAP_FORMAT),
        money("Against the first", lambda s: s.total_cost - first_cost, totalled=False),
        Field("What it changes", lambda s: s.changes),
    ]
    page = table_page(ResultTable(COMPARISON, outcomes, fields))
    page.made, page.frozen_columns = made, 1
    for row, outcome in enumerate(outcomes, 2):
        signed = _signed_rupees(outcome.total_cost - first_cost)
        page.paint(row, _DIFFERENCE_COLUMN, Style(number_format=signed))
    page.add()
    page.add_picture(comparison_chart(outcomes))
    note = (
        "Total cost includes penalties. Backlog is what stays at the headquarters. Gap is how far "
        f"above the cheapest possible plan a row can be, at most. Made on {made}."
        + " Each scenario keeps the rows that were fixed then."
        * has_fixed
    )
    page.add_sentences(note, Style(colour=GREY))
    return page


def _signed_rupees(amount: float) -> str:
    """A format has room for two conditions, which the sign needs, so this one fits one size."""
    digits = re.sub(r"\d", "#", grouped(abs(amount))).replace(",", r"\,")[:-1] + "0"
    return f'"+₹"{digits};"-₹"{digits};"₹"0'
