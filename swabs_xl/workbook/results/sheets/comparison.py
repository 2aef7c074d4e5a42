"""The Comparison sheet: scenarios side by side."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.scenario import Scenario
from swabs_xl.domain.wording import grouped, listed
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
    first_cost: float
    changes: str


_FIELDS: list[Field[_Solved]] = [
    Field("Scenario", lambda s: s.name),
    Field("Method", lambda s: s.result.method),
    count("Samples", lambda s: s.result.verdict.samples, totalled=False),
    money("Total cost", lambda s: s.result.total_cost, totalled=False),
    count("Backlog", lambda s: s.result.verdict.backlog, totalled=False),
    count("Trips", lambda s: len(s.result.verdict.senders), totalled=False),
    count("Trip km", lambda s: s.result.verdict.trip_km, totalled=False),
    Field("Gap", lambda s: s.result.gap, GAP_FORMAT),
    money("Against the first", lambda s: s.result.total_cost - s.first_cost, totalled=False),
    Field("What it changes", lambda s: s.changes),
]
COST_COLUMN, GAP_COLUMN = (
    1 + [f.header for f in _FIELDS].index(h) for h in ("Total cost (₹)", "Gap")
)


def comparison_page(
    problem: Problem, scenarios: Sequence[Scenario], results: Sequence[Result], made: str
) -> Page:
    from swabs_xl.workbook.results.pictures.charts import comparison_chart

    rows = [
        _Solved(scenario.name, result, results[0].total_cost, _changes(scenario, problem))
        for scenario, result in zip(scenarios, results, strict=False)
    ]
    page = table_page(ResultTable(COMPARISON, rows, _FIELDS))
    page.made, page.frozen_columns = made, 1
    for number, row in enumerate(rows, 2):
        difference = row.result.total_cost - row.first_cost
        page.paint(number, GAP_COLUMN + 1, Style(number_format=_signed_rupees(difference)))
    page.add()
    page.add_picture(comparison_chart([row.name for row in rows], [r.verdict for r in results]))
    note = (
        "Total cost includes penalties. Backlog is what stays at the headquarters. Gap is how far "
        f"above the cheapest possible plan a row can be, at most. Made on {made}."
    )
    page.add_sentences(note, Style(colour=GREY))
    return page


def _changes(scenario: Scenario, problem: Problem) -> str:
    changes = []
    if scenario.method not in (None, problem.settings.method):
        changes.append(f"Method {scenario.method}.")
    if scenario.sample_factor not in (None, problem.parameters.sample_factor):
        changes.append(f"Samples × {scenario.sample_factor:g}.")
    if scenario.emptied:
        names = (problem.district_by_id[key].name for key in scenario.emptied)
        changes.append(f"No samples in {listed(names)}.")
    if scenario.closed:
        changes.append(
            f"Closed: {listed(problem.lab_by_id[key].label for key in scenario.closed)}."
        )
    return " ".join(changes) or "Nothing."


def _signed_rupees(amount: float) -> str:
    """A format has room for two conditions, which the sign needs, so this one fits one size."""
    digits = re.sub(r"\d", "#", grouped(abs(amount))).replace(",", r"\,")[:-1] + "0"
    return f'"+₹"{digits};"-₹"{digits};"₹"0'
