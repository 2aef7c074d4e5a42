"""The Bounds sheet: what is proven about the plan's cost, and how the plan was made."""

from typing import NamedTuple

from swabs_xl.domain.reports.sentences import stop_reason
from swabs_xl.domain.result import Result, gap_between
from swabs_xl.domain.text.wording import counted
from swabs_xl.workbook.books.page import GREY, Page, Style
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.results.table_layout import (
    GAP_FORMAT,
    Field,
    ResultTable,
    add_figure,
    add_section,
    amount,
    table_page,
)

_WHILE_FIXED = " It counts the fixed rows in full, and holds only while they stay fixed."


class _Bound(NamedTuple):
    name: str
    cost: float | None
    meaning: str


def bounds(result: Result) -> ResultTable[_Bound]:
    def above(bound: _Bound) -> float | None:
        return None if bound.cost is None else max(0.0, result.total_cost - bound.cost)

    return ResultTable(
        "Bounds",
        [
            _Bound(
                "Loose bound",
                result.loose_bound,
                "The cost if transport were free and any lab could take any district's samples.",
            ),
            _Bound(
                "Tight bound",
                result.tight_bound,
                "The cost if every trip only had to reach the near edge of its group of labs.",
            ),
            _Bound(
                "Best proven bound",
                result.lower_bound,
                "The highest figure proven. No valid plan costs less than this.",
            ),
        ],
        [
            Field("Bound", lambda b: b.name),
            amount("Cost", lambda b: b.cost, totalled=False),
            amount("Plan is above it by", above, totalled=False),
            Field("Gap", lambda b: gap_between(result.total_cost, b.cost), GAP_FORMAT),
            Field("Meaning", lambda b: b.meaning + (_WHILE_FIXED if result.problem.fixed else "")),
        ],
    )


def bounds_page(result: Result, context: ReportContext) -> Page:
    page, verdict = table_page(bounds(result)), result.verdict
    for number, cells in enumerate(page.rows, 1):
        if cells[1] is None:
            cells[1] = "not computed"
            page.paint(number, 2, Style(colour=GREY))
    page.widths[:2] = max(page.widths[0], 27), max(page.widths[1], 21)
    add_section(page, "This run")
    add_figure(page, "Made", context.made)
    if context.edit_notice:
        add_figure(page, "Method", "from Assignments", "Checked against every rule.")
    else:
        add_figure(page, "Method", result.method)
        add_figure(page, "Seconds", round(result.seconds, 1), stop_reason(result), "0.0")
    if model := result.model:
        size = f"{counted(model.variables, 'variable')}, {counted(model.constraints, 'constraint')}"
        add_figure(page, "SCIP model", counted(len(model.trips), "trip"), f"{size}.")
        status = "node limit" if "node" in model.status else model.status
        add_figure(page, "SCIP's status", status, "Among those trips only, so it is no bound.")
    row = add_figure(
        page, "Check: samples = sent + left", None, "Goes by Assignments as it stands."
    )
    sums = f"{verdict.samples}={verdict.sent}+({context.watch.sent_since()})+{verdict.backlog}"
    adds_up = verdict.samples == verdict.sent + verdict.backlog
    page.put_formula(row, 2, f'=IF(IFERROR({sums},FALSE),"Yes","NO")', "Yes" if adds_up else "NO")
    return page
