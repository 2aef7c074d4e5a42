"""The one loaded day, which every job starts from."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Generic, Self, TypeVar

from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Progress
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.marks import Marks
from swabs_xl.workbook.schema.past_days import PastDays

AnyBook = TypeVar("AnyBook", bound=Book)
_Book = TypeVar("_Book", bound=Book, covariant=True)


@dataclass(frozen=True)
class Day(Generic[_Book]):
    """The record is under the problem's IDs, and a plan in it is of this same day."""

    book: _Book
    problem: Problem
    record: Record = field(default_factory=Record)
    past: PastDays = field(default_factory=PastDays)
    marks: Marks = field(default_factory=Marks)
    taken: str = ""  # what was first taken from Returns, in words

    @property
    def warnings(self) -> list[Finding]:
        return [*self.problem.warnings, *self.book.losses]

    def with_warnings(self, warnings: Iterable[Finding]) -> Self:
        """They go before those that are there."""
        if not (new := tuple(warnings)):
            return self
        return replace(self, problem=replace(self.problem, warnings=new + self.problem.warnings))


@dataclass(frozen=True)
class Watcher:
    """How a door follows a long job."""

    on_progress: Callable[[Progress], None] | None = None
    before_writing: Callable[[], object] = lambda: None
