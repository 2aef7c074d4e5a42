"""The Outlook sheet: the next seven nights, and the capacity that would clear the backlog."""

from collections import Counter

from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.sentences import heading
from swabs_xl.domain.scenario import extra_as_typed
from swabs_xl.domain.text.wording import count_format, counted, day_text, grouped, listed
from swabs_xl.workbook.books.page import (
    GREY,
    SECTION,
    TITLE,
    Area,
    Page,
    Picture,
    Style,
)
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.results.table_layout import add_figures, add_section

_LONGEST_TO_COPY = 800  # letters; more would not fit a row


def outlook_page(context: ReportContext, chart: Picture) -> Page:
    page, briefing = Page("Outlook", [36, 19, 19, 19]), context.briefing
    page.add([heading(briefing.problem, "Outlook from", "Outlook")], TITLE)
    context.add_alarm(page)
    context.add_notices(page, briefing.problem)
    for sentence in briefing.outlook_sentence(), briefing.extra_sentence():
        page.add_sentences(sentence, Style(bold=True, size=12))
    page.add_sentences(briefing.closed_labs_sentence(), Style())
    page.heights[page.add()] = 8
    page.add_picture(chart)
    _add_nights(page, briefing)
    if briefing.outlook.extra:
        _add_extra(page, briefing)
    add_section(page, "What this assumes")
    page.add_sentences(_assumptions(briefing), Style(colour=GREY))
    return page


def _add_nights(page: Page, briefing: Briefing) -> None:
    outlook, tonight = briefing.outlook, briefing.verdict.waiting
    columns = {"As things are": outlook.nights}
    if outlook.extra:
        columns["With more tests"] = outlook.nights_with_extra
    add_section(page, "Samples waiting, night by night", *columns)
    add_figures(page, "Tonight", *[(tonight, count_format())] * len(columns))
    for days, figures in enumerate(zip(*columns.values(), strict=True), 1):
        date = briefing.date_in(days)
        label = f"{date:%A}, {day_text(date)}" if date else f"In {counted(days, 'day')}"
        add_figures(page, label, *((figure, count_format()) for figure in figures))


def _assumptions(briefing: Briefing) -> str:
    capacity = sum(lab.capacity for lab in briefing.problem.labs if lab.open)
    return (
        "Each district goes on collecting its mean of the last seven days, today included: "
        f"{grouped(sum(briefing.outlook.collected.values()))} samples a day in all. Labs stay as "
        f"they are today, and can test {grouped(capacity)} a day. It is the best case that Blocked "
        "routes and Maximum trip allow: real plans can leave more waiting. More tests count from "
        "tomorrow, and go to the districts that most lack their own."
    )


def _add_extra(page: Page, briefing: Briefing) -> None:
    problem, outlook = briefing.problem, briefing.outlook
    capacity: Counter[str] = Counter()
    for lab in problem.labs:
        capacity[lab.district_id] += lab.capacity_today
    add_section(
        page, "Where to add tests", "More tests a day", "It collects a day", "Its labs can test"
    )
    tests = outlook.extra_by_district(problem)
    for key, count in tests.items():
        figures = count, round(outlook.collected[key]), capacity[key]
        add_figures(page, problem.district_by_id[key].name, *((n, count_format()) for n in figures))
    row = add_figures(page, "Total", (sum(tests.values()), count_format()))
    page.areas.append(Area(row, 1, row, len(page.widths), SECTION))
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
        add_figures(page, typed)
