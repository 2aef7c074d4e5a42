"""From files and books to a day: a problem, and the book that gets its results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from swabs_xl.disk.files import File, read_file, wants_macros
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.jobs.steps.overrides import Overrides
from swabs_xl.jobs.steps.returns import take_returns
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.file.package import looks_like_workbook
from swabs_xl.workbook.editing.parameters import write_parameters
from swabs_xl.workbook.editing.returns import untaken_lines
from swabs_xl.workbook.reading.csv_files import read_csv_pair, table_in
from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.reading.inputs.problem import read_book, without_doubts
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.reading.start import require_finished
from swabs_xl.workbook.record import Loaded, load_record
from swabs_xl.workbook.schema.past_days import PastDays
from swabs_xl.workbook.template.builder import build_workbook

AnyBook = TypeVar("AnyBook", bound=Book, covariant=True)


@dataclass(frozen=True)
class Day(Generic[AnyBook]):
    book: AnyBook
    problem: Problem
    past: PastDays = field(default_factory=PastDays)
    remembered: Loaded = field(default_factory=lambda: Loaded(Record()))
    taken: str = ""  # what was taken from Returns first, in words

    @classmethod
    def of(
        cls,
        book: Any,
        require: Callable[[Book, Loaded], None] | None = None,
        *,
        is_finished: bool = False,
    ) -> Self:
        """`require` may refuse the workbook before its inputs are read. A finished day is not
        planned again, so it takes no returns, and is not doubted."""
        past = read_past_days(book)
        remembered = load_record(book, past)
        if require:
            require(book, remembered)
        words, warnings = "", list[Finding]()
        if not is_finished and untaken_lines(book, remembered.record):
            taken = take_returns(book, remembered.record)
            words, warnings = f"From Returns: {taken.summary}", taken.warnings
            book.recalculate()
        try:
            problem = read_book(book, remembered.record)
            problem = problem if is_finished else without_doubts(problem)
        except InputError as error:
            raise InputError([*error.problems, *warnings]) from error
        return cls(book, problem, past, remembered, words).with_warnings(warnings)

    @property
    def record(self) -> Record:
        return self.remembered.record

    def with_warnings(self, warnings: Iterable[Finding]) -> Self:
        problem = replace(self.problem, warnings=(*self.problem.warnings, *warnings))
        return replace(self, problem=problem)


class FileDay(Day[FileBook]):
    @property
    def ending(self) -> str:
        return ending_of(self.book)

    def content(self) -> bytes:
        """Of the changed copy. Can be called once."""
        return self.book.to_bytes()


def results_for(purpose: str) -> Callable[[Book, Loaded], None]:
    """To ask before the inputs are read: after Next day, every Samples cell is empty."""

    def require(book: Book, remembered: Loaded) -> None:
        require_finished(book)
        if not (remembered.record.issued or (remembered.has_lost_plan and assignments_in(book))):
            raise InputError(
                f"This workbook has no results, so there is nothing to {purpose}. "
                "Enter the day's Samples, and solve it first."
            )

    return require


def read_lists(districts: Path, labs: Path, overrides: Overrides) -> Problem:
    files, findings = [], list[Finding]()
    for path in districts, labs:
        try:
            files.append(read_file(path))
        except InputError as error:
            findings += error.problems
    if findings:
        raise InputError(findings)
    return read_csv_pair(files[0], files[1], overrides.values)


def open_day(path: Path, output: Path | None, overrides: Overrides) -> FileDay:
    """The overrides are written into the book, and read from there."""
    book = open_book(read_file(path), output)
    if overrides.values:
        write_parameters(book, overrides.values)
    day = FileDay.of(book)
    with_values(day.problem, overrides.values)  # refuses a price in another currency
    return day


def open_lists(districts: Path, labs: Path, output: Path, overrides: Overrides) -> FileDay:
    return _in_new_book(read_lists(districts, labs, overrides), wants_macros(output))


def day_of_files(files: Sequence[File]) -> FileDay:
    """Of a workbook, or of the lists of districts and of labs."""
    if files[1:]:
        return _in_new_book(read_csv_pair(files[0], files[1]), False)
    return FileDay.of(open_book(files[0]))


def _in_new_book(problem: Problem, macros: bool) -> FileDay:
    return FileDay(FileBook(build_workbook(problem, macros=macros), "lists"), problem)


def open_book(file: File, output: Path | None = None) -> FileBook:
    """`output` is where a copy will go; its ending decides whether macros are kept."""
    book = FileBook(file.content, file.name, macros=wants_macros(output) if output else None)
    if book.has_macros and not book.has_macro_code and not file.name.lower().endswith(".xlsm"):
        raise InputError(f"{file.name} has no macros, so its copy must end in .xlsx.")
    return book


def ending_of(book: FileBook) -> str:
    return "xlsm" if book.has_macros else "xlsx"


def is_workbook(content: bytes) -> bool:
    """Of any format, even one that cannot be read."""
    return looks_like_workbook(content)


def is_list_of_labs(file: File) -> bool | None:
    """False for a list of districts, and None for any other CSV file."""
    table = table_in(file)
    return table == schema.LABS.name if table else None
