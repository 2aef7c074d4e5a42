"""What each command does with its arguments."""

import signal
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from swabs_xl import jobs
from swabs_xl.cli.progress import ProgressDisplay
from swabs_xl.cli.reporting import Report
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.solver import solving
from swabs_xl.solver.loose_bound import loose_bound
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.files import require_not_a_workbook, require_writable, write_atomically
from swabs_xl.workbook.reading.csv_files import plan_csv, read_csv_pair
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.template import builder as template


def new(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    macros = jobs.wants_macros(output)
    require_writable(output)
    _require_new(output)
    if arguments.districts or arguments.labs:
        if arguments.blank:
            raise InputError("Give either --blank, or --districts and --labs.")
        problem = _read_csv_pair(arguments)
        report.findings(problem.warnings)
        content = template.build_workbook(problem, macros=macros)
    elif arguments.blank:
        content = template.build_workbook(Problem((), ()), macros=macros)
    else:
        content = template.build_example(macros=macros)
    report.say(f"Wrote {write_atomically(output, content)}")
    return 0


def solve(arguments: Namespace, report: Report) -> int:
    output, problem, book = _prepare_copy(arguments, "solved")
    if arguments.plan_csv:
        inputs = (arguments.workbook, arguments.districts, arguments.labs)
        require_writable(arguments.plan_csv, output, *inputs)
        require_not_a_workbook(arguments.plan_csv)
    findings = [*problem.warnings, *book.losses]
    with ProgressDisplay() as display:
        result = solving.solve(
            problem,
            method=arguments.method,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
            start=jobs.starting_plan(book, problem, findings),
            on_progress=display.show,
        )
    with _deaf_to_ctrl_c():
        jobs.write_result(book, result, findings)
        saved = save(output, book.to_bytes(), findings)
        if arguments.plan_csv:
            save(arguments.plan_csv, plan_csv(result.plan), findings)
    report.solved(result, saved, findings)
    return 0


def compare(arguments: Namespace, report: Report) -> int:
    output, problem, book = _prepare_copy(arguments, "compared")
    with ProgressDisplay() as display:
        comparison = jobs.compare(book, problem, arguments.time_limit, display.show)
    comparison.warnings.extend(book.losses)
    with _deaf_to_ctrl_c():
        jobs.write_comparison(book, problem, comparison)
        saved = save(output, book.to_bytes(), comparison.warnings)
    report.compared(comparison, saved)
    return 0


def next_day(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    require_writable(output, arguments.workbook)
    _require_new(output)  # it may hold tomorrow's samples already
    book = jobs.open_book(arguments.workbook, output)
    carried, warnings = jobs.next_day(book)
    saved = save(output, book.to_bytes(), warnings)
    report.findings(warnings)
    report.say(f"{carried}\nWrote {saved}")
    return 0


def check(arguments: Namespace, report: Report) -> int:
    started = time.monotonic()
    problem, book = _read_input(arguments)
    checked = jobs.check_plan(problem, book, arguments.plan)
    report.checked(problem, checked, loose_bound(problem), time.monotonic() - started)
    return 2 if checked.verdict and not checked.verdict.valid else 0


def _require_new(output: Path) -> None:
    if output.exists():
        raise InputError(f"{output} exists already. Choose another name, or delete it first.")


def _prepare_copy(arguments: Namespace, ending: str) -> tuple[Path, Problem, FileBook]:
    output = _output_for(arguments, ending)
    problem, book = _read_input(arguments, output)
    require_writable(output, arguments.workbook, arguments.districts, arguments.labs)
    return output, problem, book or jobs.book_for(problem, output)


def _output_for(arguments: Namespace, ending: str) -> Path:
    output: Path | None = arguments.output
    source: Path | None = arguments.workbook
    if output or source is None or not source.name:
        return output or Path(f"swabs-{ending}.xlsx")
    suffix = source.suffix if source.suffix.lower() in (".xlsx", ".xlsm") else ".xlsx"
    return source.with_name(f"{source.stem}-{ending}{suffix}")


def _read_input(
    arguments: Namespace, output: Path | None = None
) -> tuple[Problem, FileBook | None]:
    if bool(arguments.workbook) == bool(arguments.districts or arguments.labs):
        raise InputError("Give either a workbook, or --districts CSV and --labs CSV.")
    if not arguments.workbook:
        return _read_csv_pair(arguments), None
    book = jobs.open_book(arguments.workbook, output)
    return read_book(book), book


def _read_csv_pair(arguments: Namespace) -> Problem:
    if not (arguments.districts and arguments.labs):
        raise InputError("Give both --districts CSV and --labs CSV.")
    return read_csv_pair(arguments.districts, arguments.labs)


def save(path: Path, content: bytes, findings: list[Finding]) -> Path:
    saved = write_atomically(path, content)
    if saved != path:
        message = f"{path.name} is open in another program, so this was saved as {saved.name}."
        findings.append(Finding("warning", message))
    return saved


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """An impatient second Ctrl-C must not lose the plan that the first one kept."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
