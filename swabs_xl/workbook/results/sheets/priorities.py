"""What to fix first."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping

from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import LabAccount
from swabs_xl.workbook.results.sheets.tables import district_name
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, money

EXTRA_TESTS = 100


def shortfalls(result: Result) -> dict[str, int]:
    """By district ID: samples beyond the free capacity of its own labs."""
    short = {account.district.id: account.samples for account in result.verdict.districts}
    for lab in result.problem.labs:
        short[lab.district_id] -= lab.free_capacity
    return {key: max(0, count) for key, count in short.items()}


def tied_at_the_top(figures: Mapping[str, float], places: int) -> list[tuple[float, list[str]]]:
    """The largest figures above 0, to the whole number, each with all who have it."""
    holders = defaultdict(list)
    for key, figure in figures.items():
        holders[round(figure)].append(key)
    return [
        (figures[holders[top][0]], holders[top])
        for top in sorted(holders, reverse=True)[:places]
        if top > 0
    ]


def fix_first(result: Result, savings: Mapping[str, float]) -> ResultTable[LabAccount]:
    """Largest saving first; among equals, the district that most lacks capacity."""
    short, rounded = shortfalls(result), sorted(-round(saving) for saving in savings.values())

    def rank(account: LabAccount) -> int | None:
        saving = savings.get(account.lab.id)
        return None if saving is None else 1 + bisect_left(rounded, -round(saving))

    def order(a: LabAccount) -> tuple[float, int, int]:
        return rank(a) or math.inf, -short[a.lab.district_id], -a.backlog_tomorrow

    saving = f"{EXTRA_TESTS} more tests a day would save"
    return ResultTable(
        "Fix first",
        sorted(result.verdict.labs, key=order),
        [
            Field("Lab ID", lambda a: a.lab.id),
            Field("Lab", lambda a: a.lab.label),
            Field("District", lambda a: district_name(result.problem, a.lab)),
            count("Capacity", lambda a: a.lab.capacity, totalled=False),
            count("Backlog tonight", lambda a: a.backlog_tomorrow, totalled=False),
            Field("Days to clear it", _days_to_clear, "#,##0.00"),
            money(saving, lambda a: savings.get(a.lab.id), totalled=False),
            count("Rank (ties share one)", rank, totalled=False),
            count(
                "Its district lacks room for", lambda a: short[a.lab.district_id], totalled=False
            ),
        ],
    )


def _days_to_clear(account: LabAccount) -> float | str:
    waiting = account.backlog_tomorrow
    if not account.lab.open:
        return "Not while closed" if waiting else "Closed; none waiting"
    if not account.lab.capacity:
        return "Never: no capacity" if waiting else "No capacity; none waiting"
    return waiting / account.lab.capacity
