"""The Dispatch sheet: a block for each district, to print and hand out."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import DistrictAccount
from swabs_xl.domain.wording import listed
from swabs_xl.workbook.books.page import (
    COUNT_FORMAT,
    GREY,
    HEADER,
    PALE_AMBER,
    TITLE,
    Area,
    Page,
    Style,
)
from swabs_xl.workbook.results.sentences import what_if_notice

_PAGE_POINTS = 760  # of an A4 page at this sheet's width, on the safe side


def dispatch_page(result: Result, made: str) -> Page:
    page = Page("Dispatch", [24, 60, 14])
    page.add(["Dispatch"], TITLE)
    page.add([f"What each district does with its samples. Made on {made}."], Style(colour=GREY))
    if notice := what_if_notice(result.problem):
        page.add([notice], Style(bold=True, fill=PALE_AMBER))
    senders_to: dict[str, dict[str, str]] = defaultdict(dict)
    for account in result.verdict.districts:
        for lab in account.outside:
            senders_to[lab.district_id][account.district.id] = account.district.name
    first_on_page = 1
    for account in result.verdict.districts:
        gap = page.add()
        page.heights[gap] = 10
        _add_block(page, result.problem, account, senders_to[account.district.id].values())
        fits_alone = page.points(gap, len(page.rows)) <= _PAGE_POINTS
        if page.points(first_on_page, len(page.rows)) > _PAGE_POINTS and fits_alone:
            page.breaks.append(gap)
            first_on_page = gap + 1
    last = len(page.rows)
    page.areas.append(Area(4, 1, last, 2, Style(wrap=True, align="left")))
    page.areas.append(Area(4, 3, last, 3, Style(number_format=COUNT_FORMAT, align="right")))
    return page


def _add_block(
    page: Page, problem: Problem, account: DistrictAccount, senders: Iterable[str]
) -> None:
    name = account.district.name
    row = page.add([f"District {account.district.id}", name, account.samples], HEADER)
    page.fit_height(row, [1, 2])
    _add_labs(page, "To its own labs", account.own, {})
    homes = {lab: problem.district_by_id[lab.district_id].name for lab in account.outside}
    if account.outside:
        route = f"To {listed(dict.fromkeys(homes.values()))}, about {account.trip_km:.0f} km:"
        _line(page, "By its vehicle", route, None)
        _add_labs(page, None, account.outside, homes if len(set(homes.values())) > 1 else {})
    _line(page, "Stays at headquarters", None, account.backlog)
    if account.outside and (senders := list(senders)):
        why = (
            f"{name} both sends and receives on purpose: a vehicle carries only its own district's "
            f"samples, so {name} sends some onward to make room for those from {listed(senders)}."
        )
        page.paint(_line(page, "Why", why, None), 2, Style(colour=GREY))


def _add_labs(
    page: Page, heading: str | None, loads: Mapping[Lab, int], homes: Mapping[Lab, str]
) -> None:
    for lab, count in sorted(loads.items(), key=lambda load: (-load[1], load[0].id)):
        details = [*([f"lab {lab.id}"] if lab.name else []), *([homes[lab]] if homes else [])]
        _line(page, heading, f"{lab.label} ({', '.join(details)})" if details else lab.label, count)
        heading = None


def _line(page: Page, heading: str | None, text: str | None, count: int | None) -> int:
    row = page.add([heading, text, count])
    page.fit_height(row, [2])
    return row
