"""Put the lines of Returns, and of files, into Districts and Labs."""

from collections.abc import Sequence
from dataclasses import dataclass

from swabs_xl.domain.days.estimates import estimates
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.wording import counted, listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing import returns
from swabs_xl.workbook.reading.returns.excerpts import excerpt_of
from swabs_xl.workbook.reading.returns.lines import read_lines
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


def take_returns(book: Book, record: Record, sources: Sequence[Sequence[str]] = ()) -> Taken:
    """The lines of the sources go below those that are there."""
    lines, targets = read_returns(book), read_targets(book, record)
    for source in sources:
        first = max([1, *(line.row for line in lines[-1:])]) + 1
        lines += [Line(row, text) for row, text in enumerate(excerpt_of(source, targets), first)]
        letters = sum(len(line.text) for line in lines)
        require_modest(schema.RETURNS.name, len(lines) - len(sources), letters)
    said = read_lines((line.text for line in lines), targets.index, targets.date)
    taking = returns.take(book, lines, said, targets)
    warnings = [*_not_reported(taking, targets.record), *taking.warnings]
    summary = f"Took {counted(len(taking.taken), 'figure')}."
    if refused := sum(bool(one.refusals) for one in said):
        summary += f" Not taken: {counted(refused, 'line')}."
    if taking.silent:
        summary += f" Not reported: {counted(len(taking.silent), 'district')}."
    if not (lines or sources):
        summary += " Paste the messages in column A of Returns first."
    return Taken(taking.taken, [place.id for place in taking.silent], warnings, summary)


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
