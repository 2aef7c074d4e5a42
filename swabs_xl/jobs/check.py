"""Check the plan that a workbook or a CSV file already holds."""

from dataclasses import dataclass
from pathlib import Path

from swabs_xl import solver
from swabs_xl.disk.files import read_file
from swabs_xl.domain import checker
from swabs_xl.domain.days.record import inputs_code
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.assignments import CheckedPlan, check_assignments, unfixed_changes, unfixed_edits
from swabs_xl.jobs.day import Day
from swabs_xl.jobs.writing import Planned, write_edited, write_unusable
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.plans import read_plan_csv


@dataclass(frozen=True)
class Checked:
    day: Day[Book]
    findings: list[Finding]
    verdict: Verdict | None = None  # None without a plan to check
    planned: Planned | None = None  # None unless it is valid

    @property
    def solver_cost(self) -> float | None:
        """Of its last plan, if that was for these inputs."""
        run = self.day.record.solver_run_for(self.day.problem)
        return run.cost if run else None

    def bounds(self) -> dict[str, float | None]:
        problem = self.day.problem
        loose, proof = solver.loose_bound(problem), self.day.record.proof_for(problem)
        lower = max(loose, proof.lower_bound or 0)
        return {"loose_bound": loose, "tight_bound": proof.tight_bound, "lower_bound": lower}


class UnusableEditsError(InputError):
    pass


def check(day: Day[Book], plan_csv: Path | None = None) -> Checked:
    """Check the plan in the CSV file; without one, that on Assignments. It writes nothing."""
    if not plan_csv:
        return _appraised(day, check_assignments(day))
    written = read_plan_csv(read_csv(read_file(plan_csv), schema.PLAN_CSV, []), day.problem)
    verdict = checker.check(day.problem, written.plan)
    findings = [*written.findings(verdict), *written.warnings]
    return _appraised(day, CheckedPlan(day.problem, written.plan, verdict, findings))


def check_edits(day: Day[Book]) -> Checked:
    """Refresh every output but Assignments. A plan that breaks a rule gets only Problems."""
    checked = check(day)
    if checked.planned:
        write_edited(checked.planned, checked.solver_cost)
    elif checked.verdict:
        write_unusable(day.book, checked.verdict, checked.findings, checked.solver_cost)
    else:
        raise InputError("There is no plan to check yet. Click Solve, then edit Assignments.")
    return checked


def keep_edits(day: Day[Book]) -> Checked | None:
    """For a door without buttons: check the plan, if nothing but names and Assignments has changed.
    Where every edit is marked Fixed, the rest is to be planned instead."""
    issued = day.record.issued
    if not (issued and inputs_code(issued.problem) == inputs_code(day.problem)):
        return None
    try:
        written = check_assignments(day)
    except InputError as error:
        raise UnusableEditsError(error.problems) from error
    if not (written and written.plan.shipments and unfixed_edits(day, written.plan)):
        return None
    old, new = issued.plan.shipments, written.plan.shipments
    if new != old and not unfixed_changes(day.problem, old, new):
        return None
    checked = _appraised(day, written)
    if not checked.planned:
        raise UnusableEditsError(checked.findings)
    write_edited(checked.planned, checked.solver_cost)
    return checked


def _appraised(day: Day[Book], written: CheckedPlan | None) -> Checked:
    if not written:
        return Checked(day, day.warnings)
    findings, issued = [*written.findings, *day.warnings], day.record.issued
    if not written.verdict.valid:
        return Checked(day, findings, written.verdict)
    proof = day.record.proof_for(day.problem)
    result = solver.appraise(day.problem, written.plan, written.verdict)
    result = solver.with_known_bounds(result, proof.tight_bound, proof.lower_bound)
    planned = Planned.of(day, result, findings, issued.solver if issued else None)
    return Checked(day, planned.warnings, written.verdict, planned)
