"""What to fix first."""

from collections.abc import Mapping

from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import LabAccount
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, money
from swabs_xl.workbook.results.tables import district_name

EXTRA_TESTS = 100


def ranked_labs(result: Result, savings: Mapping[str, float]) -> list[LabAccount]:
    """Largest saving first; among equals, the lab with most waiting. Closed labs come last."""
    return sorted(
        result.verdict.labs,
        key=lambda a: (not a.lab.open, -savings.get(a.lab.id, 0), -a.backlog_tomorrow),
    )


def fix_first(result: Result, savings: Mapping[str, float]) -> ResultTable[LabAccount]:
    saving = f"{EXTRA_TESTS} more tests a day would save"
    return ResultTable(
        "Fix first",
        ranked_labs(result, savings),
        [
            Field("Lab ID", lambda a: a.lab.id),
            Field("Lab", lambda a: a.lab.label),
            Field("District", lambda a: district_name(result.problem, a.lab)),
            count("Capacity", lambda a: a.lab.capacity, totalled=False),
            count("Backlog tonight", lambda a: a.backlog_tomorrow, totalled=False),
            Field("Days to clear it", _days_to_clear, "#,##0.00"),
            money(saving, lambda a: savings.get(a.lab.id), totalled=False),
        ],
    )


def _days_to_clear(account: LabAccount) -> float | str:
    waiting = account.backlog_tomorrow
    if not account.lab.open:
        return "Not while closed" if waiting else "Closed; none waiting"
    if not account.lab.capacity:
        return "Never: no capacity" if waiting else "No capacity; none waiting"
    return waiting / account.lab.capacity
