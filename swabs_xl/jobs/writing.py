"""Write a plan's sheets, or what stands in its way, and say so on Start."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.plan import plan_code
from swabs_xl.domain.result import Result, gap_between
from swabs_xl.domain.sentences import against_solver, headline, timestamp, unusable
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted, rounded_gap
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.results.freshness import Watch, is_current
from swabs_xl.workbook.results.layout import assignments_page, result_pages
from swabs_xl.workbook.results.occasion import Occasion
from swabs_xl.workbook.results.run_record import (
    COMPARISON_RECORD,
    RECORD,
    RunRecord,
    current_record,
    record_page,
)
from swabs_xl.workbook.results.sheets.comparison import COMPARISON, COST_COLUMN, GAP_COLUMN
from swabs_xl.workbook.results.sheets.past_days import PAST_DAYS, read_past_days
from swabs_xl.workbook.results.sheets.priorities import EXTRA_TESTS
from swabs_xl.workbook.results.sheets.problems import problems_page
from swabs_xl.workbook.results.uncarried import Uncarried


def write_result(
    book: Book, result: Result, warnings: Sequence[Finding], lost: Sequence[Uncarried]
) -> None:
    editable = assignments_page(result)
    made = _write(book, result, warnings, _record_of(result), editable=editable, lost=lost)
    set_last_run(book, f"Solved on {made}. {headline(result.verdict)}")


def write_better_bounds(book: Book, result: Result, warnings: Sequence[Finding]) -> None:
    """For the solver's plan, which Assignments holds already."""
    _write(book, result, warnings, _record_of(result))


def _record_of(result: Result) -> RunRecord:
    figures = result.total_cost, result.tight_bound, result.lower_bound
    run = result.method, result.status, result.seconds
    return RunRecord(result.problem.fingerprint, *figures, plan_code(result.plan), *run)


def write_edited(
    book: Book,
    result: Result,
    warnings: Sequence[Finding],
    record: RunRecord,
    lost: Sequence[Uncarried],
) -> None:
    comparison = against_solver(result.total_cost, record.solver_cost)
    notice = f"This is your plan. {comparison}"
    made = _write(book, result, warnings, record, notice=notice, lost=lost)
    outcome = f"the plan keeps every rule. {headline(result.verdict)} {comparison}"
    set_last_run(book, f"Checked on {made}: {outcome}")


def write_unusable(
    book: Book, verdict: Verdict, findings: Sequence[Finding], record: RunRecord
) -> None:
    lead = Finding("error", unusable(verdict, record.solver_cost))
    book.replace_outputs(
        [problems_page([lead, *findings], timestamp(datetime.now()))], keep=book.outputs
    )
    advice = "See Problems. The other result sheets still show the earlier plan."
    set_last_run(book, f"Not done. {lead.message} {advice}")


def write_problems(book: Book, findings: Sequence[Finding]) -> None:
    """The last results stay as they are."""
    now = timestamp(datetime.now())
    book.replace_outputs([problems_page(findings, now)], keep=book.outputs)
    count = counted(sum(finding.severity == "error" for finding in findings), "problem")
    set_last_run(book, f"Not done: {count} to fix, found on {now}. See Problems.")


def _write(
    book: Book,
    result: Result,
    warnings: Sequence[Finding],
    record: RunRecord,
    *,
    editable: Page | None = None,
    notice: str | None = None,
    lost: Sequence[Uncarried] = (),
) -> str:
    made, problem, name = timestamp(datetime.now()), result.problem, schema.ASSIGNMENTS.name
    plan = editable.grid(book.title_for(name)) if editable else assignments_in(book)
    watch = Watch(book, book.title_for(RECORD), plan)
    saved = solver.capacity_savings(problem, result.plan, EXTRA_TESTS)
    occasion = Occasion(made, warnings, watch, notice, read_past_days(book), lost)
    pages = result_pages(result, saved, occasion, editable)
    record = replace(record, left=result.verdict.backlog + result.verdict.waiting_at_labs)
    if problem.parameters.date:
        record = replace(record, date=problem.parameters.date.isoformat())
    keep = [name, PAST_DAYS, *_refreshed_comparison(book, result)]
    say_mixed = partial(set_status, book, schema.RESULTS_LABEL, schema.MIXED)
    book.replace_outputs([*pages, record_page(record, watch)], keep, say_mixed)
    current = f"Made on {made}, from the inputs as they stand."
    set_status(book, schema.RESULTS_LABEL, watch.warning(current))
    return made


def _refreshed_comparison(book: Book, result: Result) -> list[str]:
    """Its pages, if it is current. Its gaps then go by the result's bound, the best one known."""
    title, problem = book.outputs.get(COMPARISON), result.problem
    record = current_record(book, problem, COMPARISON_RECORD)
    # In format 1, the sheet itself bears the fingerprint.
    if not (title and (record or is_current(book, title, problem))):
        return []
    for row, cost in enumerate(record.costs if record else [], 2):
        shown = book.grid(title).at(row, COST_COLUMN)  # the rows may have been sorted
        if cost is None or not (isinstance(shown, int | float) and abs(shown - cost) < 1):
            continue
        if (gap := gap_between(cost, result.lower_bound)) is not None:
            book.write_status(title, row, GAP_COLUMN, rounded_gap(gap))
    return [COMPARISON, COMPARISON_RECORD]
