"""The commands that bring the morning's figures in, and write its messages out."""

import re
import sys
from argparse import Namespace
from pathlib import Path

from swabs_xl import jobs
from swabs_xl.cli.commands import save
from swabs_xl.cli.reporting import Report
from swabs_xl.disk.files import MOST_FILE_BYTES, File, read_file, require_writable
from swabs_xl.disk.saving import is_own_output
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.words.wording import counted, listed

_STANDARD_INPUT = Path("-")
_MESSAGE_FILE = re.compile(r"(?:district|lab)-.*\.(?:txt|eml)")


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
