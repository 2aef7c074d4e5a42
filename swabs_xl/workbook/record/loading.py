"""What a workbook of any format remembers, and what it has forgotten."""

import datetime
from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.days.backlog import ClosingBacklog
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.text.wording import listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.record.importing import imported_record
from swabs_xl.workbook.record.storing import RECORD, read_record, record_title
from swabs_xl.workbook.record.unsettled import Unsettled, unsettled_in
from swabs_xl.workbook.schema.past_days import (
    ADJUSTED,
    AT_HEADQUARTERS,
    AT_LABS,
    PAST_DAYS,
    SAMPLES,
    PastDays,
)

_KNEW = {
    "issued": "the last plan as it was issued, with its inputs and what it left waiting",
    "closing": "where samples were left waiting the night before",
    "proofs": "the bounds that were proven",
    "comparison": "which inputs Comparison is of",
    "recent": "each district's recent days",
    "places": "the earlier names of districts and labs",
    "usual_stops": "at which labs the usual trips called",
    "confirmed": "which unusual input was confirmed",
}
_MAIN_PARTS = {"issued", "closing", "proofs", "recent", "places"}


_OLDER = (
    f"The hidden sheet {RECORD} is older than Past days, as after restoring a sheet. Its last plan "
    "and its backlog are passed over."
)
_ADVICE = " Check Carried over and Backlog against the last finished day's copy."


class Stored(NamedTuple):
    record: Record
    warnings: list[Finding]
    unsettled: Unsettled


def load_record(book: Book, past: PastDays) -> Stored:
    has_results = schema.ASSIGNMENTS.name in book.outputs and bool(assignments_in(book))
    grid, lost, messages = None, set[str](), []
    if title := record_title(book):
        record, damaged = read_record(grid := book.grid(title))
        lost = _MAIN_PARTS if damaged is None else damaged
    elif imported := imported_record(book):
        record = imported
    else:
        record = Record()
        if has_results or (PAST_DAYS in book.outputs and ADJUSTED in past.columns):
            lost = _MAIN_PARTS
    if has_results and not record.issued:
        lost = lost | {"issued"}
    if lost:
        forgotten = listed((words for name, words in _KNEW.items() if name in lost), len(_KNEW))
        message = f"The hidden sheet {RECORD} is lost or damaged, so this workbook no longer knows"
        messages.append(f"{message} {forgotten}.{_ADVICE if lost & {'issued', 'closing'} else ''}")
    record, unsettled = unsettled_in(book, grid, record)
    if grid and not (lost or unsettled.days) and _is_older(record, past):
        record = replace(record, issued=None, closing=None)
        messages.append(_OLDER + _ADVICE)
    record = record if record.closing else _with_totals_of(past, record)
    return Stored(record, [Finding("warning", message) for message in messages], unsettled)


def _is_older(record: Record, past: PastDays) -> bool:
    """Past days has a row after the last day that the record has finished."""

    def rows_of(date: datetime.date | None, collected: int | None) -> list[bool]:
        return [
            day.date == date if date or day.date else day.counts.get(SAMPLES) == collected
            for day in past.days
        ]

    if record.closing:
        collected = sum(record.recent[-1].collected.values()) if record.recent else None
        rows = rows_of(record.closing.date, collected)
        return any(rows) and not rows[-1]
    if not (issued := record.issued):
        return False
    samples = issued.problem.samples_to_place
    collected = sum(samples(d) - d.carried_over for d in issued.problem.districts)
    return any(rows_of(issued.problem.parameters.date, collected))


def _with_totals_of(past: PastDays, record: Record) -> Record:
    """Past days still has the totals of the last night."""
    if not ((last := past.latest) and last.left is not None):
        return record
    closing = ClosingBacklog.of_totals(
        last.date, last.counts[AT_HEADQUARTERS], last.counts[AT_LABS]
    )
    return replace(record, closing=closing, has_unknown_names=not record.places)
