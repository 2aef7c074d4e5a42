"""Hidden sheets that remember the last solve and the last comparison."""

import json
from dataclasses import asdict, dataclass, field, replace

from swabs_xl.domain.problem import METHODS, Problem
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.results.freshness import Watch, is_current

RECORD, COMPARISON_RECORD = "Run record", "Comparison record"


@dataclass(frozen=True)
class RunRecord:
    """The solver's figures are None where it has not run on these inputs."""

    inputs: str
    solver_cost: float | None = None
    tight_bound: float | None = None
    lower_bound: float | None = None
    solver_plan: str | None = None  # its code, by which edits are told from it
    method: str = METHODS[0]
    status: str = "finished"
    seconds: float = 0
    # Of a comparison: each scenario's cost, if it has the inputs as entered
    costs: list[float | None] = field(default_factory=list)
    date: str | None = None  # that the plan was for, as in 2026-12-24
    left: int | None = None  # samples that it left waiting, at headquarters and at labs


def record_title(book: Book, name: str = RECORD) -> str | None:
    return book.outputs.get(name) or (name if name in book.titles else None)


def last_record(book: Book, name: str = RECORD) -> RunRecord | None:
    title = record_title(book, name)
    try:
        record = RunRecord(**json.loads(str(book.grid(title).at(1, 1)) if title else ""))
        figures = (
            record.solver_cost,
            record.tight_bound,
            record.lower_bound,
            record.seconds,
            record.left,
            *record.costs,
        )
    except (ValueError, TypeError, RecursionError):
        return None
    sound = all(f is None or (isinstance(f, int | float) and 0 <= f < 1e30) for f in figures)
    return record if sound and record.method in METHODS else None


def current_record(book: Book, problem: Problem, name: str = RECORD) -> RunRecord | None:
    """The last one, if that is of these inputs."""
    title = record_title(book, name)
    return last_record(book, name) if title and is_current(book, title, problem) else None


def all_known(book: Book | None, problem: Problem) -> RunRecord:
    """The last solve's figures where they still hold, with the best bounds of either record."""
    if book is None:
        return RunRecord(problem.fingerprint)
    last, solved, compared = (
        last_record(book),
        *(current_record(book, problem, n) for n in (RECORD, COMPARISON_RECORD)),
    )
    record = solved or RunRecord(
        problem.fingerprint, solver_plan=last.solver_plan if last else None
    )
    if compared:
        tight = max(record.tight_bound or 0, compared.tight_bound or 0) or None
        lower = max(record.lower_bound or 0, compared.lower_bound or 0)
        return replace(record, tight_bound=tight, lower_bound=lower)
    return record


def record_page(record: RunRecord, watch: Watch | None = None, name: str = RECORD) -> Page:
    page = Page(name, [12], hidden=True)
    if watch:
        watch.add_copies(page)
    else:
        page.add()
    page.rows[0][0] = json.dumps(asdict(record))
    return page
