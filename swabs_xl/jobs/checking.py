"""Check the plan that a workbook or a CSV file already holds."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from swabs_xl import solver
from swabs_xl.disk.files import read_file
from swabs_xl.domain import checker
from swabs_xl.domain.days.corrections import changed_counts, cuts_to_fit
from swabs_xl.domain.days.listings import with_places_of
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.plan import Plan, plan_code, with_rest_as_backlog
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.opening import Day
from swabs_xl.jobs.today import Today, today_of
from swabs_xl.jobs.writing import write_edited, write_unusable
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.plans import assignments_in, read_assignments, read_plan_csv
from swabs_xl.workbook.reading.start import require_whole_results

_FROM_THE_RECORD = "The sheet Assignments is gone, so the plan was taken as it was last issued."


@dataclass(frozen=True)
class Checked:
    """Without a plan to check, `plan` and `verdict` are None."""

    problem: Problem
    plan: Plan | None
    verdict: Verdict | None
    findings: tuple[Finding, ...]
    record: Record

    @property
    def valid(self) -> bool:
        return bool(self.verdict and self.verdict.valid)

    @property
    def solver_cost(self) -> float | None:
        """Of its last plan, if that was for these inputs."""
        run = self.record.solver_run_for(self.problem)
        return run.cost if run else None

    def bounds(self) -> dict[str, float | None]:
        loose, proof = solver.loose_bound(self.problem), self.record.proof_for(self.problem)
        lower = max(loose, proof.lower_bound or 0)
        return {"loose_bound": loose, "tight_bound": proof.tight_bound, "lower_bound": lower}

    def appraised(self) -> Result | None:
        """Of a valid plan, with the best bounds that are known."""
        if not (self.plan and self.valid):
            return None
        proof = self.record.proof_for(self.problem)
        return solver.appraise(self.problem, self.plan, proof.tight_bound, proof.lower_bound)


def check(source: Day[Book] | Problem, plan_csv: Path | None = None) -> Checked:
    """Check the plan in the CSV file; without one, that on the workbook's Assignments sheet."""
    if isinstance(source, Problem):
        checked = Checked(source, None, None, source.warnings, Record())
    elif plan_csv:
        checked = Checked(source.problem, None, None, source.problem.warnings, source.record)
    else:
        return _check_today(today_of(source, keeps_plan=True))
    if not plan_csv:
        return checked
    written = read_plan_csv(read_csv(read_file(plan_csv), schema.PLAN_CSV, []), checked.problem)
    verdict = checker.check(checked.problem, written.plan)
    findings = (*written.findings(verdict), *written.warnings, *checked.findings)
    return replace(checked, plan=written.plan, verdict=verdict, findings=findings)


def check_edits(day: Day[Book]) -> Checked:
    """Refresh every output but Assignments. A plan that breaks a rule gets only Problems."""
    today = today_of(day, keeps_plan=True)
    checked = _check_today(today)
    checked = replace(checked, findings=(*checked.findings, *day.book.losses))
    if (verdict := checked.verdict) is None:
        raise InputError("There is no plan to check yet. Click Solve, then edit Assignments.")
    if result := checked.appraised():
        write_edited(today, result, checked.findings)
    else:
        write_unusable(today, verdict, checked.findings, checked.solver_cost)
    return checked


def _check_today(today: Today) -> Checked:
    checked = check_assignments(today.day, today.problem)
    return replace(checked, findings=(*checked.findings, *today.warnings))


def check_assignments(day: Day[Book], problem: Problem) -> Checked:
    """Against the inputs as they stand, or as they were solved."""
    require_whole_results(day.book)
    record, grid = day.record, assignments_in(day.book)
    if grid:
        written = read_assignments(grid, problem, with_places_of(record.places, day.problem))
        plan, verdict = written.plan, checker.check(problem, written.plan)
        findings = [*written.findings(verdict), *written.warnings]
        if (
            not verdict.valid
            and record.issued
            and any(changed_counts(record.issued.problem, problem))
        ):
            findings[:0] = filter(None, [written.rows_to_lower(cuts_to_fit(problem, plan))])
    elif record.issued:
        plan = with_rest_as_backlog(problem, record.issued.plan.shipments)
        verdict = checker.check(problem, plan)
        findings = [Finding("error", rule.message) for rule in verdict.broken_rules]
        findings.append(Finding("warning", _FROM_THE_RECORD))
    else:
        return Checked(problem, None, None, (), record)
    return Checked(problem, plan, verdict, tuple(findings), record)


@dataclass(frozen=True)
class Before:
    """What Assignments holds, for a job that is about to search."""

    plan: Plan | None = None  # if it is valid
    cost: float = 0
    is_edited: bool = False
    fault: str = ""


def plan_before(today: Today) -> Before:
    day = today.day
    try:
        require_whole_results(day.book)
    except InputError:
        return Before()
    if not assignments_in(day.book):
        return Before()
    plan: Plan | None = None
    try:
        checked = check_assignments(day, today.problem)
        if checked.plan and checked.verdict and checked.valid:
            return Before(checked.plan, checked.verdict.total_cost, _is_edited(today, checked.plan))
        assert checked.verdict is not None
        plan, fault = checked.plan, checked.verdict.broken_rules[0].message
    except InputError as error:
        fault = error.problems[0].message
        with suppress(InputError):  # it may name a place that has since been deleted
            if issued := day.record.issued:
                plan = check_assignments(day, issued.problem).plan
    return Before(is_edited=_is_edited(today, plan), fault=fault)


def _is_edited(today: Today, plan: Plan | None) -> bool:
    """Is it known not to be the solver's? Edits that served an earlier day do not count."""
    if not (issued := today.day.record.issued):
        return False
    if today.morning.is_typed_over and not today.morning.record.doubt:
        return not plan or plan_code(plan) != plan_code(issued.plan)
    return not (plan and issued.solver and plan_code(plan) == issued.solver.plan)
