"""The Review sheet: what the labs did on the last finished days, and the next seven nights."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from swabs_xl.domain.days.review import DistrictReview
from swabs_xl.domain.problem import pace_of
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.sentences import heading
from swabs_xl.domain.scenario import extra_as_typed
from swabs_xl.domain.text.wording import (
    count_format,
    counted,
    day_text,
    grouped,
    listed,
    money_format,
)
from swabs_xl.workbook.books.page import GREY, HEADER, SECTION, TITLE, Area, Page, Picture, Style
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.results.table_layout import WAIT_FORMAT, add_section
from swabs_xl.workbook.schema.kinds import Identifier

_LONGEST_TO_COPY = 800  # letters; more would not fit a row
_CHARTED_LABS = 8
_PLAIN, _NOTE = Style(), Style(colour=GREY)


def review_page(context: ReportContext, chart: Picture) -> Page:
    page, briefing = Page("Review", [13, 29, 11, 11, 12, 17]), context.briefing
    page.add([heading(briefing.problem, "Review on", "Review")], TITLE)
    context.add_alarm(page)
    context.add_notices(page, briefing.problem)
    _add_finished_days(page, briefing)
    add_section(page, "The next seven nights: a forecast")
    sentences = briefing.outlook_sentence(), briefing.extra_sentence()
    page.add_sentences(" ".join([*sentences, briefing.closed_labs_sentence()]), _PLAIN)
    page.add_picture(chart)
    if briefing.review.days:
        page.breaks.append(len(page.rows))
        _add_labs(page, briefing)
        _add_districts(page, briefing.review.districts)
    _add_nights(page, briefing)
    if briefing.outlook.extra:
        _add_extra(page, briefing)
    add_section(page, "What the forecast assumes")
    page.add_sentences(_assumptions(briefing), _NOTE)
    return page


def _add_finished_days(page: Page, briefing: Briefing) -> None:
    from swabs_xl.workbook.results.pictures.charts import shortfall_chart

    days, labs = briefing.review.days, briefing.review.labs
    if not days:
        page.add_sentences("No finished day is on record yet, so this is only a forecast.", _NOTE)
        return
    dates = dict.fromkeys(day_text(day.date) for day in (days[0], days[-1]) if day.date)
    title = "The last finished day" if len(days) == 1 else f"The last {len(days)} finished days"
    add_section(page, f"{title}: {' to '.join(dates)}" if dates else title)
    planned, done = sum(lab.planned for lab in labs), sum(lab.done for lab in labs)
    collected = sum(district.collected for district in briefing.review.districts)
    _add_row(page, [None, None, "Collected", "Planned", "Done", "Owed to labs"], _NOTE)
    figures = [None, "All labs", collected, planned, done, sum(lab.owed for lab in labs)]
    _add_row(page, figures, Style(bold=True))
    share = f"The labs did {done / planned:.0%} of the tests planned. " if planned else ""
    page.add_sentences(share.replace("%", " %") + briefing.trend_sentence(), _PLAIN)
    if len(days) < (wanted := briefing.problem.parameters.review_days):
        page.add_sentences(f"The record holds only {len(days)} of the last {wanted} days.", _NOTE)
    if assumed := sum(bool(lab.days_assumed) for lab in labs):
        note = (
            f"For {counted(assumed, 'lab')}, Backlog was left as Next day wrote it on some days. "
            "Those are taken as done as planned."
        )
        page.add_sentences(note, _NOTE)
    for sentence in briefing.slow_labs_sentences(4):
        page.add_sentences(sentence, _PLAIN, bullet=True)
    if short := [lab for lab in labs[:_CHARTED_LABS] if lab.done < lab.planned]:
        add_section(page, "The labs that fell most short of the plan")
        page.add_picture(shortfall_chart(short))


def _add_labs(page: Page, briefing: Briefing) -> None:
    rows = [lab[:6] for lab in briefing.review.labs]
    _add_table(page, ["Lab ID", "Lab", "Sent", "Planned", "Done", "Owed"], rows)
    note = (
        "Planned is what a lab held, up to its capacity, so a sample that it did not reach counts "
        "again the next day. Done goes by the next morning's Backlog. Owed is Done at the price of "
        "each day."
    )
    page.add_sentences(note, _NOTE)


def _add_districts(page: Page, districts: Sequence[DistrictReview]) -> None:
    first = _add_table(page, ["District ID", "District", "Collected", "Tested"], districts)
    page.rows[first - 2][4] = "Mean wait"
    waits = [(district.days_waited, district.tested) for district in districts]
    waits.append((sum(days for days, _ in waits), sum(tested for _, tested in waits)))
    for row, (days, tested) in enumerate(waits, first):
        page.rows[row - 1][4] = days / tested if tested else None
    page.areas.append(Area(first, 5, len(page.rows), 5, Style(number_format=WAIT_FORMAT)))
    page.add_sentences("Mean wait is in days, over the district's samples that were tested.", _NOTE)


def _add_table(page: Page, headers: list[str], rows: Sequence[Sequence[Any]]) -> int:
    """Each row starts with an ID and a name. Gives the number of the first."""
    page.heights[page.add()] = 8
    first = _add_row(page, headers, HEADER) + 1
    for key, *cells in rows:
        page.fit_height(page.add([Identifier().shown(key), *cells[: len(headers) - 1]]), [1, 2])
    totals = (sum(row[column] for row in rows) for column in range(2, len(headers)))
    _format(page, first, page.add(["Total", None, *totals], SECTION))
    return first


def _add_row(page: Page, cells: Sequence[object], style: Style | None = None) -> int:
    row = page.add(cells, style)
    _format(page, row, row)
    return row


def _format(page: Page, top: int, bottom: int) -> None:
    page.areas += [
        Area(top, 1, bottom, 2, Style(align="left", wrap=True)),
        Area(top, 3, bottom, 5, Style(align="right", number_format=count_format())),
        Area(top, 6, bottom, 6, Style(align="right", number_format=money_format())),
    ]


def _add_nights(page: Page, briefing: Briefing) -> None:
    outlook, tonight = briefing.outlook, briefing.waits.total.waiting
    columns = {"At best": (tonight, *outlook.nights)}
    if outlook.extra:
        columns["More tests"] = (tonight, *outlook.nights_with_extra)
    page.heights[page.add()] = 8
    _add_row(page, [None, "Expected to wait, by night", *columns], HEADER)
    for days, figures in enumerate(zip(*columns.values(), strict=True)):
        date = briefing.date_in(days)
        label = f"{date:%A}, {day_text(date)}" if date else f"In {counted(days, 'day')}"
        _add_row(page, [None, label if days else "Tonight", *figures])


def _assumptions(briefing: Briefing) -> str:
    capacity = sum(pace_of(briefing.problem, lab) for lab in briefing.problem.labs)
    return (
        "Each district goes on collecting its mean of the last seven days, today included: "
        f"{grouped(sum(briefing.outlook.collected.values()))} samples a day in all. Labs keep "
        f"their recent pace, of {grouped(capacity)} tests a day. It is the best case that Blocked "
        "routes and Maximum trip allow: real plans can leave more waiting. More tests count from "
        "tomorrow, and go to the districts that most lack their own."
    )


def _add_extra(page: Page, briefing: Briefing) -> None:
    problem, outlook = briefing.problem, briefing.outlook
    capacity: Counter[str] = Counter()
    for lab in problem.labs:
        capacity[lab.district_id] += pace_of(problem, lab)
    rows = [
        (key, problem.district_by_id[key].name, count, round(outlook.collected[key]), capacity[key])
        for key, count in outlook.extra_by_district(problem).items()
    ]
    _add_table(
        page, ["ID", "Where to add tests, each day", "To add", "It collects", "It tests"], rows
    )
    if at_labs := [
        f"{grouped(count)} at {problem.lab_by_id[key].label}"
        for (kind, key), count in outlook.extra.items()
        if kind == "lab"
    ]:
        note = f"Some are for a lab's own backlog, and must be added there: {listed(at_labs, 10)}."
        page.add_sentences(note, Style())
    if len(typed := extra_as_typed(problem, outlook.extra)) <= _LONGEST_TO_COPY:
        add_section(
            page, "To try it, copy this under Extra capacity on Scenarios, and click Compare"
        )
        page.fit_height(_add_row(page, [None, typed]), [2])
