"""The Backlog sheet: how long each district's samples wait, and where."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.problem import District
from swabs_xl.domain.queues import size_of
from swabs_xl.domain.reports.sentences import marked_name
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import DistrictAccount, LabAccount
from swabs_xl.domain.waits import Tally, Waits
from swabs_xl.workbook.books.page import GREY, Page, Style
from swabs_xl.workbook.results.table_layout import (
    WAIT_FORMAT,
    Field,
    ResultTable,
    count,
    table_page,
    tests,
)

BACKLOG = "Backlog"
TESTED, MEAN_WAIT, OLDEST = "Expected tests", "Mean wait (days)", "Oldest (days)"
_NOTE = (
    "These are forecasts, by each lab's pace. The worst district is first, and its figures follow "
    "its samples to whichever lab. Lab load says at which labs they wait. Mean wait is over the "
    "tests, and Oldest is of those still waiting. Fair backlog is a district's share of the day's "
    "shortage, with a margin. Above fair is how many more than that it keeps at its headquarters."
)


class _Waiting(NamedTuple):
    district: District
    at_headquarters: DistrictAccount | None = None
    at_lab: LabAccount | None = None


def backlog(result: Result, waits: Waits) -> ResultTable[_Waiting]:
    """For programs: the headquarters and the labs at which something waits."""
    verdict, homes = result.verdict, result.problem.district_by_id
    places = [_Waiting(a.district, at_headquarters=a) for a in verdict.districts if a.backlog]
    places += [
        _Waiting(homes[a.lab.district_id], at_lab=a) for a in verdict.labs if waits.at_lab(a.lab.id)
    ]

    def tallied(value: Callable[[Tally], float | None]) -> Callable[[_Waiting], float | None]:
        return _of_district(lambda account: value(waits.of(account.district.id)))

    return ResultTable(
        BACKLOG,
        places,
        [
            Field("District ID", lambda w: w.district.id, is_id=True),
            Field(
                "District",
                lambda w: marked_name(w.district) if w.at_headquarters else w.district.name,
            ),
            tests(TESTED, tallied(lambda tally: tally.tested)),
            Field(MEAN_WAIT, tallied(lambda tally: tally.mean_wait), WAIT_FORMAT),
            count(OLDEST, tallied(lambda tally: tally.oldest), totalled=False),
            count("Waiting at labs", tallied(lambda tally: size_of(tally.at_labs))),
            count("Left at headquarters", _of_district(lambda a: a.backlog)),
            Field(
                "Share left waiting", _of_district(lambda a: a.backlog / (a.samples or 1)), "0.0%"
            ),
            count("Fair backlog", _of_district(lambda a: a.fair_backlog), totalled=False),
            count("Above fair", _of_district(lambda a: max(0, a.backlog - a.fair_backlog))),
            Field("Lab ID", lambda w: w.at_lab and w.at_lab.lab.id, is_id=True),
            Field("Lab", lambda w: w.at_lab and w.at_lab.lab.label),
            count("Left at lab", lambda w: w.at_lab and waits.at_lab(w.at_lab.lab.id)),
        ],
    )


def backlog_page(result: Result, waits: Waits) -> Page:
    """With every district, and without the labs."""
    table, accounts = backlog(result, waits), {a.district.id: a for a in result.verdict.districts}
    districts = [_Waiting(accounts[k].district, accounts[k]) for k in waits.worst_first(accounts)]
    page = table_page(replace(table, items=districts, fields=table.fields[:-3]))
    page.rows[-1][3:5] = waits.total.mean_wait, waits.total.oldest
    page.add()
    page.add_sentences(_NOTE, Style(colour=GREY))
    return page


def _of_district(
    value: Callable[[DistrictAccount], float | None],
) -> Callable[[_Waiting], float | None]:
    return lambda place: value(place.at_headquarters) if place.at_headquarters else None
