"""Write a plan's sheets and its record, or what stands in its way, and say so on Start."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial

from swabs_xl import solver
from swabs_xl.domain.days.record import Compared, FinishedDay, Record, SolverRun, following
from swabs_xl.domain.days.revisions import Revision, revision_name
from swabs_xl.domain.days.which_day import most_samples_changed
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import without_fixed
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.reports.sentences import (
    against_solver,
    headline,
    timestamp,
    unusable,
)
from swabs_xl.domain.result import Result
from swabs_xl.domain.text.wording import counted
from swabs_xl.domain.verdict import Verdict
from swabs_xl.jobs.briefing import brief
from swabs_xl.jobs.day import Day
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.editing.columns import column_for
from swabs_xl.workbook.editing.notes import keep_notes
from swabs_xl.workbook.editing.parameters import relabel_prices
from swabs_xl.workbook.editing.status import set_last_run, set_status, stamp_format
from swabs_xl.workbook.reading.csv_files import as_csv
from swabs_xl.workbook.reading.marks import read_marks
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.reading.watched import watched_inputs, watched_plan
from swabs_xl.workbook.record.storing import record_page
from swabs_xl.workbook.results.context import ReportContext
from swabs_xl.workbook.results.freshness import COPIES, Watch
from swabs_xl.workbook.results.layout import result_pages
from swabs_xl.workbook.results.sheets.assignments import assignments_page
from swabs_xl.workbook.results.sheets.comparison import COMPARISON
from swabs_xl.workbook.results.sheets.past_days import past_days_page
from swabs_xl.workbook.results.sheets.problems import problems_page
from swabs_xl.workbook.schema.past_days import PAST_DAYS

_SAME_DAY = (
    "Most Samples have changed, and this is taken as the same day: it replaces the earlier plan, "
    "and no backlog was carried forward. If it is a new day, go back to the workbook as it was "
    "before, and use Next day first, or set Same day to No on Parameters."
)


@dataclass(frozen=True)
class Planned:
    """A valid plan, whether the solver's or the user's."""

    day: Day[Book]  # with the record as it is now
    result: Result
    briefing: Briefing
    warnings: list[Finding]

    @classmethod
    def of(
        cls, day: Day[Book], result: Result, warnings: Sequence[Finding], run: SolverRun | None
    ) -> "Planned":
        """`run` is the solver's last. It writes nothing."""
        briefing, record = brief(result, day.record, day.past), day.record
        warnings = [*warnings, *briefing.warnings()]
        if record.issued and most_samples_changed(record.issued.problem, result.problem):
            warnings.insert(0, Finding("warning", _SAME_DAY))
        new = record.with_issued(result.problem, result.plan, run)
        assert new.issued is not None
        issued = following(record.issued, new.issued, result.verdict, datetime.now())
        day = replace(day, problem=result.problem, record=replace(new, issued=issued))
        return cls(day, result, briefing, warnings)

    @property
    def revisions(self) -> tuple[Revision, ...]:
        return self.day.record.issued.revisions if self.day.record.issued else ()

    def plan_csv(self) -> bytes:
        return as_csv(self.result.plan)

    def model_file(self, ending: str) -> bytes:
        return solver.model_file(self.result, ending)


def write_solved(planned: Planned) -> None:
    """Adds the warnings about fixed rows and notes, which name them as they will stand."""
    day, result, warnings = planned.day, planned.result, planned.warnings
    editable = assignments_page(result, planned.briefing.waits)
    grid = editable.grid(day.book.title_for(schema.ASSIGNMENTS.name))
    warnings[:0] = read_marks(grid, result.problem, ()).warnings(result.problem, result.verdict)
    warnings += keep_notes(day.book, result.problem, day.record.places, editable)
    made = write_sheets(planned, editable)
    _announce(planned, f"Solved on {made}. {headline(result.verdict)}")


def write_edited(planned: Planned, solver_cost: float | None) -> None:
    """Assignments stays as the user has it."""
    book, result = planned.day.book, planned.result
    comparison, grid = against_solver(result.total_cost, solver_cost), assignments_in(book)
    if grid:  # an older sheet lacks the column
        column_for(book, grid.name, schema.ASSIGNMENTS, "fixed")
    editable = None if grid else assignments_page(result, planned.briefing.waits)
    made = write_sheets(planned, editable, f"This is your plan. {comparison}")
    outcome = f"the plan keeps every rule. {headline(result.verdict)} {comparison}"
    _announce(planned, f"Checked on {made}: {outcome}")


def _announce(planned: Planned, text: str) -> None:
    if planned.revisions:
        text += f" It is {revision_name(planned.revisions[-1])}: see Dispatch."
    set_last_run(planned.day.book, f"{text} {planned.day.taken}".strip())


def write_unusable(
    book: Book, verdict: Verdict, findings: Sequence[Finding], solver_cost: float | None
) -> None:
    lead = Finding("error", unusable(verdict, solver_cost))
    page = problems_page([lead, *findings], timestamp(datetime.now()))
    book.replace_outputs([page], keep=book.outputs)
    advice = "See Problems. The other result sheets still show the earlier plan."
    set_last_run(book, f"Not done. {lead.message} {advice}")


def write_problems(book: Book, findings: Sequence[Finding]) -> None:
    """The last results stay as they are."""
    now = timestamp(datetime.now())
    book.replace_outputs([problems_page(findings, now)], keep=book.outputs)
    count = counted(sum(finding.severity == "error" for finding in findings), "problem")
    set_last_run(book, f"Not done: {count} to fix, found on {now}. See Problems.")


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
    filed = [past_days_page(past, finished)] if finished or past.corrections else []
    say_mixed = partial(set_status, book, schema.RESULTS_LABEL, while_mixed)
    pages = [*pages, *([] if past.title else filed), record_page(record)]
    book.replace_outputs(
        pages, [*keep, PAST_DAYS, schema.RETURNS.name], say_mixed if while_mixed else None
    )
    if filed and past.title:
        book.amend(past.title, filed[0])
    stamp_format(book)
    relabel_prices(book)


def write_sheets(planned: Planned, editable: Page | None = None, notice: str | None = None) -> str:
    """`editable` is Assignments; without it, the sheet that is there stays. Gives the time."""
    day, name, made = planned.day, schema.ASSIGNMENTS.name, timestamp(datetime.now())
    book, issued = day.book, day.record.issued
    assert issued is not None
    plan = editable.grid(book.title_for(name)) if editable else assignments_in(book)
    watch = Watch(book.title_for(COPIES), watched_inputs(book), watched_plan(plan) if plan else {})
    context = ReportContext(made, planned.warnings, watch, planned.briefing, issued, notice)
    record, current = day.record, Compared(without_fixed(day.problem).fingerprint)
    if record.comparison != current or COMPARISON not in book.outputs:
        record = replace(record, comparison=None)  # it lasts only while the inputs do
    pages = [*result_pages(planned.result, context, editable), watch.page()]
    keep = [name, COMPARISON] if record.comparison else [name]
    while_mixed = schema.MIXED if editable else schema.HALF_CHECKED
    write_with_record(day, pages, record, keep=keep, while_mixed=while_mixed)
    status = f"Made on {made}, from the inputs as they stand."
    set_status(book, schema.RESULTS_LABEL, watch.warning(status))
    return made
