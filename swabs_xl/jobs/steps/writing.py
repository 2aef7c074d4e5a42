"""Write a plan's sheets and its record, or what stands in its way, and say so on Start."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from swabs_xl.domain.days.notices import NOT_CARRIED
from swabs_xl.domain.days.record import FinishedDay, Record, following
from swabs_xl.domain.days.revisions import Revision, revision_name
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import without_fixed
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waiting.briefing import Briefing
from swabs_xl.domain.words.sentences import against_solver, headline, plan_day, timestamp, unusable
from swabs_xl.domain.words.wording import counted
from swabs_xl.jobs.steps.briefing import brief
from swabs_xl.jobs.steps.opening import Day
from swabs_xl.jobs.steps.today import Today
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.editing.marks import ready_for_marks
from swabs_xl.workbook.editing.notes import keep_notes
from swabs_xl.workbook.editing.status import set_last_run, set_status, stamp_format
from swabs_xl.workbook.editing.units import relabel_prices
from swabs_xl.workbook.reading.marks import read_marks
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.reading.watched import watched_inputs, watched_plan
from swabs_xl.workbook.record import record_page
from swabs_xl.workbook.results.freshness import COPIES, Watch
from swabs_xl.workbook.results.layout import result_pages
from swabs_xl.workbook.results.occasion import Occasion
from swabs_xl.workbook.results.sheets.assignments import assignments_page
from swabs_xl.workbook.results.sheets.comparison import COMPARISON, comparison_page
from swabs_xl.workbook.results.sheets.not_carried import not_carried_page
from swabs_xl.workbook.results.sheets.past_days import past_days_page
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page
from swabs_xl.workbook.schema.past_days import PAST_DAYS


def write_result(
    today: Today, result: Result, briefing: Briefing, warnings: list[Finding]
) -> tuple[Revision, ...]:
    """Adds the warnings about fixed rows, which name them as they will stand."""
    book, editable = today.day.book, assignments_page(result)
    grid = editable.grid(book.title_for(schema.ASSIGNMENTS.name))
    warnings[:0] = read_marks(grid, result.problem, ()).warnings(result.problem, result.verdict)
    warnings += keep_notes(book, result.problem, today.day.record.places, editable)
    record = _as_issued(today, result, today.morning.record.with_solved(result), is_solved=True)
    made = _write(today, result, briefing, warnings, record, editable=editable)
    return _announce(
        book, f"Solved on {made}. {headline(result.verdict)} {today.day.taken}".strip(), record
    )


def write_better_bounds(today: Today, result: Result, warnings: Sequence[Finding]) -> None:
    """For the solver's plan, which Assignments holds already."""
    record = _as_issued(today, result, today.morning.record.with_solved(result))
    _write(today, result, brief(result, today), warnings, record)


def write_edited(
    today: Today, result: Result, briefing: Briefing, warnings: Sequence[Finding]
) -> tuple[Revision, ...]:
    book, record = today.day.book, today.morning.record
    run = record.solver_run_for(result.problem)
    comparison = against_solver(result.total_cost, run.cost if run else None)
    last_run = record.issued.solver if record.issued else None
    record = _as_issued(today, result, record.with_issued(result.problem, result.plan, last_run))
    if grid := assignments_in(book):
        ready_for_marks(book, grid, is_new_day=today.morning.is_typed_over)
    editable = None if grid else assignments_page(result)
    notice = f"This is your plan. {comparison}"
    made = _write(today, result, briefing, warnings, record, editable=editable, notice=notice)
    outcome = f"the plan keeps every rule. {headline(result.verdict)} {comparison}"
    return _announce(book, f"Checked on {made}: {outcome}", record)


def _as_issued(today: Today, result: Result, record: Record, *, is_solved: bool = False) -> Record:
    assert record.issued is not None
    issued = following(today.issued, record.issued, result.verdict, datetime.now())
    if earlier := today.issued:
        then, now = earlier.problem.parameters.date, result.problem.parameters.date
        is_moved_on = is_solved and then and now and then < now
        issued = replace(issued, first_date=earlier.first_date or (then if is_moved_on else None))
    return replace(record, issued=issued)


def _announce(book: Book, text: str, record: Record) -> tuple[Revision, ...]:
    revisions = record.issued.revisions if record.issued else ()
    set_last_run(
        book, text + f" It is {revision_name(revisions[-1])}: see Dispatch." if revisions else text
    )
    return revisions


