"""Put the lines of Returns, and of files, into Districts and Labs."""

from collections.abc import Sequence
from dataclasses import dataclass

from swabs_xl.domain.days.estimates import estimates
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import counted, listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing import returns
from swabs_xl.workbook.reading.returns.excerpts import excerpt_of
from swabs_xl.workbook.reading.returns.sheet import Line, read_returns
from swabs_xl.workbook.reading.returns.sources import require_modest
from swabs_xl.workbook.reading.returns.targets import read_targets

_MOST_NAMES = 40


@dataclass(frozen=True)
class Taken:
    figures: list[str]  # in words
    not_reported: list[str]  # IDs of districts
    warnings: list[Finding]
    summary: str
    left_out: list[Finding]  # these quote lines that may be private, and stay out of the workbook


def take_returns(
    book: Book, record: Record, sources: Sequence[Sequence[str]] = (), *, name_silent: bool = True
) -> Taken:
    """The lines of the sources go below those that are there."""
    lines, targets = read_returns(book), read_targets(book, record)
    left_out = []
    for source in sources:
        first = lines[-1].row + 1 if lines else 2
        excerpt, refused = excerpt_of(source, targets)
        lines += [Line(row, text) for row, text in enumerate(excerpt, first)]
        left_out += [
            Finding("warning", f"{quoted(text, 150)} is not taken. {why}") for text, why in refused
        ]
        letters = sum(len(line.text) for line in lines)
        require_modest(schema.RETURNS.name, len(lines) - len(sources), letters)
    parsed = returns.parsed_lines(lines, targets)
    taking = returns.take(book, lines, parsed, targets)
    warnings = [*(_not_reported(taking, targets.record) if name_silent else ()), *taking.warnings]
    summary = f"Took {counted(len(taking.taken), 'figure')}."
    if count := sum(bool(one.refusals) for one in parsed) + len(left_out):
        summary += f" Not taken: {counted(count, 'line')}."
    if taking.silent:
        summary += f" Not reported: {counted(len(taking.silent), 'district')}."
    if not (lines or sources):
        summary += " Paste the messages in column A of Returns first."
    return Taken(taking.taken, [place.id for place in taking.silent], warnings, summary, left_out)


def _not_reported(taking: returns.Taking, record: Record) -> list[Finding]:
    messages, known = [], estimates(record)
    for has_history, advice in (
        (True, "Solve will use an estimate."),
        (False, "With no finished day on record, they cannot be estimated: type a figure."),
    ):
        if names := [place.name for place in taking.silent if (place.id in known) == has_history]:
            messages.append(
                f"Not reported, so Samples has a ?: {listed(names, _MOST_NAMES)}. {advice}"
            )
    return [Finding("warning", message, schema.DISTRICTS.name) for message in messages]
