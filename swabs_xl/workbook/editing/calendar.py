"""Enter what holds for a lab only today, and end it at Next day."""

import datetime
from collections import defaultdict
from collections.abc import Iterable

from swabs_xl.domain.calendar import capacities_on
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.text.wording import day_text
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.editing.columns import column_for, is_linked
from swabs_xl.workbook.editing.new_sheets import add_input_sheet
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.calendar import read_calendar
from swabs_xl.workbook.reading.returns.grammar import Statement
from swabs_xl.workbook.reading.returns.targets import Targets
from swabs_xl.workbook.schema.kinds import Reference

_TOMORROW = {"capacity": "next_capacity", "open": "next_open"}


def ends_tonight(statement: Statement) -> bool:
    """A lab that is open today is taken to stay so."""
    is_closure = statement.column == "open" and not statement.value
    return statement.is_for_today and (is_closure or statement.column == "capacity")


def enter_for_today(book: Book, statements: Iterable[Statement], targets: Targets) -> None:
    """They are in the order in which they were said. Labs is still as it was before them."""
    about_labs = [statement for statement in statements if statement.column in _TOMORROW]
    if targets.date and about_labs:
        _add_rows(book, about_labs, targets, targets.date)
    for statement in [] if targets.date else about_labs:
        row, key = targets.rows[statement.place], _TOMORROW[statement.column]
        usual = row.values.get(key, row.values.get(statement.column, True))
        if ends_tonight(statement) or key in row.positions:
            shown = schema.YES_NO.shown(usual) if statement.column == "open" else usual
            cell = row.row, column_for(book, row.grid.name, schema.LABS, key)
            book.write_cells(row.grid.name, {cell: shown if ends_tonight(statement) else None})


def _add_rows(
    book: Book, statements: list[Statement], targets: Targets, date: datetime.date
) -> None:
    """A row that covers today would hide a change on Labs, so that gets a row too."""
    labs = Directory.of("lab", [p for p in targets.rows if p.kind == "lab"], targets.record.places)
    rows = read_calendar(_rows(book, schema.CALENDAR), labs, [], has_date=True)
    before, today = capacities_on(rows, date), dict[PlaceIdentity, int]()
    said: dict[PlaceIdentity, dict[str, Statement]] = defaultdict(dict)
    for statement in statements:
        said[statement.place][statement.column] = statement
    for lab, own in said.items():
        capacity, state, now = own.get("capacity"), own.get("open"), before.get(lab.id)
        if state and ends_tonight(state):
            today[lab] = 0
        elif capacity and (ends_tonight(capacity) or now or (state and now == 0)):
            today[lab] = capacity.value
        elif state and state.value and now == 0:
            today[lab] = targets.rows[lab].values.get("capacity", 0)
    new = [
        {"lab": Reference().shown(labs.reference_to(lab.id)), "capacity": tests}
        | dict.fromkeys(["start", "until"], day_text(date))
        for lab, tests in today.items()
        if tests != before.get(lab.id)
    ]
    if new:
        title = _calendar_sheet(book)
        first = max(book.grid(title).rows) + 1
        columns = {key: column_for(book, title, schema.CALENDAR, key) for key in new[0]}
        cells = {(n, columns[k]): v for n, row in enumerate(new, first) for k, v in row.items()}
        book.write_cells(title, cells)


def _calendar_sheet(book: Book) -> str:
    if titles := sheets.titles_for(schema.CALENDAR, book):
        book.require_unprotected(titles[0])
        return titles[0]
    if namesakes := sheets.named_as(schema.CALENDAR, book.titles):
        raise InputError(
            f"A change for today goes on a sheet called Calendar. Give your sheet '{namesakes[0]}' "
            "another name."
        )
    return add_input_sheet(book, schema.CALENDAR)


def end_what_is_over(book: Book, date: datetime.date | None) -> None:
    """The date is the new day's. A row of Calendar with a remark or a formula stays."""
    cells: dict[str, dict[tuple[int, int], object]] = defaultdict(dict)
    for row in _rows(book, schema.CALENDAR):
        places = {row.positions[key] for key in row.values}
        is_plain = places == row.grid.rows[row.row].keys()
        is_plain &= not any(is_linked(book, row, key) for key in row.values)
        if date and is_plain and row.values.get("until", date) < date:
            cells[row.grid.name].update({(row.row, place): None for place in places})
    for row in _rows(book, schema.LABS):
        for key, next_key in _TOMORROW.items():
            if next_key in row.values and not is_linked(book, row, key):
                title, source = row.grid.name, (row.row, row.positions[next_key])
                target = row.row, column_for(book, title, schema.LABS, key)
                cells[title].update({target: row.grid.at(*source), source: None})
    for title, values in cells.items():
        book.write_cells(title, values)


def _rows(book: Book, table: schema.Table) -> list[Row]:
    titles = sheets.titles_for(table, book)
    return (read_table(book.grid(titles[0]), table, []) or []) if titles else []
