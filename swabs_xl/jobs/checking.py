"""Check the plan that a workbook or a CSV file already holds."""

from dataclasses import dataclass, replace
from pathlib import Path

from swabs_xl import solver
from swabs_xl.disk.files import read_file
from swabs_xl.domain import checker
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan, plan_code
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.writing import write_edited, write_unusable
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.plans import (
    assignments_in,
    read_assignments,
    read_plan_csv,
)
from swabs_xl.workbook.reading.start import require_whole_results
from swabs_xl.workbook.results.run_record import RunRecord, all_known, current_record
from swabs_xl.workbook.results.uncarried import uncarried, uncarried_warning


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

    @property
    def valid(self) -> bool:
        return bool(self.verdict and self.verdict.valid)

    @property
    def is_edited(self) -> bool:
        """Is it known to differ from the solver's last plan?"""
        record = self.record
        if self.plan and record.solver_plan:
            return plan_code(self.plan) != record.solver_plan
        return bool(
            self.verdict
            and record.solver_cost is not None
            and abs(self.verdict.total_cost - record.solver_cost) > 0.5
        )

    def appraised(self) -> Result | None:
        """Of a valid plan, with the best bounds that are known."""
        if not (self.plan and self.valid):
            return None
        return solver.appraise(
            self.problem, self.plan, self.record.tight_bound, self.record.lower_bound
        )


def check(problem: Problem, book: Book | None, plan_csv: Path | None = None) -> Checked:
    """Check the plan in the CSV file; without one, that on the workbook's Assignments sheet."""
    if book and not plan_csv:
        require_whole_results(book)
    record, grid = all_known(book, problem), assignments_in(book) if book and not plan_csv else None
    written = read_assignments(grid, problem) if grid else None
    if plan_csv:
        file = read_file(plan_csv)
        written = read_plan_csv(read_csv(file, schema.PLAN_CSV, []), problem)
    if written is None:
        return Checked(problem, None, None, problem.warnings, record)
    verdict = checker.check(problem, written.plan)
    findings = (*written.findings(verdict), *written.warnings, *problem.warnings)
    return Checked(problem, written.plan, verdict, findings, record)


def check_edits(day: Day[Book]) -> Checked:
    """Refresh every output but Assignments. A plan that breaks a rule gets only Problems."""
    checked = check(day.problem, day.book)
    checked = replace(checked, findings=(*checked.findings, *day.book.losses))
    if (verdict := checked.verdict) is None:
        raise InputError("There is no plan to check yet. Click Solve, then edit Assignments.")
    if result := checked.appraised():
        if lost := uncarried(day.book, day.problem):
            checked = replace(checked, findings=(uncarried_warning(lost), *checked.findings))
        write_edited(day.book, result, checked.findings, checked.record, lost)
    else:
        write_unusable(day.book, verdict, checked.findings, checked.record)
    return checked


def starting_point(day: Day[Book], warnings: list[Finding]) -> Checked | None:
    """The plan on Assignments, if it is valid. A warning says so if edits have spoilt it."""
    try:
        require_whole_results(day.book)
    except InputError:
        return None
    try:
        checked = check(day.problem, day.book)
        if checked.verdict is None or checked.valid:
            return checked if checked.valid else None
        faults, is_edited = checked.findings, checked.is_edited
    except InputError as error:
        faults, is_edited = error.problems, False
    # After a change of inputs, it is no news that the solver's old plan does not fit.
    if is_edited or current_record(day.book, day.problem):
        message = f"The changes on Assignments could not be used. {faults[0].message}"
        message += " Those edits were replaced by a new plan."
        warnings.insert(0, Finding("warning", message))
    return None
