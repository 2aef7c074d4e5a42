"""The Costs sheet: each district's costs, and what makes up the total."""

import textwrap

from swabs_xl.domain.reports.sentences import marked_name
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import counted, grouped, money, money_format
from swabs_xl.domain.verdict import DistrictAccount
from swabs_xl.workbook.books.page import LINE_POINTS, SECTION, Area, Page, text_width
from swabs_xl.workbook.results.table_layout import (
    KM_FORMAT,
    Field,
    ResultTable,
    add_figure,
    add_section,
    amount,
    count,
    table_page,
)

_LABEL_WIDTH, _FIGURE_WIDTH = 15, 20


def costs(result: Result) -> ResultTable[DistrictAccount]:
    return ResultTable(
        "Costs",
        result.verdict.districts,
        [
            Field("District ID", lambda a: a.district.id, is_id=True),
            Field("District", lambda a: marked_name(a.district)),
            count("Samples", lambda a: a.samples),
            Field("Trip (km)", lambda a: a.trip_km, KM_FORMAT, totalled=True),
            amount("Testing", lambda a: a.testing_cost),
            amount("Overload", lambda a: a.overload_cost),
            amount("Transport", lambda a: a.transport_cost),
            amount("Backlog", lambda a: a.backlog_cost),
            amount("Total", lambda a: a.total_cost),
        ],
    )


def costs_page(result: Result) -> Page:
    page, verdict = table_page(costs(result)), result.verdict
    # The page has the room for each header to stay on one line.
    headers = (text_width(str(header)) + 3 for header in page.rows[0])
    page.widths = list(map(max, page.widths, headers))
    page.widths[:2] = _LABEL_WIDTH, max(page.widths[1], page.widths[-1], _FIGURE_WIDTH)
    page.heights[1] = LINE_POINTS + 7
    trips = f"{counted(len(verdict.senders), 'trip')}, {grouped(verdict.trip_km)} km."
    changes = _part(verdict.change_cost, "Change cost, a penalty for trips that are not usual")
    unfair = _part(verdict.fairness_cost, "Fairness penalty")
    unfair += _part(sum(account.urgent_cost for account in verdict.districts), "Urgent penalty")
    add_section(page, "What makes up the total")

    def add(label: str, cost: float, note: str = "") -> int:
        first, *rest = textwrap.wrap(note, int(sum(page.widths[2:]))) or [""]
        row = add_figure(page, label, cost, first, money_format())
        for line in rest:
            add_figure(page, "", None, line)
        return row

    total, paid = verdict.total_cost, verdict.money_paid
    add("Testing", verdict.testing_cost)
    add("Overload", verdict.overload_cost, "A penalty, for labs past their capacity.")
    add("Transport", verdict.transport_cost, trips + changes)
    add("Backlog", verdict.backlog_cost, f"A penalty, for samples left at headquarters.{unfair}")
    row = add("Total cost", total, "It is the Money to pay and the Penalties together.")
    page.areas.append(Area(row, 1, row, len(page.widths), SECTION))
    add("Money to pay", paid, "For the trips, and the tests of all that is sent.")
    add("Penalties", total - paid, "Nobody pays these: they steer the plan.")
    return page


def _part(cost: float, name: str) -> str:
    return f" Of this, {money(cost)} is the {name}." if cost else ""
