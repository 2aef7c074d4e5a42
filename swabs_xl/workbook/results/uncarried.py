"""Samples that the last plan left waiting, and that a new day's inputs have lost."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.names import name_key
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.wording import counted, grouped, listed
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.page import Page
from swabs_xl.workbook.results.freshness import samples_then
from swabs_xl.workbook.results.run_record import last_record, record_title
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, table_page
from swabs_xl.workbook.results.tables import BACKLOG, LEFT_AT_HEADQUARTERS, LEFT_AT_LAB
from swabs_xl.workbook.schema.kinds import Identifier
from swabs_xl.workbook.schema.numbers import CellError

NOT_CARRIED = "Not carried forward"


class Uncarried(NamedTuple):
    is_lab: bool
    id: str
    name: str
    left: int
    entered: int


def uncarried(book: Book, problem: Problem) -> list[Uncarried]:
    """Goes by the result sheets, so ask before they are replaced."""
    if not _is_a_new_day(book, problem):
        return []
    left = dict(_left_by_last_plan(book))
    entered = [(False, d.id, d.name, d.carried_over) for d in problem.districts]
    entered += [(True, lab.id, lab.label, lab.backlog) for lab in problem.labs]
    return [
        Uncarried(is_lab, key, name, left[is_lab, name_key(key)], now)
        for is_lab, key, name, now in entered
        if left.get((is_lab, name_key(key)), now) != now
    ]


def _is_a_new_day(book: Book, problem: Problem) -> bool:
    """Most Samples are new, or some are and the date has moved on."""
    title, record, date = record_title(book), last_record(book), problem.parameters.date
    if not (title and record) or record.inputs == problem.fingerprint:
        return False
    then = samples_then(book.grid(title))
    pairs = [(then[key], d.samples) for d in problem.districts if (key := name_key(d.id)) in then]
    changed = sum(old != new for old, new in pairs)
    if date and record.date and date.isoformat() > str(record.date):
        return changed > 0
    return changed > max(1, sum(map(any, pairs)) / 2)


def _left_by_last_plan(book: Book) -> Iterator[tuple[tuple[bool, str], int]]:
    grid = book.grid(title) if (title := book.outputs.get(BACKLOG)) else None
    headers = grid.rows.get(1, {}) if grid else {}
    for cells in grid.rows.values() if grid else ():
        row = {header: cells.get(place) for place, header in headers.items()}
        for is_lab, key, figure in (
            (False, "District ID", LEFT_AT_HEADQUARTERS),
            (True, "Lab ID", LEFT_AT_LAB),
        ):
            with suppress(CellError):  # the header
                if row.get(key) is not None and row.get(figure):
                    place = name_key(Identifier().read(row[key]))
                    yield (is_lab, place), schema.COUNT.read(row[figure])


def uncarried_warning(places: Sequence[Uncarried]) -> Finding:
    at_headquarters, at_labs = (
        sum(place.left for place in places if place.is_lab == is_lab) for is_lab in (False, True)
    )
    largest = listed((p.name for p in sorted(places, key=lambda p: (p.is_lab, -p.left))), 3)
    message = (
        f"These look like a new day's Samples, but the last plan's backlog was not carried "
        f"forward: {counted(at_headquarters, 'sample')} at headquarters and {grouped(at_labs)} at "
        f"labs ({largest}). Type in the figures from the sheet {NOT_CARRIED}, and solve again. "
        "In future, use Next day before you type new Samples."
    )
    return Finding("warning", message, NOT_CARRIED, "A1")


def uncarried_page(places: Sequence[Uncarried]) -> Page:
    fields: list[Field[Uncarried]] = [
        Field(
            "Type it under", lambda p: "Labs: Backlog" if p.is_lab else "Districts: Carried over"
        ),
        Field("Place ID", lambda p: p.id),
        Field("Place", lambda p: p.name),
        count("Left by the last plan", lambda p: p.left),
        count("Entered now", lambda p: p.entered),
    ]
    return table_page(ResultTable(NOT_CARRIED, places, fields))
