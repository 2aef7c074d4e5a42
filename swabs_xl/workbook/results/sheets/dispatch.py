"""The Dispatch sheet: a card for each district, to print and hand to its driver."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import replace

from swabs_xl.domain.days.revisions import Change, Revision, revision_name
from swabs_xl.domain.problem import Lab, Problem
from swabs_xl.domain.queues import urgent_in
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.sentences import heading, marked_name, timestamp
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import count_format, grouped, listed
from swabs_xl.domain.verdict import DistrictAccount
from swabs_xl.workbook.books.page import (
    GREY,
    HEADER,
    SECTION,
    TITLE,
    Area,
    Page,
    Style,
)
from swabs_xl.workbook.results.context import NOTICE, ReportContext
from swabs_xl.workbook.results.sheets.lab_load import district_name

_PAGE_POINTS = 670  # of an A4 page at full size, below the repeated rows
_SIGNING_POINTS = 24
_LEG_FORMAT = '#,##0.0 "km"'
_TO_SIGN = "." * 16


def dispatch_page(result: Result, context: ReportContext) -> Page:
    page = Page("Dispatch", [15, 46, 10, 10, 12], repeated_rows=2)
    page.add([heading(result.problem, "Dispatch for", "Dispatch")], TITLE)
    context.add_alarm(page)
    revisions = context.issued.revisions
    if revisions:
        latest = revisions[-1]
        title = f"REVISION {latest.number}, made on {timestamp(latest.made)}"
        page.repeated_rows = page.add([title], NOTICE)
    context.add_notices(page, result.problem)
    _add_changes(page, revisions)
    legs = " A stop's km are from the one before." if result.problem.parameters.by_route else ""
    why = " On a card that has not changed, Why is as first issued." if revisions else ""
    page.add_sentences(f"On a trip, each lab signs on the right.{legs}{why}", Style(colour=GREY))
    first_card, first_on_page = len(page.rows) + 1, page.repeated_rows + 1
    changes = {c.district_id: (revision, c) for revision in revisions for c in revision.changes}
    reasons = []
    for account in result.verdict.districts:
        gap = page.add()
        page.heights[gap] = 10
        _add_card(page, context.briefing, account, changes.get(account.district.id))
        for reason in context.issued.reasons.get(account.district.id, ()):
            for number, line in enumerate(textwrap.wrap(reason, int(sum(page.widths[1:])))):
                reasons.append(page.add([None if number else "Why", line]))
        is_full = page.points(first_on_page, len(page.rows)) > _PAGE_POINTS
        if is_full and (gap > first_card or revisions):
            page.breaks.append(gap)
            first_on_page = gap + 1
    for left, right, style in (
        (1, 2, Style(wrap=True, align="left")),
        (3, 3, Style(number_format=count_format(), align="right")),
        (4, 4, Style(number_format=_LEG_FORMAT, align="right")),
    ):
        page.areas.append(Area(first_card, left, len(page.rows), right, style))
    for row in reasons:  # they run on across the card
        page.paint(row, 2, Style(colour=GREY, wrap=False))
    return page


def _add_changes(page: Page, revisions: Sequence[Revision]) -> None:
    """The latest first. The earlier ones stay, since their calls may not have been made yet."""
    for revision in reversed(revisions):
        page.heights[page.add()] = 6
        lead = "Phone these districts" if revision is revisions[-1] else "Changed earlier today"
        page.add([f"{lead} ({revision_name(revision)})"], SECTION)
        for change in revision.changes:
            page.add([change.district], Style(bold=True))
            for sentence in change.sentences():
                page.add_sentences(sentence, Style(align="left"))
    if revisions:
        page.heights[page.add()] = 6


def _add_card(
    page: Page,
    briefing: Briefing,
    account: DistrictAccount,
    revised: tuple[Revision, Change] | None,
) -> None:
    name, key, waits = marked_name(account.district), account.district.id, briefing.waits
    urgent = {
        lab: waits.urgent_loads.get((key, lab.id), 0) for lab in (*account.own, *account.outside)
    }
    row = page.add([f"District {account.district.id}", name, account.samples], HEADER)
    page.fit_height(row, [1, 2])
    if revised:
        revision, change = revised
        row = _line(
            page, "REVISED", f"In {revision_name(revision)}. {' '.join(change.sentences())}", None
        )
        page.areas.append(Area(row, 1, row, len(page.widths), replace(NOTICE, bold=False)))
        page.paint(row, 1, NOTICE)
    for position, lab in enumerate(_largest_first(account.own)):
        _add_lab(page, None if position else "Its own labs", lab, account.own[lab], {}, urgent[lab])
    if account.outside:
        _add_trip(page, briefing.problem, account, urgent)
    _line(page, "Not sent", "Stays at headquarters", account.backlog)
    _add_urgent(page, urgent_in(waits.of(key).at_headquarters))


def _add_trip(
    page: Page, problem: Problem, account: DistrictAccount, urgent: Mapping[Lab, int]
) -> None:
    labs = [stop.lab for stop in account.route] or account.outside
    homes = {lab: district_name(problem, lab) for lab in labs}
    places = dict.fromkeys(homes.values())
    trip = f"To {listed(places)}, about {account.trip_km:.0f} km:"
    _add_room_to_sign(page, _line(page, "By its vehicle", trip, None), "Driver:")
    homes = homes if len(places) > 1 else {}
    legs = dict(account.route)
    for number, lab in enumerate(legs or _largest_first(account.outside), 1):
        row = _add_lab(
            page, f"Stop {number}" if legs else None, lab, account.outside[lab], homes, urgent[lab]
        )
        _add_room_to_sign(page, row, legs.get(lab))
    if account.new_districts:
        new = listed(problem.district_by_id[key].name for key in account.new_districts)
        row = _line(
            page, "NEW trip", f"{account.district.name} does not usually send to {new}.", None
        )
        page.areas.append(Area(row, 1, row, len(page.widths), NOTICE))


def _add_room_to_sign(page: Page, row: int, before: object) -> None:
    page.rows[row - 1][3:] = before, _TO_SIGN
    page.paint(row, 5, Style(colour=GREY, align="right"))
    page.heights[row] = max(page.heights.get(row, 0), _SIGNING_POINTS)


def _largest_first(loads: Mapping[Lab, int]) -> list[Lab]:
    return sorted(loads, key=lambda lab: (-loads[lab], lab.id))


def _add_lab(
    page: Page, label: str | None, lab: Lab, count: int, homes: Mapping[Lab, str], urgent: int
) -> int:
    row = _line(page, label, _lab_text(lab, homes), count)
    _add_urgent(page, urgent)
    if not lab.open:
        page.paint(
            _line(page, None, "This lab is CLOSED. Phone before you drive there.", None), 2, NOTICE
        )
    if lab.address:
        page.paint(_line(page, None, lab.address, None), 2, Style(colour=GREY))
    return row


def _add_urgent(page: Page, count: int) -> None:
    if count:
        page.paint(_line(page, None, f"{grouped(count)} of them URGENT", None), 2, Style(bold=True))


def _lab_text(lab: Lab, homes: Mapping[Lab, str]) -> str:
    details = [*([f"lab {lab.id}"] if lab.name else []), *([homes[lab]] if homes else [])]
    return f"{lab.label} ({', '.join(details)})" if details else lab.label


def _line(page: Page, label: str | None, text: str | None, count: int | None) -> int:
    row = page.add([label, text, count])
    page.fit_height(row, [2])
    return row
