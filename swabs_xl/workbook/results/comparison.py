"""The Comparison sheet: scenarios side by side."""

from collections.abc import Sequence
from typing import NamedTuple

from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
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


class _Solved(NamedTuple):
    name: str
    result: Result


_FIELDS: list[Field[_Solved]] = [
    Field("Scenario", lambda s: s.name),
    Field("Method", lambda s: s.result.method),
    count("Samples", lambda s: s.result.verdict.samples, totalled=False),
    money("Total cost", lambda s: s.result.total_cost, totalled=False),
    count("Backlog", lambda s: s.result.verdict.backlog, totalled=False),
    count("Trips", lambda s: len(s.result.verdict.senders), totalled=False),
    count("Trip km", lambda s: s.result.verdict.trip_km, totalled=False),
    Field("Gap", lambda s: s.result.gap, GAP_FORMAT),
]


def comparison_page(
    problem: Problem, names: Sequence[str], results: Sequence[Result], made: str
) -> Page:
    from swabs_xl.workbook.results.pictures.charts import comparison_chart

    page = table_page(ResultTable(COMPARISON, list(map(_Solved, names, results)), _FIELDS))
    page.widths[0] = max(page.widths[0], 34)
    page.add()
    page.add_picture(comparison_chart(names, [result.verdict for result in results]))
    for note in (
        "Backlog is what stays at the headquarters. Gap is how far above the cheapest possible "
        "plan a row can be, at most.",
        f"Made on {made}, from the inputs with the code {problem.fingerprint}.",
    ):
        page.add([note], Style(colour=GREY))
    return page
