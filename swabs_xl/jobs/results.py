"""Write a plan's sheets, or what stands in its way, and say so on Start."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.wording import counted
from swabs_xl.jobs.plans import Checked
from swabs_xl.solver.savings import savings
from swabs_xl.solver.search import Search
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.sheets import set_status
from swabs_xl.workbook.results.comparison import COMPARISON, has_current_comparison
from swabs_xl.workbook.results.layout import problems_page, result_pages
from swabs_xl.workbook.results.priorities import EXTRA_TESTS
from swabs_xl.workbook.results.run_record import RunRecord, freshness, record_page
from swabs_xl.workbook.results.sentences import against_solver, headline, unusable
from swabs_xl.workbook.results.summary import timestamp
from swabs_xl.workbook.schema import tables as schema


def write_result(book: Book, result: Result, warnings: Sequence[Finding]) -> None:
    figures = result.total_cost, result.tight_bound, result.lower_bound
    made = _write(book, result, warnings, RunRecord(result.problem.fingerprint, *figures), None)
    set_status(book, schema.LAST_RUN_LABEL, f"Solved on {made}. {headline(result.verdict)}")


def write_checked(book: Book, problem: Problem, checked: Checked) -> None:
    """Refresh every output but Assignments. A plan that breaks a rule gets only Problems."""
    record, verdict = checked.record, checked.verdict
    if checked.plan is None or verdict is None:
        raise InputError("There is no plan to check yet. Click Solve, then edit Assignments.")
    if not verdict.valid:
        lead = Finding("error", unusable(verdict, record.solver_cost))
        book.replace_outputs([problems_page([lead, *checked.findings])], keep=book.outputs)
        advice = "See Problems. The other result sheets still show the earlier plan."
        set_status(book, schema.LAST_RUN_LABEL, f"Not done. {lead.message} {advice}")
        return
    search = Search(problem)
    search.offer_plan(checked.plan, even_if_dearer=True)
    for bound, is_tight_bound in (record.tight_bound, True), (record.lower_bound, False):
        search.prove(bound or 0, is_tight_bound=is_tight_bound)
    comparison = against_solver(verdict.total_cost, record.solver_cost)
    result = replace(search.result(), seconds=0)
    made = _write(book, result, checked.findings, record, f"This is your plan. {comparison}")
    status = f"Checked on {made}: the plan keeps every rule. {headline(verdict)} {comparison}"
    set_status(book, schema.LAST_RUN_LABEL, status)


def write_problems(book: Book, findings: Sequence[Finding]) -> None:
    """The last results stay as they are."""
    book.replace_outputs([problems_page(findings)], keep=book.outputs)
    count = counted(sum(finding.severity == "error" for finding in findings), "problem")
    status = f"Not done: {count} to fix, found on {timestamp(datetime.now())}. See Problems."
    set_status(book, schema.LAST_RUN_LABEL, status)


def _write(
    book: Book,
    result: Result,
    warnings: Sequence[Finding],
    record: RunRecord,
    edit_notice: str | None,
) -> str:
    made, problem = timestamp(datetime.now()), result.problem
    saved = savings(problem, result.plan, EXTRA_TESTS)
    pages = [*result_pages(result, saved, warnings, made, edit_notice), record_page(book, record)]
    keep = [COMPARISON] if has_current_comparison(book, problem) else []
    book.replace_outputs(pages, [*keep, schema.ASSIGNMENTS.name])
    set_status(book, schema.RESULTS_LABEL, freshness(book, made))
    return made
