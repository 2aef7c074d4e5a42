"""The Dispatch sheet: a card for each district, to print and hand to its driver."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.sentences import heading
from swabs_xl.domain.verdict import DistrictAccount
from swabs_xl.domain.wording import listed
from swabs_xl.workbook.books.page import COUNT_FORMAT, GREY, HEADER, TITLE, Area, Page, Style
from swabs_xl.workbook.results.occasion import NOTICE, Occasion
from swabs_xl.workbook.results.sheets.tables import district_name

_PAGE_POINTS = 670  # of an A4 page at full size, below the repeated rows
_SIGNING_POINTS = 26
_FEW_SAMPLES = 10
_LEG_FORMAT = '#,##0.0 "km"'
_TO_SIGN = "." * 18


def dispatch_page(result: Result, occasion: Occasion) -> Page:
    page = Page("Dispatch", [15, 43, 11, 10, 14], repeated_rows=2)
    page.add([heading(result.problem, "Dispatch for", "Dispatch")], TITLE)
    occasion.add_alarm(page)
    occasion.add_notices(page, result.problem)
    legs = " A stop's km are from the one before." * result.problem.parameters.by_route
    page.add_sentences(f"On a trip, each lab signs on the right.{legs}", Style(colour=GREY))
    first_card = len(page.rows) + 1
    senders_to: dict[str, dict[str, str]] = defaultdict(dict)
    for account in result.verdict.districts:
        for lab in account.outside:
            senders_to[lab.district_id][account.district.id] = account.district.name
    full = {a.lab for a in result.verdict.labs if a.received >= a.lab.free_capacity}
    first_on_page = page.repeated_rows + 1
    for account in result.verdict.districts:
        gap = page.add()
        page.heights[gap] = 10
        _add_block(page, result.problem, account, senders_to[account.district.id].values())
        _explain_small_stops(page, result.problem, account, full)
        if page.points(first_on_page, len(page.rows)) > _PAGE_POINTS and gap > first_card:
            page.breaks.append(gap)
            first_on_page = gap + 1
    for left, right, style in (
        (1, 2, Style(wrap=True, align="left")),
        (3, 3, Style(number_format=COUNT_FORMAT, align="right")),
        (4, 4, Style(number_format=_LEG_FORMAT, align="right")),
    ):
        page.areas.append(Area(first_card, left, len(page.rows), right, style))
    return page


def _add_block(
    page: Page, problem: Problem, account: DistrictAccount, senders: Iterable[str]
) -> None:
    name = account.district.name
    row = page.add([f"District {account.district.id}", name, account.samples], HEADER)
    page.fit_height(row, [1, 2])
    for position, lab in enumerate(_largest_first(account.own)):
        _add_lab(page, None if position else "Its own labs", lab, account.own[lab], {})
    if account.outside:
        _add_trip(page, problem, account)
    _line(page, "Not sent", "Stays at headquarters", account.backlog)
    if account.outside and (senders := list(senders)):
        why = (
            f"{name} both sends and receives on purpose: a vehicle carries only its own district's "
            f"samples, so {name} sends some onward to make room for those from {listed(senders)}."
        )
        page.paint(_line(page, "Why", why, None), 2, Style(colour=GREY))


def _add_trip(page: Page, problem: Problem, account: DistrictAccount) -> None:
    labs = [stop.lab for stop in account.route] or account.outside
    homes = {lab: district_name(problem, lab) for lab in labs}
    places = dict.fromkeys(homes.values())
    _line(page, "By its vehicle", f"To {listed(places)}, about {account.trip_km:.0f} km:", None)
    homes = homes if len(places) > 1 else {}
    legs = dict(account.route)
    for number, lab in enumerate(legs or _largest_first(account.outside), 1):
        row = _add_lab(page, f"Stop {number}" if legs else None, lab, account.outside[lab], homes)
        page.rows[row - 1][3:] = [legs.get(lab), _TO_SIGN]
        page.paint(row, 5, Style(colour=GREY, align="right"))
        page.heights[row] = max(page.heights.get(row, 0), _SIGNING_POINTS)
    if account.new_districts:
        new = listed(problem.district_by_id[key].name for key in account.new_districts)
        row = _line(
            page, "NEW trip", f"{account.district.name} does not usually send to {new}.", None
        )
        page.areas.append(Area(row, 1, row, len(page.widths), NOTICE))
    page.heights[_line(page, "Driver signs", _TO_SIGN * 2, None)] = _SIGNING_POINTS


def _explain_small_stops(
    page: Page, problem: Problem, account: DistrictAccount, full: set[Lab]
) -> None:
    for number, (lab, _) in enumerate(account.route, 1):
        others = account.outside.keys() - {lab}
        if others and account.outside[lab] < _FEW_SAMPLES:
            with_room = others - full
            if all(problem.test_cost(other) > problem.test_cost(lab) for other in with_room):
                state = "full or dearer" if with_room else "full"
                why = f"Stop {number} is small on purpose: the trip's other labs are {state}."
                page.paint(_line(page, "Why", why, None), 2, Style(colour=GREY))


def _largest_first(loads: Mapping[Lab, int]) -> list[Lab]:
    return sorted(loads, key=lambda lab: (-loads[lab], lab.id))


def _add_lab(page: Page, label: str | None, lab: Lab, count: int, homes: Mapping[Lab, str]) -> int:
    row = _line(page, label, _lab_text(lab, homes), count)
    if lab.address:
        page.paint(_line(page, None, lab.address, None), 2, Style(colour=GREY))
    return row


def _lab_text(lab: Lab, homes: Mapping[Lab, str]) -> str:
    details = [*([f"lab {lab.id}"] if lab.name else []), *([homes[lab]] if homes else [])]
    return f"{lab.label} ({', '.join(details)})" if details else lab.label


def _line(page: Page, label: str | None, text: str | None, count: int | None) -> int:
    row = page.add([label, text, count])
    page.fit_height(row, [2])
    return row
