"""The commands that turn an office's lists into inputs."""

from argparse import Namespace
from pathlib import Path

from swabs_xl import jobs
from swabs_xl.cli.commands import save
from swabs_xl.cli.ctrl_c import ctrl_c_noted
from swabs_xl.cli.progress import progress_bar
from swabs_xl.cli.reporting import Report
from swabs_xl.disk.files import read_file, require_writable
from swabs_xl.domain.findings import Finding, InputError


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
