"""A workbook to fill in: the template, or any released workbook's inputs in today's template."""

from collections.abc import Iterator
from pathlib import Path

from swabs_xl.disk.files import read_file
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import listed
from swabs_xl.jobs.opening import Overrides, open_book
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import column_letters
from swabs_xl.workbook.editing.next_day import BACKLOG_COLUMNS
from swabs_xl.workbook.reading.copying import CopiedInputs, read_inputs
from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.reading.returns.sheet import read_returns, returns_title
from swabs_xl.workbook.reading.start import status_cell
from swabs_xl.workbook.record.loading import load_record
from swabs_xl.workbook.record.storing import record_page, record_title
from swabs_xl.workbook.results.freshness import COPIES
from swabs_xl.workbook.results.sheets.past_days import past_days_page
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.template.builder import (
    TEMPLATE_VALUES,
    XLWINGS_PINS,
    blank_problem,
    build_workbook,
    example_problem,
)

_OUR_LABELS = ("unit", "meaning")  # on Parameters, where the template brings its own


def upgrade(path: Path, *, macros: bool, overrides: Overrides) -> tuple[bytes, list[Finding]]:
    """Also gives warnings, which name what stays behind."""
    book = open_book(read_file(path))
    past = read_past_days(book)
    record, lost, unsettled = load_record(book, past)
    inputs = read_inputs(book, record, overrides.values)
    for kind, (table, key) in BACKLOG_COLUMNS.items():
        for row in inputs.rows[table.name]:
            then, left = unsettled.backlog.get((kind, row.values.get("id", "")), (None, None))
            if row.values.get(key, 0) == then:
                row.values[key] = left
    content = build_workbook(
        with_values(Problem((), ()), inputs.parameters),
        macros=macros,
        is_example=bool(status_cell(book, schema.EXAMPLE_LABEL)),
        rows={name: [row.values for row in rows] for name, rows in inputs.rows.items()},
    )
    if past.days or record != Record():
        new = FileBook(content, path.name)
        pages = (
            [past_days_page(past, unsettled.days, whole=True)]
            if past.days or unsettled.days
            else []
        )
        new.replace_outputs([*pages, record_page(record)], keep=new.outputs)
        new.show(schema.START)
        content = new.to_bytes()
    return content, [*lost, *inputs.warnings, *_left_behind(book, inputs, past.title, record)]


def _left_behind(
    book: FileBook, inputs: CopiedInputs, past_days: str, record: Record
) -> Iterator[Finding]:
    start = status_cell(book, schema.FORMAT_LABEL)
    ours = {grid.name for grid in inputs.grids.values()} | set(book.outputs.values())
    ours.update(filter(None, [start and start[0], past_days, record_title(book), COPIES]))
    for title in book.all_titles:
        if title not in ours and (title not in book.titles or not _is_bare(book, title)):
            yield Finding(
                "warning", "This sheet was left behind. Copy it over if you need it.", title
            )
    for name, grid in inputs.grids.items():
        if columns := list(_other_columns(inputs, name)):
            message = f"Left behind: {listed(columns, 20)}. Copy over what you need."
            yield Finding("warning", message, grid.name)
        if book.formulas(grid.name):
            message = "The formulas on this sheet were left behind. Their values were copied."
            yield Finding("warning", message, grid.name)
    if book.has_sensitivity_label:
        yield Finding("warning", "The sensitivity label was left behind. Give the copy its label.")
    if read_returns(book):
        yield Finding(
            "warning",
            "These lines were left behind. Paste any that are not taken yet.",
            returns_title(book),
        )
    if record.issued:
        message = (
            "The results were left behind, with any edits on Assignments that were not checked. "
            "In the new workbook, Check my changes brings back the plan as it was issued."
        )
        yield Finding("warning", message)


def _is_bare(book: FileBook, title: str) -> bool:
    """An input sheet with nothing on it, or xlwings' sheet with only our own settings."""
    if title == schema.XLWINGS_SETTINGS:
        return all(cells.get(1) in XLWINGS_PINS for cells in book.grid(title).rows.values())
    names = {label_key(table.name) for table in schema.TEMPLATE_TABLES}
    return label_key(title) in names and not book.grid(title).rows


def _other_columns(inputs: CopiedInputs, name: str) -> Iterator[str]:
    if not (rows := inputs.rows[name]):
        return
    grid, header = rows[0].grid, rows[0].header
    filled = {place for row, cells in grid.rows.items() if row > header.row for place in cells}
    for place in sorted(filled - set(header.positions.values())):
        label = " ".join(header.labels.get(place, ()))
        if not (name == schema.PARAMETERS.name and label_key(label) in _OUR_LABELS):
            yield f"the column {quoted(label) if label else column_letters(place)}"


def new_workbook(
    problem: Problem | None = None,
    *,
    blank: bool = False,
    macros: bool,
    office: bool = False,
    overrides: Overrides | None = None,
) -> bytes:
    """With the problem's inputs; without one, the example's, or none if it is to be blank."""
    is_example, for_office = not (problem or blank), office or not problem
    problem = problem or (blank_problem() if blank else example_problem())
    if office:
        problem = with_values(problem, TEMPLATE_VALUES)
    return build_workbook(
        with_values(problem, overrides.values if overrides else {}),
        macros=macros,
        is_example=is_example,
        for_office=for_office,
    )
