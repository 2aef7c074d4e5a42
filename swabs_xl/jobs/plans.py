"""The plan that a workbook or a CSV file already holds."""

from dataclasses import dataclass
from pathlib import Path

from swabs_xl.domain.checker import Verdict, check
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.plans import WrittenPlan, read_assignments, read_plan_csv
from swabs_xl.workbook.results.run_record import RunRecord, read_record
from swabs_xl.workbook.schema import tables as schema


@dataclass(frozen=True)
class Checked:
    """Without a plan to check, `plan` and `verdict` are None. `record` is of these inputs."""

    plan: Plan | None
    verdict: Verdict | None
    findings: tuple[Finding, ...]
    record: RunRecord


def check_plan(problem: Problem, book: Book | None, plan_csv: Path | None = None) -> Checked:
    """Check the plan in the CSV file; without one, that on the workbook's Assignments sheet."""
    record = read_record(book) if book else None
    if record is None or record.inputs != problem.fingerprint:
        record = RunRecord(problem.fingerprint)
    written = _plan_in(book, problem) if book and not plan_csv else None
    if plan_csv:
        written = read_plan_csv(read_csv(plan_csv, schema.PLAN_CSV, []), problem)
    if written is None:
        return Checked(None, None, problem.warnings, record)
    verdict = check(problem, written.plan)
    return Checked(written.plan, verdict, (*written.findings(verdict), *problem.warnings), record)


def starting_plan(book: Book, problem: Problem, warnings: list[Finding]) -> Plan | None:
    """The plan on Assignments, if it is valid. A warning says so if edits have spoilt it."""
    try:
        checked = check_plan(problem, book)
        if checked.verdict is None or checked.verdict.valid:
            return checked.plan
        faults = checked.findings
    except InputError as error:
        faults = error.problems
    # After a change of inputs, it is no news that the old plan does not fit.
    if (record := read_record(book)) and record.inputs == problem.fingerprint:
        message = f"The changes on Assignments could not be used. {faults[0].message}"
        warnings.append(Finding("warning", message))
    return None


def _plan_in(book: Book, problem: Problem) -> WrittenPlan | None:
    title = book.outputs.get(schema.ASSIGNMENTS.name)
    title = title or next(iter(sheets.titles_for(schema.ASSIGNMENTS, book.titles)), None)
    return read_assignments(book.grid(title), problem) if title else None
