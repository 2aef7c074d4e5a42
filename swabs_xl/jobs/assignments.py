"""The plan that Assignments holds, its marks, and what becomes of its edits."""

from contextlib import suppress
from dataclasses import dataclass, replace

from swabs_xl.domain.checker import check
from swabs_xl.domain.days.record import Shipments
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.identity import with_places_of
from swabs_xl.domain.plan import Plan, plan_code, with_rest_as_backlog
from swabs_xl.domain.problem import Problem, fixed_loads
from swabs_xl.domain.reports.sentences import edits_replaced
from swabs_xl.domain.result import Result
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.day import AnyBook, Day
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.marks import (
    marked_cells,
    read_marks,
    require_fixed_column,
    require_no_marked_copy,
)
from swabs_xl.workbook.reading.plans import assignments_in, read_assignments
from swabs_xl.workbook.reading.start import (
    has_whole_results,
    require_finished,
    require_whole_results,
)
from swabs_xl.workbook.record.storing import has_issued_plan

_FROM_THE_RECORD = "The sheet Assignments is gone, so the plan was taken as it was last issued."
_UNFIT_MARKS = (
    "The sheet Assignments is gone, and its fixed rows no longer fit the inputs, so they were "
    "dropped. Mark what has gone again."
)


@dataclass(frozen=True)
class CheckedPlan:
    problem: Problem
    plan: Plan
    verdict: Verdict
    findings: list[Finding]


def require_results(book: Book, purpose: str) -> None:
    """To ask before the inputs are read: after Next day, every Samples cell is empty."""
    require_finished(book)
    if not (assignments_in(book) or has_issued_plan(book)):
        raise InputError(
            f"This workbook has no results, so there is nothing to {purpose}. "
            "Enter the day's Samples, and solve it first."
        )


def with_marks(day: Day[AnyBook]) -> Day[AnyBook]:
    """The sheet says what is fixed. If it is gone, the record does."""
    grid, issued, problem = assignments_in(day.book), day.record.issued, day.problem
    fixed: Shipments = {}
    require_no_marked_copy(day.book)
    if grid and marked_cells(grid):
        marks = read_marks(grid, problem, with_places_of(day.record.places, problem))
        day, fixed = replace(day, marks=marks), marks.fixed
    elif issued and issued.problem.fixed and grid:
        require_fixed_column(grid)
    elif issued:
        fixed = issued.problem.fixed
    try:
        return (
            day if fixed == problem.fixed else replace(day, problem=replace(problem, fixed=fixed))
        )
    except InputError:
        return day.with_warnings([Finding("warning", _UNFIT_MARKS)])


def check_assignments(day: Day[Book]) -> CheckedPlan | None:
    """None if the workbook holds no plan."""
    require_whole_results(day.book)
    problem, issued, grid = day.problem, day.record.issued, assignments_in(day.book)
    if grid:
        written = read_assignments(grid, problem, with_places_of(day.record.places, problem))
        plan, verdict = written.plan, check(problem, written.plan)
        findings = written.findings(verdict)
        findings += [*day.marks.warnings(problem, verdict), *written.warnings]
    elif issued:
        plan = with_rest_as_backlog(problem, issued.plan.shipments)
        verdict = check(problem, plan)
        findings = [Finding("error", rule.message) for rule in verdict.broken_rules]
        findings.append(Finding("warning", _FROM_THE_RECORD))
    else:
        return None
    return CheckedPlan(problem, plan, verdict, findings)


@dataclass(frozen=True)
class EarlierPlan:
    """What Assignments holds, for a job that is about to search."""

    written: Plan | None = None  # if it can be read
    valid: CheckedPlan | None = None
    fault: str = ""

    @classmethod
    def of(cls, day: Day[Book]) -> "EarlierPlan":
        if not (has_whole_results(day.book) and assignments_in(day.book)):
            return cls()
        try:
            checked = check_assignments(day)
        except InputError as error:
            with suppress(InputError):  # it may name a place that has since been deleted
                if issued := day.record.issued:
                    then = check_assignments(Day(day.book, issued.problem, day.record))
                    return cls(then.plan if then else None, fault=error.problems[0].message)
            return cls(fault=error.problems[0].message)
        assert checked is not None
        if checked.verdict.valid:
            return cls(checked.plan, checked)
        return cls(checked.plan, fault=checked.verdict.broken_rules[0].message)

    def edits_lost_to(self, day: Day[Book], result: Result) -> Finding | None:
        if self.written:
            loads, new = self.written.shipments, result.plan.shipments
            if all(new.get(pair) == loads.get(pair) for pair in unfixed_edits(day, self.written)):
                return None
        elif not (self.fault and day.record.issued):
            return None
        if self.valid:
            return Finding(
                "warning", edits_replaced(self.valid.verdict.total_cost, result.total_cost)
            )
        message = f"The changes on Assignments could not be used. {self.fault}"
        return Finding("warning", f"{message} Those edits were replaced by a new plan.")


def unfixed_edits(day: Day[Book], written: Plan) -> set[tuple[str, str]]:
    """Where it is known to differ from the solver's plan."""
    if not (issued := day.record.issued):
        return set()
    if issued.solver and issued.solver.plan == plan_code(written):
        return set()
    original = issued.solver.shipments if issued.solver else None
    return unfixed_changes(day.problem, original or {}, written.shipments)


def unfixed_changes(problem: Problem, old: Shipments, new: Shipments) -> set[tuple[str, str]]:
    def is_fixed(district: str, lab: str) -> bool:
        there = problem.lab_by_id.get(lab)
        travels = not there or there.district_id != district
        return (district, lab) in problem.fixed or (
            travels and district in fixed_loads(problem).trips
        )

    return {p for p in old.keys() | new.keys() if old.get(p) != new.get(p) and not is_fixed(*p)}
