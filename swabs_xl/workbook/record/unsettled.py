"""What workbooks of formats 2 and 3 left undecided. It is settled once, as they are read."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import msgspec

from swabs_xl.domain.days.backlog import ClosingBacklog
from swabs_xl.domain.days.record import FinishedDay, Record
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.record.storing import read_part
from swabs_xl.workbook.schema.kinds import Identifier
from swabs_xl.workbook.schema.numbers import CellError

NOT_CARRIED = "Not carried forward"


class _DaysInDoubt(msgspec.Struct):
    """Their Samples were typed over."""

    days: tuple[FinishedDay, ...]
    night_before: ClosingBacklog | None


@dataclass(frozen=True)
class Unsettled:
    days: tuple[FinishedDay, ...] = ()  # to be filed
    # For each place: what the inputs had, and what had been left waiting there
    backlog: Mapping[PlaceKey, tuple[int, int]] = field(default_factory=dict)


def unsettled_in(book: Book, stored: Grid | None, record: Record) -> tuple[Record, Unsettled]:
    """A day in doubt was a draft, unless its Date is earlier than the plan's."""
    doubt = read_part(stored, "doubt", _DaysInDoubt) if stored else None
    date = record.issued.problem.parameters.date if record.issued else None
    days = (
        tuple(day for day in doubt.days if date and day.date and day.date < date) if doubt else ()
    )
    if doubt and not days:
        return replace(record, closing=doubt.night_before), Unsettled()
    return replace(record, recent=(*record.recent, *days)), Unsettled(days, _not_carried(book))


def _not_carried(book: Book) -> dict[PlaceKey, tuple[int, int]]:
    found: dict[PlaceKey, tuple[int, int]] = {}
    title = book.outputs.get(NOT_CARRIED)
    for cells in book.grid(title).rows.values() if title else ():
        sheet, key, _, left, entered, write_off = (cells.get(column, "") for column in range(1, 7))
        with suppress(CellError):  # the header
            if key != "" and not (write_off and schema.PLAIN_YES_NO.read(write_off)):
                kind = "lab" if str(sheet).startswith(schema.LABS.name) else "district"
                found[kind, Identifier().read(key)] = (
                    schema.COUNT.read(entered),
                    schema.COUNT.read(left),
                )
    return found
