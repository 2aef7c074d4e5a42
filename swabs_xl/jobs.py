"""Read, solve, write: the work that every door shares."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from os import PathLike
from pathlib import Path

from swabs_xl.domain.checker import Verdict, check
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.result import Result
from swabs_xl.domain.sentences import headline
from swabs_xl.workbook import schema, sheets
from swabs_xl.workbook.csv_files import read_csv, read_csv_pair
from swabs_xl.workbook.file_book import FileBook
from swabs_xl.workbook.files import read_bytes
from swabs_xl.workbook.layout import result_pages
from swabs_xl.workbook.plan_reading import WrittenPlan, read_assignments, read_plan_csv
from swabs_xl.workbook.reading import read_book
from swabs_xl.workbook.summary import timestamp
from swabs_xl.workbook.template import build_workbook


@dataclass(frozen=True)
class Checked:
    """`verdict` is None if there was no plan to check."""

    verdict: Verdict | None
    findings: tuple[Finding, ...]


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


def write_result(book: FileBook, result: Result, warnings: Sequence[Finding]) -> None:
    now = datetime.now()
    book.replace_outputs(result_pages(result, warnings, now))
    set_status(book, f"Solved on {timestamp(now)}. {headline(result.verdict)}")


def set_status(book: FileBook, text: str) -> None:
    title = sheets.start_title(book.titles)
    ours = title and sheets.beside(book.grid(title), schema.FORMAT_LABEL)
    if title and ours and (place := sheets.beside(book.grid(title), schema.LAST_RUN_LABEL)):
        book.write_cell(title, *place, text)


def check_plan(problem: Problem, book: FileBook | None, plan_csv: Path | None) -> Checked:
    """Check the plan in the CSV file; without one, that on the workbook's Assignments sheet."""
    written = plan_in(book, problem) if book and not plan_csv else None
    if plan_csv:
        written = read_plan_csv(read_csv(plan_csv, schema.PLAN_CSV), problem)
    if written is None:
        return Checked(None, problem.warnings)
    verdict = check(problem, written.plan)
    return Checked(verdict, (*written.findings(verdict), *problem.warnings))


def plan_in(book: FileBook, problem: Problem) -> WrittenPlan | None:
    title = book.outputs.get(schema.ASSIGNMENTS.name)
    title = title or next(iter(sheets.titles_for(schema.ASSIGNMENTS, book.titles)), None)
    return read_assignments(book.grid(title), problem) if title else None