def write_unusable(
    today: Today, verdict: Verdict, findings: Sequence[Finding], solver_cost: float | None
) -> None:
    lead = Finding("error", unusable(verdict, solver_cost))
    write_beside_results(today, [problems_page([lead, *findings], timestamp(datetime.now()))])
    advice = "See Problems. The other result sheets still show the earlier plan."
    set_last_run(today.day.book, f"Not done. {lead.message} {advice}")


def write_problems(book: Book, findings: Sequence[Finding]) -> None:
    """The last results stay as they are."""
    now = timestamp(datetime.now())
    book.replace_outputs([problems_page(findings, now)], keep=book.outputs)
    count = counted(sum(finding.severity == "error" for finding in findings), "problem")
    set_last_run(book, f"Not done: {count} to fix, found on {now}. See Problems.")


def write_beside_results(today: Today, pages: list[Page], record: Record | None = None) -> None:
    """A Not carried forward that is there stays, since it may have write-offs still to be taken."""
    book, missing = today.day.book, today.morning.missing
    if missing and NOT_CARRIED not in book.outputs:
        pages = [*pages, not_carried_page(missing)]
    keep = book.outputs.keys() - {PROBLEMS}
    if record:
        write_with_record(today.day, pages, record, keep=keep)
    else:
        book.replace_outputs(pages, keep)


def write_with_record(
    day: Day[Book],
    pages: Sequence[Page],
    record: Record,
    finished: Sequence[FinishedDay] = (),
    keep: Collection[str] = (),
    while_mixed: str | None = None,
) -> None:
    """`while_mixed` is what Start says if it stops half-way."""
    book, past = day.book, day.past
    filed = [past_days_page(past, finished)] if finished else []
    say_mixed = partial(set_status, book, schema.RESULTS_LABEL, while_mixed)
    pages = [*pages, *filed * (not past.title), record_page(record)]
    book.replace_outputs(
        pages, [*keep, PAST_DAYS, schema.RETURNS.name], say_mixed if while_mixed else None
    )
    if filed and past.title:
        book.amend(past.title, filed[0])
    stamp_format(book)
    relabel_prices(book)


def _write(
    today: Today,
    result: Result,
    briefing: Briefing,
    warnings: Sequence[Finding],
    record: Record,
    *,
    editable: Page | None = None,
    notice: str | None = None,
) -> str:
    book, morning, name = today.day.book, today.morning, schema.ASSIGNMENTS.name
    made = timestamp(datetime.now())
    plan = editable.grid(book.title_for(name)) if editable else assignments_in(book)
    watch = Watch(book.title_for(COPIES), watched_inputs(book), watched_plan(plan) if plan else {})
    assert record.issued is not None
    occasion = Occasion(made, warnings, watch, briefing, record.issued, notice, morning.missing)
    record, compared = _with_comparison(book, record, result)
    pages = [*result_pages(result, occasion, editable), *compared, watch.page()]
    keep = [name, *[COMPARISON] * bool(record.comparison)]
    while_mixed = schema.MIXED if editable else schema.HALF_CHECKED
    write_with_record(today.day, pages, record, morning.finished, keep, while_mixed)
    current = f"Made on {made}, from the inputs as they stand."
    set_status(book, schema.RESULTS_LABEL, watch.warning(current))
    return made


def _with_comparison(book: Book, record: Record, result: Result) -> tuple[Record, list[Page]]:
    """It lasts while the inputs do, and is written again if the result's bound narrows its gaps."""
    old, problem = record.comparison, result.problem
    is_current = old and old.fingerprint == without_fixed(problem).fingerprint
    if not (old and is_current and COMPARISON in book.outputs):
        return replace(record, comparison=None), []
    if old.fixed != problem.fixed or any(row.tested is None for row in old.outcomes):
        return record, []
    outcomes = tuple(
        replace(row, lower_bound=max(row.lower_bound, result.lower_bound))
        if row.is_as_entered
        else row
        for row in old.outcomes
    )
    if outcomes == old.outcomes:
        return record, []
    page = replace(
        comparison_page(outcomes, old.made, has_fixed=bool(old.fixed)), day=plan_day(problem)
    )
    return replace(record, comparison=replace(old, outcomes=outcomes)), [page]
