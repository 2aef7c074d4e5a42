"""The Lab load sheet: what each lab has, gets, tests and keeps."""

from dataclasses import replace

from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import LabAccount
from swabs_xl.domain.waits import Waits
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, table_page, tests


def lab_load(result: Result) -> ResultTable[LabAccount]:
    return ResultTable(
        "Lab load",
        result.verdict.labs,
        [
            Field("Lab ID", lambda a: a.lab.id, is_id=True),
            Field("Lab", lambda a: a.lab.label),
            Field("District", lambda a: district_name(result.problem, a.lab)),
            Field("Type", lambda a: type_name(a.lab)),
            Field("State", lab_state),
            count("Capacity", lambda a: a.lab.capacity),
            tests("Planned tests", lambda a: a.tested),
            Field("Capacity used", lambda a: _share(a.tested, a.lab.capacity_today), "0%"),
            count("Waiting tonight", lambda a: a.backlog_tomorrow),
            count("Free capacity", lambda a: a.lab.free_capacity),
            count("Own samples", lambda a: a.own),
            count("Outside samples", lambda a: a.outside),
            count("Overload", lambda a: a.overload),
            Field("Use", lambda a: _share(a.received, a.lab.free_capacity), "0%"),
        ],
    )


def lab_load_page(result: Result, waits: Waits) -> Page:
    """Without Use, which is a share of the free capacity and can run to thousands of percent."""
    table = lab_load(result)
    fields = list(table.fields[:-1])
    if waits.total.tested != result.verdict.tested:  # by the labs' pace
        fields.append(count("Expected to wait", lambda a: waits.at_lab(a.lab.id)))
    return table_page(replace(table, fields=fields))


def district_name(problem: Problem, lab: Lab) -> str:
    return problem.district_by_id[lab.district_id].name


def lab_state(account: LabAccount) -> str:
    if not account.lab.open:
        return "Closed"
    if account.overload:
        return "Overloaded"
    return "Full" if account.received == account.lab.free_capacity else "Has room"


def type_name(lab: Lab) -> str:
    return "Private" if lab.private else "Government"


def _share(part: int, whole: int) -> float | None:
    return part / whole if whole else None
