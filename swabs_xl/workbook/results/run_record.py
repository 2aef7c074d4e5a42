"""A hidden sheet that remembers a run: its figures, and the inputs that it was made from."""

import json
from dataclasses import asdict, dataclass

from swabs_xl.domain.problem import Problem
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.results.freshness import add_input_copies, is_current

RECORD = "Run record"


@dataclass(frozen=True)
class RunRecord:
    """The solver's figures are None where it has not run on these inputs."""

    inputs: str
    solver_cost: float | None = None
    tight_bound: float | None = None
    lower_bound: float | None = None


def record_title(book: Book) -> str | None:
    return book.outputs.get(RECORD) or (RECORD if RECORD in book.titles else None)


def current_record(book: Book, problem: Problem) -> RunRecord | None:
    """The record of the last run, if that was on these inputs."""
    title = record_title(book)
    if not (title and is_current(book, title, problem)):
        return None
    try:
        record = RunRecord(**json.loads(str(book.grid(title).at(1, 1))))
    except (ValueError, TypeError, RecursionError):
        return None
    figures = record.solver_cost, record.tight_bound, record.lower_bound
    sound = all(f is None or (isinstance(f, int | float) and 0 <= f < 1e30) for f in figures)
    return record if sound else None


def record_page(book: Book, record: RunRecord) -> Page:
    page = Page(RECORD, [12], hidden=True)
    add_input_copies(page, book)
    page.rows[0][0] = json.dumps(asdict(record))
    return page
