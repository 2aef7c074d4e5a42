"""From files and books to a day: a problem, and the book that gets its results."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Generic, TypeVar

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.jobs.files import read_bytes
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.parameters import write_parameters
from swabs_xl.workbook.reading.csv_files import CsvFile, read_csv_pair
from swabs_xl.workbook.reading.parameters import Values
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.template.builder import build_workbook

AnyBook = TypeVar("AnyBook", bound=Book, covariant=True)
SameBook = TypeVar("SameBook", bound=Book)


@dataclass(frozen=True)
class Day(Generic[AnyBook]):
    book: AnyBook
    problem: Problem

    def with_warnings(self, warnings: Iterable[Finding]) -> "Day[AnyBook]":
        problem = replace(self.problem, warnings=(*self.problem.warnings, *warnings))
        return replace(self, problem=problem)


def read(path: str | PathLike[str]) -> Problem:
    """Read a workbook, or a folder that holds districts.csv and labs.csv."""
    path = Path(path)
    if path.is_dir():
        return read_csv_files(path / "districts.csv", path / "labs.csv")
    return read_book(open_book(path))


def read_day(book: SameBook) -> Day[SameBook]:
    return Day(book, read_book(book))


def open_day(path: Path, output: Path | None, overrides: Values) -> Day[FileBook]:
    """The overrides are written into the book, and read from there."""
    book = open_book(path, output)
    warnings = write_parameters(book, overrides) if overrides else []
    return read_day(book).with_warnings(warnings)


def open_book(path: Path, output: Path | None = None) -> FileBook:
    """`output` is where a copy will go; its ending decides whether macros are kept."""
    macros = output is not None and wants_macros(output)
    book = FileBook(read_bytes(path), path.name, macros=macros)
    if macros and not book.has_macro_code and path.suffix.lower() != ".xlsm":
        raise InputError(f"{path.name} has no macros, so its copy must end in .xlsx.")
    return book


def read_csv_files(districts: Path, labs: Path, overrides: Values | None = None) -> Problem:
    files, findings = [], list[Finding]()
    for path in districts, labs:
        try:
            files.append(CsvFile(path.name, read_bytes(path)))
        except InputError as error:
            findings += error.problems
    if findings:
        raise InputError(findings)
    return read_csv_pair(files[0], files[1], overrides)


def day_in_new_book(problem: Problem, output: Path) -> Day[FileBook]:
    return Day(FileBook(build_workbook(problem, macros=wants_macros(output)), output.name), problem)


def wants_macros(output: Path) -> bool:
    if output.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{output.name} is not a workbook's name. End it in .xlsx or .xlsm.")
    return output.suffix.lower() == ".xlsm"
