"""Check the plan that a workbook or a CSV file already holds."""

from dataclasses import dataclass
from pathlib import Path

from swabs_xl import solver
from swabs_xl.domain import checker
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.files import read_bytes
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.writing import write_edited, write_unusable
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.csv_files import CsvFile, read_csv
from swabs_xl.workbook.reading.plans import WrittenPlan, read_assignments, read_plan_csv
from swabs_xl.workbook.results.run_record import RunRecord, current_record


@dataclass(frozen=True)
class Checked:
    """Without a plan to check, `plan` and `verdict` are None. `record` is of these inputs."""

    problem: Problem
    plan: Plan | None
    verdict: Verdict | None
    findings: tuple[Finding, ...]
    record: RunRecord

    @property
    def loose_bound(self) -> float:
        return solver.loose_bound(self.problem)


def check(problem: Problem, book: Book | None, plan_csv: Path | None = None) -> Checked:
    """Check the plan in the CSV file; without one, that on the workbook's Assignments sheet."""
    record = (current_record(book, problem) if book else None) or RunRecord(problem.fingerprint)
    written = _plan_in(book, problem) if book and not plan_csv else None
    if plan_csv:
        file = CsvFile(plan_csv.name, read_bytes(plan_csv))
        written = read_plan_csv(read_csv(file, schema.PLAN_CSV, []), problem)
    if written is None:
        return Checked(problem, None, None, problem.warnings, record)
    verdict = checker.check(problem, written.plan)
    findings = (*written.findings(verdict), *written.warnings, *problem.warnings)
    return Checked(problem, written.plan, verdict, findings, record)


def check_edits(day: Day[Book]) -> None:
    """Refresh every output but Assignments. A plan that breaks a rule gets only Problems."""
    checked = check(day.problem, day.book)
    record = checked.record
    if checked.plan is None or checked.verdict is None:
        raise InputError("There is no plan to check yet. Click Solve, then edit Assignments.")
    if checked.verdict.valid:
        result = solver.appraise(day.problem, checked.plan, record.tight_bound, record.lower_bound)
        write_edited(day.book, result, checked.findings, record)
    else:
        write_unusable(day.book, checked.verdict, checked.findings, record)


def starting_plan(day: Day[Book], warnings: list[Finding]) -> Plan | None:
    """The plan on Assignments, if it is valid. A warning says so if edits have spoilt it."""
    try:
        checked = check(day.problem, day.book)
        if checked.verdict is None or checked.verdict.valid:
            return checked.plan
        faults = checked.findings
    except InputError as error:
        faults = error.problems
    # After a change of inputs, it is no news that the old plan does not fit.
    if current_record(day.book, day.problem):
        message = f"The changes on Assignments could not be used. {faults[0].message}"
        warnings.append(Finding("warning", message))
    return None


def _plan_in(book: Book, problem: Problem) -> WrittenPlan | None:
    title = book.outputs.get(schema.ASSIGNMENTS.name)
    title = title or next(iter(sheets.titles_for(schema.ASSIGNMENTS, book)), None)
    return read_assignments(book.grid(title), problem) if title else None
