"""What each command does with its arguments."""

import re
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from swabs_xl import jobs
from swabs_xl.cli.ctrl_c import ctrl_c_noted
from swabs_xl.cli.progress import progress_bar, search_progress
from swabs_xl.cli.reporting import Report
from swabs_xl.disk.files import (
    MOST_FILE_BYTES,
    File,
    read_file,
    require_new,
    require_not_a_workbook,
    require_writable,
    wants_macros,
)
from swabs_xl.disk.saving import is_own_output, save_output, write_new
from swabs_xl.disk.web_mark import pass_mark_on
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.wording import counted, listed

_STANDARD_INPUT = Path("-")
_MESSAGE_FILE = re.compile(r"(?:district|lab)-.*\.(?:txt|eml)")


def new(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    macros, overrides, problem = wants_macros(output), _overrides(arguments), None
    require_writable(output)
    require_new(output)
    has_csv = arguments.districts or arguments.labs
    if sum(map(bool, (arguments.blank, arguments.source, has_csv))) > 1:
        raise InputError("Give either --blank, or --from, or --districts and --labs.")
    if arguments.source and arguments.office:
        raise InputError("--from keeps that workbook's rules. Leave out --office, and use --set.")
    if arguments.source:
        content, warnings = jobs.upgrade(arguments.source, macros=macros, overrides=overrides)
        report.findings(warnings)
        write_new(output, content, arguments.source)
        report.say(
            f"Wrote {output}\nYour own formatting, notes, pictures and macros are not in it."
        )
        return 0
    if has_csv:
        problem = _read_csv_pair(arguments)
        report.findings(problem.warnings)
    content = jobs.new_workbook(
        problem, blank=arguments.blank, macros=macros, office=arguments.office, overrides=overrides
    )
    write_new(output, content, arguments.districts)
    report.say(f"Wrote {output}")
    return 0


def solve(arguments: Namespace, report: Report) -> int:
    output, day = _prepare_copy(arguments, "solved")
    inputs, model = (arguments.workbook, arguments.districts, arguments.labs), arguments.model
    if model and model.suffix.lower() not in (".lp", ".mps"):
        raise InputError(f"The model's file must end in .lp or .mps, and {model.name} does not.")
    for path, other in (arguments.plan_csv, model), (model, None):
        if path:
            require_writable(path, output, other, *inputs)
            require_not_a_workbook(path)
    with _watching() as watcher:
        solved = jobs.solve(
            day,
            watcher,
            method=arguments.method,
            time_limit=arguments.time_limit,
            seed=arguments.seed,
        )
        source = arguments.workbook or arguments.districts
        saved = save(output, day.book.to_bytes(), solved.warnings, source)
        if arguments.plan_csv:
            save(arguments.plan_csv, solved.plan_csv(), solved.warnings, source)
        if model:
            save(model, solved.model_file(model.suffix.lower()), solved.warnings, source)
    if day.taken:
        report.say(day.taken)
    report.solved(solved, saved)
    return 0


def compare(arguments: Namespace, report: Report) -> int:
    output, day = _prepare_copy(arguments, "compared")
    with _watching() as watcher:
        comparison = jobs.compare(day, watcher, time_limit=arguments.time_limit)
        source = arguments.workbook or arguments.districts
        saved = save(output, day.book.to_bytes(), comparison.warnings, source)
    report.compared(comparison, saved)
    return 0


def next_day(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    require_writable(output, arguments.workbook)
    require_new(output)  # it may hold tomorrow's samples already
    book = jobs.open_book(read_file(arguments.workbook), output)
    tomorrow = jobs.next_day(book)
    write_new(output, book.to_bytes(), arguments.workbook)
    report.findings([*tomorrow.warnings, *pass_mark_on(arguments.workbook, output)])
    report.say(f"{tomorrow.carried}\nWrote {output}")
    return 0


def check(arguments: Namespace, report: Report) -> int:
    started = time.monotonic()
    output, saved = arguments.output, None
    if output and (arguments.plan or not arguments.workbook):
        raise InputError("-o needs a workbook, with the plan on its Assignments sheet.")
    day = _open_day(arguments, output, keeps_plan=True)
    if output:
        require_writable(output, arguments.workbook)
        checked = jobs.check_edits(day)
        saved = save(output, day.book.to_bytes(), checked.findings, arguments.workbook)
    else:
        checked = jobs.check(day, arguments.plan)
    report.checked(checked, saved, time.monotonic() - started)
    return 2 if checked.verdict and not checked.verdict.valid else 0


def _prepare_copy(arguments: Namespace, ending: str) -> tuple[Path, jobs.Day[jobs.FileBook]]:
    output = _output_for(arguments, ending)
    day = _open_day(arguments, output)
    require_writable(output, arguments.workbook, arguments.districts, arguments.labs)
    return output, day


def _output_for(arguments: Namespace, ending: str) -> Path:
    output: Path | None = arguments.output
    source: Path | None = arguments.workbook
    if output or source is None or not source.name:
        return output or Path(f"swabs-{ending}.xlsx")
    suffix = source.suffix if source.suffix.lower() in (".xlsx", ".xlsm") else ".xlsx"
    return source.with_name(f"{source.stem}-{ending}{suffix}")


def _open_day(
    arguments: Namespace, output: Path | None, *, keeps_plan: bool = False
) -> jobs.Day[jobs.FileBook]:
    if bool(arguments.workbook) == bool(arguments.districts or arguments.labs):
        raise InputError("Give either a workbook, or --districts CSV and --labs CSV.")
    if not arguments.workbook:
        macros = bool(output and wants_macros(output))
        return jobs.in_new_book(_read_csv_pair(arguments), macros=macros)
    book = jobs.open_book(read_file(arguments.workbook), output, _overrides(arguments))
    return jobs.load_day(book, keeps_plan=keeps_plan)


def _read_csv_pair(arguments: Namespace) -> Problem:
    if not (arguments.districts and arguments.labs):
        raise InputError("Give both --districts CSV and --labs CSV.")
    return jobs.read_lists(arguments.districts, arguments.labs, _overrides(arguments))


def _overrides(arguments: Namespace) -> jobs.Overrides:
    overrides = jobs.Overrides(arguments.set, "--set")
    for parameter, value in overrides.values.items():
        if getattr(arguments, parameter.key, None) not in (None, value):
            flag = f"--{parameter.key.replace('_', '-')}"
            raise InputError(f"{parameter.name} is given by --set and by {flag}. Leave one out.")
    return overrides


def save(path: Path, content: bytes, findings: list[Finding], source: Path) -> Path:
    """`source` is the file that it was made from."""
    saved, set_aside = save_output(path, content, source)
    findings += pass_mark_on(source, saved)
    if set_aside:
        message = (
            f"{path.name} was there already, and not as swabs-xl wrote it. That file is kept as "
            f"{set_aside.name}."
        )
        findings.append(Finding("warning", message))
    if saved != path:
        message = f"{path.name} is open in another program, so this was saved as {saved.name}."
        findings.append(Finding("warning", message))
    return saved


@contextmanager
def _watching() -> Iterator[jobs.Watcher]:
    """An impatient second Ctrl-C must not lose the plan that the first one kept."""
    with search_progress() as show, ExitStack() as writing:
        yield jobs.Watcher(show, lambda: writing.enter_context(ctrl_c_noted()))


def locate(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    lists = [path for path in (arguments.districts, arguments.labs) if path]
    if len(lists) != (0 if arguments.workbook else 2):
        raise InputError("Give either a workbook, or --districts CSV and --labs CSV.")
    require_writable(output, arguments.workbook, *lists)
    files = [read_file(path) for path in lists or [arguments.workbook]]
    located = jobs.locate(files, output, office=arguments.office)
    saved = save(output, located.content, located.findings, arguments.workbook or lists[0])
    report.findings(located.findings)
    report.say(f"{located.summary} Check the map on the sheet Places.\nWrote {saved}")
    return 0 if located.is_ready else 2


def roads(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    require_writable(output, arguments.workbook)
    book = jobs.open_book(read_file(arguments.workbook), output)
    with progress_bar("legs") as show:
        fetched = jobs.fetch_roads(book, arguments.server, show)
    with ctrl_c_noted():
        saved = save(output, book.to_bytes(), fetched.warnings, arguments.workbook)
    if fetched.stopped:
        advice = f"What was fetched is kept. To go on, run roads on {saved.name}."
        fetched.warnings.append(Finding("error", f"{fetched.stopped} {advice}"))
    report.findings(fetched.warnings)
    report.say(f"{fetched.summary}\nWrote {saved}")
    return 1 if fetched.stopped else 0


def take(arguments: Namespace, report: Report) -> int:
    output: Path = arguments.output
    require_writable(output, arguments.workbook, *arguments.files)
    files = [
        File("standard input", sys.stdin.buffer.read(MOST_FILE_BYTES))
        if path == _STANDARD_INPUT
        else read_file(path)
        for path in arguments.files
    ]
    book = jobs.open_book(read_file(arguments.workbook), output)
    taken = jobs.take(book, files)
    report.taken(taken, save(output, book.to_bytes(), taken.warnings, arguments.workbook))
    return 0


def messages(arguments: Namespace, report: Report) -> int:
    folder: Path = arguments.output
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder.")
    files, warnings = jobs.messages(read_file(arguments.workbook)), list[Finding]()
    folder.mkdir(parents=True, exist_ok=True)
    earlier = {path for path in folder.iterdir() if _MESSAGE_FILE.fullmatch(path.name)}
    written = {save(folder / name, text, warnings, arguments.workbook) for name, text in files}
    others = []
    for path in sorted(earlier - written):
        if is_own_output(path):
            path.unlink()
        else:
            others.append(path.name)
    if others:
        message = (
            f"{folder} also holds files that are not of this plan, and not as swabs-xl wrote "
            f"them: {listed(others)}. Do not send them."
        )
        warnings.append(Finding("warning", message))
    report.findings(warnings)
    report.say(f"Wrote {counted(len(written), 'file')} in {folder}")
    return 0
