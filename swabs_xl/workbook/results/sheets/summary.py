"""The Summary sheet: the plan in ten seconds."""

from collections.abc import Mapping

from swabs_xl.domain import sentences
from swabs_xl.domain.days.revisions import calls_to_make
from swabs_xl.domain.problem import fixed_loads
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted, grouped, listed, rupees
from swabs_xl.workbook.books.page import (
    COUNT_FORMAT,
    GREY,
    RUPEE_FORMAT,
    SECTION,
    TITLE,
    Page,
    Style,
)
from swabs_xl.workbook.results.occasion import NOTICE, Occasion
from swabs_xl.workbook.results.sheets.priorities import EXTRA_TESTS, shortfalls, tied_at_the_top
from swabs_xl.workbook.results.sheets.tables import district_name

_WARNINGS_SHOWN, _PLACES_SHOWN = 5, 3


def summary_page(result: Result, savings: Mapping[str, float], occasion: Occasion) -> Page:
    from swabs_xl.workbook.results.pictures.charts import cost_chart

    page, verdict, warnings = Page("Summary", [28, 20, 45]), result.verdict, occasion.warnings
    page.add([sentences.heading(result.problem, "The plan for", "Today's plan")], TITLE)
    occasion.add_alarm(page)
    if calls := calls_to_make(occasion.issued.revisions):
        page.add_sentences(calls, NOTICE)
    for sentence in sentences.samples_sentence(verdict), sentences.cost_sentence(verdict):
        page.add_sentences(sentence, Style(bold=True, size=12))
    for sentence in occasion.trend, sentences.gap_sentence(result):
        page.add_sentences(sentence, Style(size=11))
    occasion.add_notices(page, result.problem)
    if warnings:
        notice = f"Please look at {counted(len(warnings), 'warning')}, below and on Problems."
        page.add([notice], NOTICE)
    _add_costs(page, verdict)
    page.add_picture(cost_chart(verdict))
    _add_samples(page, verdict, occasion)
    _add_saving(page, result)
    if result.problem.usual_trips:
        _add_trips(page, verdict)
    _add_priorities(page, result, savings)
    if warnings:
        _section(page, "Warnings")
        for warning in warnings[:_WARNINGS_SHOWN]:
            _line(page, warning.sheet or "Workbook", warning.cell, warning.message)
    _section(page, "This run")
    _line(page, "Made", occasion.made)
    if occasion.edit_notice:
        _line(page, "Method", "from Assignments", "Checked against every rule.")
    else:
        _line(page, "Method", result.method)
        _line(page, "Seconds", round(result.seconds, 1), sentences.stop_reason(result), "0.0")
    return page


def _add_costs(page: Page, verdict: Verdict) -> None:
    trips = f"{counted(len(verdict.senders), 'trip')}, {grouped(verdict.trip_km)} km."
    changes = _part(verdict.change_cost, "Change cost, a penalty")
    unfair = _part(verdict.fairness_cost, "Fairness penalty")
    _section(page, "Cost")
    row = _line(page, "Total cost", verdict.total_cost, "", RUPEE_FORMAT)
    for column in (1, 2):
        page.paint(row, column, Style(bold=True))
    _line(page, "Money paid", verdict.money_paid, "For tests and trips.", RUPEE_FORMAT)
    penalties = verdict.total_cost - verdict.money_paid
    _line(page, "Penalties", penalties, "Nobody pays these: they steer the plan.", RUPEE_FORMAT)
    _section(page, "What makes up the total")
    for label, amount, note in (
        ("Testing", verdict.testing_cost, ""),
        ("Overload", verdict.overload_cost, "A penalty, for labs past their capacity."),
        ("Transport", verdict.transport_cost, trips + changes),
        ("Backlog", verdict.backlog_cost, f"A penalty, for samples not sent.{unfair}"),
    ):
        _line(page, label, amount, note, RUPEE_FORMAT)


