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
from swabs_xl.workbook.results.run_record import RunRecord, last_record, record_title
from swabs_xl.workbook.results.sheets.tables import BACKLOG, LEFT_AT_HEADQUARTERS, LEFT_AT_LAB
from swabs_xl.workbook.results.table_layout import Field, ResultTable, count, table_page
from swabs_xl.workbook.schema.kinds import Identifier
from swabs_xl.workbook.schema.numbers import CellError

NOT_CARRIED = "Not carried forward"


class Uncarried(NamedTuple):
    is_lab: bool | None
    id: str
    name: str
    left: int
    entered: int


def uncarried(book: Book, problem: Problem) -> list[Uncarried]:
    """Goes by the result sheets, so ask before they are replaced."""
    record = last_record(book)
    if not (record and _is_a_new_day(book, record, problem)):
        return []
    left = dict(_left_by_last_plan(book))
    entered = [(False, d.id, d.name, d.carried_over) for d in problem.districts]
    entered += [(True, lab.id, lab.label, lab.backlog) for lab in problem.labs]
    listed_now = [
        Uncarried(is_lab, key, name, left[is_lab, name_key(key)], now)
        for is_lab, key, name, now in entered
        if (is_lab, name_key(key)) in left
    ]
    places = [place for place in listed_now if place.left != place.entered]
    # The sheet Backlog may be gone, or a lab may be.
    in_all = max(record.left or 0, sum(left.values()))
    unplaced = in_all - sum(place.left for place in listed_now)
    if unplaced > 0 and (left or sum(now for *_, now in entered) != in_all):
        places.append(Uncarried(None, "", "Places that cannot be told any more", unplaced, 0))
    return places


def _is_a_new_day(book: Book, record: RunRecord, problem: Problem) -> bool:
    """Most Samples are new, or some are and the date has moved on."""
    title, date = record_title(book), problem.parameters.date
    if not title or record.inputs == problem.fingerprint:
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
                if row.get(key) not in (None, "Total") and row.get(figure):
                    place = name_key(Identifier().read(row[key]))
                    yield (is_lab, place), schema.COUNT.read(row[figure])


def uncarried_warning(places: Sequence[Uncarried]) -> Finding:
    left, entered = sum(p.left for p in places), sum(p.entered for p in places)
    at_headquarters, at_labs = (sum(p.left for p in places if p.is_lab is k) for k in (False, True))
    largest = listed((p.name for p in sorted(places, key=lambda place: -place.left)), 3)
    where = f"{grouped(at_headquarters)} at headquarters and {grouped(at_labs)} at labs"
    message = (
        "These look like a new day's Samples, but the last plan's backlog was not carried forward. "
        f"It left {counted(left, 'sample')} waiting in {largest}"
        f"{f' ({where})' * (at_headquarters + at_labs == left)}, where the inputs have "
        f"{grouped(entered)}. If this is a new day, type in the figures from the sheet "
        f"{NOT_CARRIED}, and solve again; if it is the same day, leave them. In future, start "
        "from Next day, or by email from the workbook to fill in."
    )
    return Finding("warning", message, NOT_CARRIED, "A1")


def uncarried_page(places: Sequence[Uncarried]) -> Page:
    columns = {False: "Districts: Carried over", True: "Labs: Backlog", None: "Where they are"}
    fields: list[Field[Uncarried]] = [
        Field("Type it under", lambda p: columns[p.is_lab]),
        Field("Place ID", lambda p: p.id or None),
        Field("Place", lambda p: p.name),
        count("Left by the last plan", lambda p: p.left),
        count("Entered now", lambda p: p.entered),
    ]
    return table_page(ResultTable(NOT_CARRIED, places, fields))
