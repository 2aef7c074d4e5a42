"""From files to books and problems."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from swabs_xl.disk.files import File, read_file, wants_macros
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.wording import use_currency
from swabs_xl.jobs.day import Day
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.editing.parameters import write_parameters
from swabs_xl.workbook.reading.csv_files import read_csv_pair, table_in
from swabs_xl.workbook.reading.inputs.parameters import (
    Values,
    currency_stated,
    read_overrides,
    require_own_currency,
)
from swabs_xl.workbook.schema.numbers import CellError
from swabs_xl.workbook.template.builder import build_workbook

_KINDS = {parameter.key: parameter.kind for parameter in schema.PARAMETER_ROWS}


class Overrides:
    def __init__(self, texts: Iterable[str] = (), source: str = "") -> None:
        """Each text is PARAMETER=VALUE. Findings name the source."""
        self.values = read_overrides(texts, source)

    @staticmethod
    def description(key: str) -> str:
        return _KINDS[key].description

    @staticmethod
    def value_of(key: str, text: str) -> Any:
        try:
            return _KINDS[key].read(text)
        except CellError as error:
            raise ValueError(f"the value {error}") from error


def use_currency_of(book: Book | None, overrides: Values | None = None) -> None:
    """Each job does this first, since even an error's figures are written by the currency."""
    use_currency(currency_stated(book, overrides or {}))


def open_book(
    file: File, output: Path | None = None, overrides: Overrides | None = None
) -> FileBook:
    """`output` is where a copy will go; its ending decides whether macros are kept. The overrides
    are written into the book."""
    book = FileBook(file.content, file.name, macros=wants_macros(output) if output else None)
    if book.has_macros and not book.has_macro_code and not file.name.lower().endswith(".xlsm"):
        raise InputError(f"{file.name} has no macros, so its copy must end in .xlsx.")
    values = overrides.values if overrides else {}
    use_currency_of(book, values)
    if values:
        require_own_currency(values)
        write_parameters(book, values)
    return book


def read_lists(districts: Path, labs: Path, overrides: Overrides | None = None) -> Problem:
    files, findings = [], list[Finding]()
    for path in districts, labs:
        try:
            files.append(read_file(path))
        except InputError as error:
            findings += error.problems
    if findings:
        raise InputError(findings)
    return problem_in(files, overrides)


def problem_in(lists: Sequence[File], overrides: Overrides | None = None) -> Problem:
    """The lists are of districts and of labs."""
    values = overrides.values if overrides else {}
    use_currency_of(None, values)
    return read_csv_pair(lists[0], lists[1], values)


def in_new_book(problem: Problem, *, macros: bool = False) -> Day[FileBook]:
    return Day(FileBook(build_workbook(problem, macros=macros), "lists"), problem)


def is_list_of_labs(file: File) -> bool | None:
    """False for a list of districts, and None for any other CSV file."""
    table = table_in(file)
    return table == schema.LABS.name if table else None
