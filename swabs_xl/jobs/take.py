"""Take the morning's figures from the sheet Returns, and from files."""

from collections.abc import Sequence
from datetime import datetime

from swabs_xl.disk.files import File
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.reports.sentences import timestamp
from swabs_xl.domain.text.names import quoted
from swabs_xl.jobs.returns import Taken, take_returns
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.file.package import looks_like_workbook
from swabs_xl.workbook.editing.returns import pasted, returns_sheet
from swabs_xl.workbook.editing.status import set_last_run, stamp_format
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.sources import lines_of_book, lines_of_text
from swabs_xl.workbook.reading.returns.targets import read_targets
from swabs_xl.workbook.record.loading import load_record
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page


def take(book: Book, files: Sequence[File] = ()) -> Taken:
    sources, record = list(map(_lines_of, files)), load_record(book, read_past_days(book)).record
    return _with_status(book, take_returns(book, record, sources))


def take_by_letter(book: Book, files: Sequence[File], margins: Sequence[str]) -> Taken | None:
    """Only if there is something to take or to name. `margins` are lines that are not read, such
    as a signature, but in which a figure or a closure is not passed over without a word."""
    try:
        record = load_record(book, read_past_days(book)).record
        targets = read_targets(book, record)
    except InputError:
        return None  # solving it names the same faults
    sources = list(map(_lines_of, files))
    lines = [line for source in sources for line in source]
    advice = (
        "is not read, since it is in the subject or the signature. Put it in the letter's text."
    )
    unread = [
        Finding("warning", f"{quoted(line, 150)} {advice}")
        for line in margins
        for one in read_lines([line], targets.index, targets.date)
        if one.statements or one.is_weighty
    ]
    parsed = read_lines(lines, targets.index, targets.date)
    if any(one.statements for one in parsed) or files[1:] or pasted(book, record).untaken:
        taken = _with_status(book, take_returns(book, record, sources))
        taken.left_out.extend(unread)
        return taken
    refused = [
        Finding("warning", f"{quoted(line, 150)} is not taken. {refusal}")
        for line, one in zip(lines, parsed, strict=True)
        for refusal in one.refusals
    ]
    summary = "No figure was taken from your email."
    return Taken([], [], [], summary, [*refused, *unread]) if refused or unread else None


def is_day(file: File) -> bool:
    """Is it a workbook to solve, and not a return? One that cannot be read gets its own answer."""
    try:
        titles = FileBook(file.content, file.name).titles
    except InputError:
        return True
    return all(sheets.named_as(table, titles) for table in (schema.DISTRICTS, schema.LABS))


def _with_status(book: Book, taken: Taken) -> Taken:
    warnings, now = taken.warnings, timestamp(datetime.now())
    warnings += book.losses
    pages = [problems_page(warnings, now)] if warnings else []
    book.replace_outputs(pages, keep=book.outputs.keys() - {PROBLEMS})
    book.show(book.outputs[PROBLEMS] if warnings else returns_sheet(book))
    stamp_format(book)
    advice = " See Problems." if warnings else ""
    set_last_run(book, f"Figures taken on {now}. {taken.summary}{advice}")
    return taken


def _lines_of(file: File) -> list[str]:
    if looks_like_workbook(file.content):
        return lines_of_book(file.name, FileBook(file.content, file.name))
    return lines_of_text(file)
