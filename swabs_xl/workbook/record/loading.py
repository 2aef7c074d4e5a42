"""What a workbook of any format remembers, and what it has forgotten."""

from dataclasses import replace
from typing import NamedTuple

from swabs_xl.domain.days.night import night_of_totals
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.words.wording import listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.plans import assignments_in
from swabs_xl.workbook.record.importing import imported_record
from swabs_xl.workbook.record.storing import RECORD, read_record, record_title
from swabs_xl.workbook.schema.past_days import (
    ADJUSTED,
    AT_HEADQUARTERS,
    AT_LABS,
    PAST_DAYS,
    PastDays,
)

_KNEW = {
    "issued": "the last plan as it was issued, with its inputs and what it left waiting",
    "night": "where samples were left waiting the night before",
    "doubt": "the days that were typed over",
    "proofs": "the bounds that were proven",
    "comparison": "the last comparison",
    "recent": "each district's recent days",
    "places": "the earlier names of districts and labs",
    "usual_stops": "at which labs the usual trips called",
}
_MAIN_PARTS = {"issued", "night", "proofs", "recent", "places"}


class Loaded(NamedTuple):
    record: Record
    warnings: tuple[Finding, ...] = ()
    has_lost_plan: bool = False


def load_record(book: Book, past: PastDays) -> Loaded:
    has_results, lost = (
        schema.ASSIGNMENTS.name in book.outputs and bool(assignments_in(book)),
        set[str](),
    )
    if title := record_title(book):
        record, damaged = read_record(book.grid(title))
        lost = _MAIN_PARTS if damaged is None else damaged
    elif imported := imported_record(book):
        record = imported
    else:
        record = Record()
        if has_results or (PAST_DAYS in book.outputs and ADJUSTED in past.columns):
            lost = _MAIN_PARTS
    if has_results and not record.issued:
        lost = lost | {"issued"}
    record = record if record.night else _with_night_of(past, record)
    if not lost:
        return Loaded(record)
    message = (
        f"The hidden sheet {RECORD} is lost or damaged, so this workbook no longer knows "
        f"{listed((words for name, words in _KNEW.items() if name in lost), len(_KNEW))}."
    )
    if lost & {"issued", "night"}:
        message += " Check Carried over and Backlog against the last finished day's copy."
    return Loaded(record, (Finding("warning", message),), "issued" in lost)


def _with_night_of(past: PastDays, record: Record) -> Record:
    """Past days still has the totals."""
    if not ((last := past.latest) and last.left is not None):
        return record
    totals = last.counts[AT_HEADQUARTERS], last.counts[AT_LABS]
    return replace(
        record, night=night_of_totals(last.date, *totals), has_unknown_names=not record.places
    )
