"""The Summary sheet: the plan in ten seconds."""

from collections.abc import Mapping, Sequence

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted, grouped, listed, rupees
from swabs_xl.workbook.books.page import (
    COUNT_FORMAT,
    GREY,
    PALE_AMBER,
    RUPEE_FORMAT,
    SECTION,
    TITLE,
    Page,
    Style,
)
from swabs_xl.workbook.results.priorities import EXTRA_TESTS, ranked_labs
from swabs_xl.workbook.results.sentences import gap_sentence, headline, stop_reason, what_if_notice
from swabs_xl.workbook.results.tables import district_name

_WARNINGS_SHOWN = 5


def summary_page(
    result: Result,
    savings: Mapping[str, float],
    warnings: Sequence[Finding],
    made: str,
    edit_notice: str | None,
) -> Page:
    from swabs_xl.workbook.results.pictures.charts import cost_chart

    page = Page("Summary", [30, 21, 66])
    page.add(["Today's plan"], TITLE)
    page.add([headline(result.verdict)], Style(bold=True, size=13))
    page.add([gap_sentence(result)], Style(size=12))
    for notice in filter(None, [edit_notice, what_if_notice(result.problem)]):
        page.add([notice], Style(bold=True, fill=PALE_AMBER))
    if warnings:
        notice = f"Please look at {counted(len(warnings), 'warning')}, below and on Problems."
        page.add([notice], Style(bold=True, fill=PALE_AMBER))
    _add_costs(page, result)
    _section(page, "Where the money goes")
    page.add_picture(cost_chart(result.verdict))
    _add_samples(page, result)
    if result.problem.usual_trips:
        _add_trips(page, result.verdict)
    _add_priorities(page, result, savings)
    if warnings:
        _section(page, "Warnings")
        for warning in warnings[:_WARNINGS_SHOWN]:
            _line(page, warning.sheet or "Workbook", warning.cell, warning.message)
    _section(page, "This run")
    _line(page, "Made", made)
    if edit_notice:
        _line(page, "Method", "from Assignments", "Checked against every rule.")
    else:
        _line(page, "Method", result.method)
        _line(page, "Seconds", round(result.seconds, 1), stop_reason(result), "0.0")
    return page


def _add_costs(page: Page, result: Result) -> None:
    verdict = result.verdict
    trips, km = verdict.senders, verdict.trip_km
    changes = _part(verdict.change_cost, "Change cost")
    unfair = _part(verdict.fairness_cost, "Fairness penalty")
    _section(page, "Cost")
    row = _line(page, "Total cost", verdict.total_cost, "", RUPEE_FORMAT)
    for column in (1, 2):
        page.paint(row, column, Style(bold=True))
    for label, amount, note in (
        ("Testing", verdict.testing_cost, ""),
        ("Overload", verdict.overload_cost, "The penalty for pushing labs past their capacity."),
        (
            "Transport",
            verdict.transport_cost,
            f"{counted(len(trips), 'trip')}, {grouped(km)} km.{changes}",
        ),
        ("Backlog", verdict.backlog_cost, f"The penalty for samples left at headquarters.{unfair}"),
    ):
        _line(page, label, amount, note, RUPEE_FORMAT)
    saving = result.own_labs_cost - verdict.total_cost
    label = "Saving over own labs only" if saving >= 0 else "Dearer than own labs only"
    note = "Against the best plan in which no sample leaves its district."
    _line(page, label, abs(saving), note, RUPEE_FORMAT)


def _part(amount: float, name: str) -> str:
    return f" Of this, {rupees(amount)} is the {name}." if amount else ""


def _add_trips(page: Page, verdict: Verdict) -> None:
    new = [account for account in verdict.senders if account.new_districts]
    names = listed(account.district.name for account in new)
    _section(page, "Trips")
    _line(page, "Usual trips", len(verdict.senders) - len(new), "", COUNT_FORMAT)
    _line(page, "New trips", len(new), names and f"From {names}. See Dispatch.", COUNT_FORMAT)


def _add_samples(page: Page, result: Result) -> None:
    verdict = result.verdict
    collected, tested = verdict.samples, verdict.sent
    outside, overload = verdict.sent_outside, verdict.overload
    carried = sum(account.district.carried_over for account in verdict.districts)
    waiting = sum(1 for account in verdict.districts if account.backlog)
    _section(page, "Samples")
    for label, count, note in (
        ("Collected", collected, f"With {grouped(carried)} carried over." if carried else ""),
        (
            "Sent for testing",
            tested,
            f"{grouped(outside)} go to another district, and {grouped(overload)} are overload.",
        ),
        (
            "Left at headquarters",
            verdict.backlog,
            f"In {counted(waiting, 'district')}; see Backlog." if waiting else "",
        ),
    ):
        _line(page, label, count, note, COUNT_FORMAT)
    adds_up = collected == tested + verdict.backlog
    sums = f"{grouped(tested)} sent + {grouped(verdict.backlog)} left"
    sums += f" = {grouped(tested + verdict.backlog)}."
    _line(page, "Check: collected = sent + left", "Yes" if adds_up else "NO", sums)


def _add_priorities(page: Page, result: Result, savings: Mapping[str, float]) -> None:
    _section(page, "What to fix first")
    best = [a.lab for a in ranked_labs(result, savings)[:3] if savings.get(a.lab.id, 0) > 0]
    for lab in best:
        home = district_name(result.problem, lab)
        note = f"Saved by {EXTRA_TESTS} more tests a day at this lab, in {home}."
        _line(page, lab.label, savings[lab.id], note, RUPEE_FORMAT)
    if not best:
        _line(page, "More capacity", None, "With these trips, it would save nothing at any lab.")
    if worst := result.verdict.worst_served:
        note = f"Of its samples are left waiting ({grouped(worst.backlog)}): the largest share."
        _line(page, worst.district.name, worst.backlog / worst.samples, note, "0.0%")


def _section(page: Page, title: str) -> None:
    page.heights[page.add()] = 8
    page.add([title], SECTION)


def _line(
    page: Page, label: str, value: object, note: str = "", number_format: str | None = None
) -> int:
    row = page.add([label, value, note or None])
    page.paint(row, 1, Style(wrap=True))
    page.paint(row, 2, Style(number_format=number_format, align="right"))
    page.paint(row, 3, Style(colour=GREY, wrap=True, align="left"))
    page.fit_height(row, [1, 3])
    return row
