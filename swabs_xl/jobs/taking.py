"""Take the morning's figures from the sheet Returns, and from files."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from swabs_xl.disk.files import File
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.words.names import quoted
from swabs_xl.domain.words.sentences import timestamp
from swabs_xl.jobs.steps.opening import is_workbook, open_book
from swabs_xl.jobs.steps.returns import Taken, take_returns
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.returns import untaken_lines
from swabs_xl.workbook.editing.status import set_last_run, stamp_format
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.inputs.parameters import use_currency_in
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.returns.lines import read_lines
from swabs_xl.workbook.reading.returns.sources import lines_of_book, lines_of_text
from swabs_xl.workbook.reading.returns.targets import read_targets
from swabs_xl.workbook.record import load_record
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page


def take(workbook: File, files: Sequence[File], output: Path | None = None) -> tuple[Taken, File]:
    """Also gives the changed copy. `output` is where that will go."""
    sources = [_lines_of(file) for file in files]
    book = open_book(workbook, output)
    return take_in(book, sources), File(workbook.name, book.to_bytes())


def take_by_letter(
    workbook: File, files: Sequence[File], margins: Sequence[str]
) -> tuple[Taken, File] | None:
    """Only if there is something to take or to name. `margins` are lines that are not read, such
    as a signature, but in which a figure or a closure is not passed over without a word."""
    try:
        targets = read_targets(book := open_book(workbook), record := _record_of(book))
    except InputError:
        return None  # solving it names the same faults
    sources = [_lines_of(file) for file in files]
    lines = [line for source in sources for line in source]
    unread = [
        Finding(
            "warning",
            f"{quoted(line, 150)} is not read, since it is in the subject or the signature. Put it "
            "in the letter's text.",
        )
        for line in margins
        for said in read_lines([line], targets.index, targets.date)
        if said.statements or said.is_weighty
    ]
    said = read_lines(lines, targets.index, targets.date)
    if any(one.statements for one in said) or len(files) > 1 or untaken_lines(book, record):
        taken = take_in(book, sources)
        taken.warnings.extend(unread)
        return taken, File(workbook.name, book.to_bytes())
    warnings = [
        Finding("warning", f"{quoted(line, 150)} is not taken. {' '.join(one.refusals)}")
        for line, one in zip(lines, said, strict=True)
        if one.refusals
    ]
    taken = Taken([], [], [*warnings, *unread], "No figure was taken from your email.")
    return (taken, workbook) if taken.warnings else None


def is_day(file: File) -> bool:
    """Is it a workbook to solve, and not a return? One that cannot be read gets its own answer."""
    try:
        titles = open_book(file).titles
    except InputError:
        return True
    return all(sheets.named_as(table, titles) for table in (schema.DISTRICTS, schema.LABS))


def take_in(book: Book, sources: Sequence[Sequence[str]] = ()) -> Taken:
    use_currency_in(book)
    taken, now = take_returns(book, _record_of(book), sources), timestamp(datetime.now())
    warnings = taken.warnings
    warnings += book.losses
    pages = [problems_page(warnings, now)] if warnings else []
    book.replace_outputs(pages, keep=book.outputs.keys() - {PROBLEMS})
    book.show(book.outputs[PROBLEMS if warnings else schema.RETURNS.name])
    stamp_format(book)
    set_last_run(
        book, f"Figures taken on {now}. {taken.summary}" + " See Problems." * bool(warnings)
    )
    return taken


def _lines_of(file: File) -> list[str]:
    if is_workbook(file.content):
        return lines_of_book(file.name, open_book(file))
    return lines_of_text(file)


def _record_of(book: Book) -> Record:
    return load_record(book, read_past_days(book)).record
