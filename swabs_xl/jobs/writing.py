"""Write a plan's sheets, or what stands in its way, and say so on Start."""

from collections.abc import Sequence
from datetime import datetime

from swabs_xl import solver
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import counted
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.status import set_last_run, set_status
from swabs_xl.workbook.results.comparison import COMPARISON
from swabs_xl.workbook.results.freshness import is_current, status_formula
from swabs_xl.workbook.results.layout import result_pages
from swabs_xl.workbook.results.priorities import EXTRA_TESTS
from swabs_xl.workbook.results.problems import problems_page
from swabs_xl.workbook.results.run_record import RECORD, RunRecord, record_page
from swabs_xl.workbook.results.sentences import against_solver, headline, timestamp, unusable


def write_result(book: Book, result: Result, warnings: Sequence[Finding]) -> None:
    figures = result.total_cost, result.tight_bound, result.lower_bound
    made = _write(book, result, warnings, RunRecord(result.problem.fingerprint, *figures), None)
    set_last_run(book, f"Solved on {made}. {headline(result.verdict)}")


def write_edited(
    book: Book, result: Result, warnings: Sequence[Finding], record: RunRecord
) -> None:
    comparison = against_solver(result.total_cost, record.solver_cost)
    made = _write(book, result, warnings, record, f"This is your plan. {comparison}")
    outcome = f"the plan keeps every rule. {headline(result.verdict)} {comparison}"
    set_last_run(book, f"Checked on {made}: {outcome}")


def write_unusable(
    book: Book, verdict: Verdict, findings: Sequence[Finding], record: RunRecord
) -> None:
    lead = Finding("error", unusable(verdict, record.solver_cost))
    book.replace_outputs([problems_page([lead, *findings])], keep=book.outputs)
    advice = "See Problems. The other result sheets still show the earlier plan."
    set_last_run(book, f"Not done. {lead.message} {advice}")


def write_problems(book: Book, findings: Sequence[Finding]) -> None:
    """The last results stay as they are."""
    book.replace_outputs([problems_page(findings)], keep=book.outputs)
    count = counted(sum(finding.severity == "error" for finding in findings), "problem")
    now = timestamp(datetime.now())
    set_last_run(book, f"Not done: {count} to fix, found on {now}. See Problems.")


def _write(
    book: Book,
    result: Result,
    warnings: Sequence[Finding],
    record: RunRecord,
    edit_notice: str | None,
) -> str:
    made, problem = timestamp(datetime.now()), result.problem
    saved = solver.capacity_savings(problem, result.plan, EXTRA_TESTS)
    pages = [*result_pages(result, saved, warnings, made, edit_notice), record_page(book, record)]
    compared = book.outputs.get(COMPARISON)
    keep = [COMPARISON] if compared and is_current(book, compared, problem) else []
    book.replace_outputs(pages, [*keep, schema.ASSIGNMENTS.name])
    set_status(book, schema.RESULTS_LABEL, status_formula(book.outputs[RECORD], made))
    return made