def _add_saving(page: Page, result: Result) -> None:
    saving, tested = result.own_labs_cost - result.total_cost, sentences.more_tested(result)
    paid = result.verdict.money_paid - (result.own_labs or result.verdict).money_paid
    other = ", but on fixed trips" * bool(fixed_loads(result.problem).trips)
    _section(page, f"Against the best plan in which no sample leaves its district{other}")
    _line(
        page, f"{'Fewer' if tested < 0 else 'More'} samples tested", abs(tested), "", COUNT_FORMAT
    )
    _line(page, f"{'Less' if paid < 0 else 'More'} money paid", abs(paid), "", RUPEE_FORMAT)
    label = "Saving over own labs only" if saving >= 0 else "Dearer than own labs only"
    _line(page, label, abs(saving), "In total cost, so with the penalties.", RUPEE_FORMAT)


def _part(amount: float, name: str) -> str:
    return f" Of this, {rupees(amount)} is the {name}." if amount else ""


def _add_trips(page: Page, verdict: Verdict) -> None:
    new = [account for account in verdict.senders if account.new_districts]
    names = listed(account.district.name for account in new)
    _section(page, "Trips")
    _line(page, "Usual trips", len(verdict.senders) - len(new), "", COUNT_FORMAT)
    _line(page, "New trips", len(new), names and f"From {names}. See Dispatch.", COUNT_FORMAT)


def _add_samples(page: Page, verdict: Verdict, occasion: Occasion) -> None:
    carried = sum(account.district.carried_over for account in verdict.districts)
    waiting = sum(1 for account in verdict.districts if account.backlog)
    _section(page, "Samples")
    for label, count, note in (
        ("Collected", verdict.samples, f"With {grouped(carried)} carried over." if carried else ""),
        (
            "Sent for testing",
            verdict.sent,
            f"{grouped(verdict.sent_outside)} go to another district.",
        ),
        (
            "Left at headquarters",
            verdict.backlog,
            f"In {counted(waiting, 'district')}; see Backlog." if waiting else "",
        ),
        (
            "Waiting at labs tomorrow",
            verdict.waiting_at_labs,
            f"{grouped(verdict.overload)} are today's overload.",
        ),
    ):
        _line(page, label, count, note, COUNT_FORMAT)
    row = _line(page, "Check: collected = sent + left", None, "Goes by Assignments as it stands.")
    sums = f"{verdict.samples}={verdict.sent}+({occasion.watch.sent_since()})+{verdict.backlog}"
    adds_up = verdict.samples == verdict.sent + verdict.backlog
    page.put_formula(row, 2, f'=IF(IFERROR({sums},FALSE),"Yes","NO")', "Yes" if adds_up else "NO")


def _add_priorities(page: Page, result: Result, savings: Mapping[str, float]) -> None:
    problem, verdict = result.problem, result.verdict
    _section(page, f"What {EXTRA_TESTS} more tests a day would save, penalties included")
    best = tied_at_the_top(savings, _PLACES_SHOWN)
    for saving, keys in best:
        labs = [problem.lab_by_id[key] for key in keys]
        homes = listed(dict.fromkeys(district_name(problem, lab) for lab in labs))
        label = f"A tie of {len(labs)} labs" if labs[1:] else labs[0].label
        note = f"At any one of them, in {homes}. See Fix first." if labs[1:] else f"In {homes}."
        _line(page, label, saving, note, RUPEE_FORMAT)
    if not best:
        _line(page, "Nothing", None, "At no single lab would it lower the cost.")
    if short := tied_at_the_top(shortfalls(result), _PLACES_SHOWN):
        _section(page, "Districts that most lack capacity")
    for count, keys in short:
        names = listed(problem.district_by_id[key].name for key in keys)
        note = (
            "A tie: each has so many samples too many."
            if keys[1:]
            else "Samples beyond its own labs' room."
        )
        _line(page, f"Short in {names}", count, note, COUNT_FORMAT)
    if worst := verdict.worst_served:
        tied = [
            a
            for a in verdict.districts
            if a.backlog and a.backlog * worst.samples == worst.backlog * a.samples
        ]
        _section(page, "The largest share left waiting")
        note = "A tie." if tied[1:] else f"{grouped(worst.backlog)} of its samples."
        _line(
            page, listed(a.district.name for a in tied), worst.backlog / worst.samples, note, "0.0%"
        )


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
