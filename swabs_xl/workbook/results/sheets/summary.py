"""The Summary sheet: one page that a minister could be handed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.days.revisions import calls_to_make
from swabs_xl.domain.reports import sentences
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import (
    count_format,
    counted,
    currency,
    grouped,
    listed,
    money,
    money_format,
    rough_money,
)
from swabs_xl.workbook.books.page import (
    GREY,
    HEADER,
    NAVY,
    PAGE_POINTS,
    PALE_BLUE,
    TITLE,
    Area,
    Page,
    Picture,
    Style,
)
from swabs_xl.workbook.results.context import NOTICE, ReportContext
from swabs_xl.workbook.results.sheets.backlog import MEAN_WAIT, OLDEST
from swabs_xl.workbook.results.table_layout import WAIT_FORMAT, add_figures, add_section

_WIDTHS = 23, 21, 22, 27
_LARGE, _LARGE_LETTERS = 20, 13  # points, and how many of them fit the money's column
_PLAIN, _NOTE = Style(), Style(colour=GREY)
_LONGEST_NAME = 40


class _Length(NamedTuple):
    districts: int
    warnings: int
    lines: int | None = None  # of a paragraph
    has_chart: bool = True


# The first that fits the page is taken.
_LENGTHS = (
    _Length(5, 3),
    _Length(3, 2),
    _Length(3, 1),
    _Length(3, 0),
    _Length(1, 0, 3),
    _Length(3, 0, 3, has_chart=False),
    _Length(1, 0, 2, has_chart=False),
)


def summary_page(result: Result, context: ReportContext, chart: Picture) -> Page:
    for length in _LENGTHS:
        page = _summary(result, context, chart, length)
        if page.points(1, len(page.rows)) <= PAGE_POINTS:
            break
    return page


def _summary(result: Result, context: ReportContext, chart: Picture, length: _Length) -> Page:
    page, briefing = Page("Summary", list(_WIDTHS), most_lines=length.lines), context.briefing
    page.add([sentences.heading(result.problem, "The plan for", "Today's plan")], TITLE)
    context.add_alarm(page)
    if urgent := briefing.urgent_sentence():
        page.add_sentences(urgent, NOTICE)
    if calls := calls_to_make(context.issued.revisions):
        page.add_sentences(calls, NOTICE)
    context.add_notices(page, result.problem)
    if page.rows[2:]:
        page.heights[page.add()] = 6
    _add_large_figures(page, briefing)
    add_section(page, "Samples waiting, at headquarters and at labs")
    page.add_sentences(f"{briefing.trend_sentence()} {briefing.outlook_sentence()}", _PLAIN)
    if calendar := briefing.calendar_sentence():
        page.add_sentences(calendar, _PLAIN)
    if length.has_chart:
        page.add_picture(chart)
    _add_waits(page, briefing)
    _add_worst_districts(page, briefing, length.districts)
    if briefing.has_baseline:
        add_section(page, f"Against {briefing.baseline_name}")
        page.add_sentences(f"{briefing.against_baseline()} {briefing.baseline_meaning()}", _PLAIN)
    add_section(page, "What needs a decision today")
    for point in list(_decisions(context, length.warnings)) or ["Nothing."]:
        page.add_sentences(point, _PLAIN, bullet=True)
    page.heights[page.add()] = 8
    page.add_sentences(sentences.cost_sentence(result), replace(_NOTE, size=9))
    return page


def _add_large_figures(page: Page, briefing: Briefing) -> None:
    verdict = briefing.verdict
    collected = verdict.samples - sum(d.carried_over for d in briefing.problem.districts)
    expected = briefing.waits.total
    figures = collected, expected.tested, expected.waiting, verdict.money_paid
    top = page.add(
        ["Collected today", "Expected tests", "Expected to wait", "Money to pay"], HEADER
    )
    page.heights[top] = 21
    letters = len(money(round(verdict.money_paid))) + currency().decimals
    size = min(_LARGE, _LARGE * _LARGE_LETTERS // letters)
    row = page.add(
        figures,
        Style(bold=True, size=size, colour=NAVY, fill=PALE_BLUE, number_format=count_format()),
    )
    page.paint(row, 4, Style(number_format=money_format()))
    notes = ["No earlier day is on record", "", "tonight", ""]
    if expected.tested != verdict.tested:
        notes[1] = f"of {grouped(verdict.tested)} planned"
    if briefing.last_day:
        when, day = briefing.last_day
        notes[0] = ""
        for column, then in enumerate(day[1:]):
            if then is not None:
                figure = rough_money(then) if column == 3 else grouped(then)
                notes[column] = f"{notes[column]};\n{figure} {when}".lstrip(";\n")
    bottom = page.add(
        [note or None for note in notes], Style(size=9, colour=GREY, fill=PALE_BLUE, wrap=True)
    )
    page.heights[bottom] = 26
    page.areas.append(Area(top, 1, bottom, 4, Style(align="left")))


def _add_waits(page: Page, briefing: Briefing) -> None:
    if (total := briefing.waits.total).mean_wait is None:
        return
    add_section(page, "Expected time to a test", "The same day", "The next day", "Later")
    shares = ((count / total.tested, "0.0%") for count in total.tested_by_wait())
    add_figures(page, f"Mean: {total.mean_wait:.1f} days", *shares)


def _add_worst_districts(page: Page, briefing: Briefing, most: int) -> None:
    waits, districts = briefing.waits, briefing.problem.district_by_id
    worst = [
        k for k in waits.worst_first(districts) if waits.of(k).waiting or waits.of(k).mean_wait
    ]
    if worst:
        add_section(page, "Who will wait longest", OLDEST, MEAN_WAIT, "Samples waiting")
    for key in worst[:most]:
        tally = waits.of(key)
        add_figures(
            page,
            sentences.marked_name(replace(districts[key], name=_short(districts[key].name))),
            (tally.oldest, count_format()),
            (tally.mean_wait, WAIT_FORMAT),
            (tally.waiting, count_format()),
        )


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _decisions(context: ReportContext, most_warnings: int) -> Iterator[str]:
    briefing, warnings = context.briefing, context.warnings
    yield from briefing.slow_labs_sentences(4)
    if old := briefing.shelf_life_sentence():
        yield old
    if extra := briefing.extra_sentence():
        yield f"At best, {extra} See Review."
    if closed := briefing.closed_labs_sentence():
        yield closed
    if new := [a.district.name for a in briefing.verdict.senders if a.new_districts]:
        yield f"{counted(len(new), 'new trip')} to arrange, from {listed(new, 4)}. See Dispatch."
    said = briefing.warnings()
    others = [warning for warning in warnings if warning not in said]
    yield from map(str, others[:most_warnings])
    if rest := len(others[most_warnings:]):
        yield (
            f"Please look at {counted(rest, 'more warning' if most_warnings else 'warning')} on "
            "Problems."
        )
