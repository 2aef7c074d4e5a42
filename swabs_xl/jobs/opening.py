"""Files to books and problems."""

from os import PathLike
from pathlib import Path

from swabs_xl.domain.findings import InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.files import read_bytes
from swabs_xl.workbook.reading.csv_files import read_csv_pair
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.template.builder import build_workbook


def read(path: str | PathLike[str]) -> Problem:
    """Read a workbook, or a folder that holds districts.csv and labs.csv."""
    path = Path(path)
    if path.is_dir():
        return read_csv_pair(path / "districts.csv", path / "labs.csv")
    return read_book(open_book(path))


def open_book(path: Path, output: Path | None = None) -> FileBook:
    """`output` is where a copy will go; its ending decides whether macros are kept."""
    macros = output is not None and wants_macros(output)
    book = FileBook(read_bytes(path), path.name, keep_macros=macros)
    if macros and not book.has_macros and path.suffix.lower() != ".xlsm":
        raise InputError(f"{path.name} has no macros, so its copy must end in .xlsx.")
    return book


def book_for(problem: Problem, output: Path) -> FileBook:
    return FileBook(build_workbook(problem, macros=wants_macros(output)), output.name)


def wants_macros(output: Path) -> bool:
    if output.suffix.lower() not in (".xlsx", ".xlsm"):
        raise InputError(f"{output.name} is not a workbook's name. End it in .xlsx or .xlsm.")
    return output.suffix.lower() == ".xlsm"
