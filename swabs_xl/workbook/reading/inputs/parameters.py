"""The Parameters sheet, and values that override it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.names import did_you_mean, quoted
from swabs_xl.domain.problem import Problem, with_settings
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, is_blank
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.units import unit_doubt

Values = Mapping[schema.Parameter, Any]


def read_values(rows: list[Row], findings: list[Finding]) -> Values:
    """Only those that the rows state."""
    seen: dict[str, Row] = {}
    values = {}
    if rows and "value" not in rows[0].positions:
        message = "The column Value is missing. Add it, with that header."
        findings.append(rows[0].finding("name", message))
        rows = []
    for row in rows:
        if not row.sound:
            continue
        name = row.values["name"]
        parameter = schema.parameter_called(name)
        if schema.is_group_heading(name) and "value" not in row.values:
            continue
        if parameter is None:
            hint = did_you_mean(name, (p.name for p in schema.PARAMETER_ROWS))
            message = f"There is no parameter {quoted(name)}.{hint} Correct it, or delete the row."
            findings.append(row.finding("name", message))
        elif (first := seen.setdefault(parameter.key, row)) is not row:
            message = f"{parameter.name} is also in {first.cell('name')}. Delete one of the rows."
            findings.append(row.finding("name", message))
        elif "value" in row.values:
            row.read("value", parameter.name, parameter.kind, row.values["value"], findings)
            if row.sound:
                values[parameter] = row.values["value"]
                findings += filter(None, [unit_doubt(row, parameter)])
                if doubt := parameter.kind.doubt(row.values["value"]):
                    findings.append(row.finding("value", f"{parameter.name} {doubt}", "warning"))
                if parameter.doubt_below and row.values["value"] < parameter.doubt_below[0]:
                    findings.append(row.finding("value", parameter.doubt_below[1], "warning"))
        elif parameter.default is not None:
            default = parameter.kind.shown(parameter.default)
            message = f"{parameter.name} is empty, so it is taken as {default}. Type it in."
            findings.append(row.finding("value", message, "warning"))
    return values


def read_overrides(texts: Iterable[str], source: str) -> Values:
    """Each text is PARAMETER=VALUE, and is read as a row of the sheet. Findings name the source."""
    findings: list[Finding] = []
    values: dict[schema.Parameter, Any] = {}
    headers: dict[int, object] = {k: c.header for k, c in enumerate(schema.PARAMETERS.columns, 1)}
    for text in texts:
        name, _, value = text.partition("=")
        rows = read_table(Grid(source, {1: headers, 2: {1: name, 2: value}}), schema.PARAMETERS, [])
        if not (rows and rows[0].sound) or is_blank(value):
            example = 'such as "Overload limit=50"'
            findings.append(Finding("error", f"{quoted(text)} is not PARAMETER=VALUE, {example}."))
            continue
        for parameter, read in read_values(rows, findings).items():
            if values.setdefault(parameter, read) != read:
                findings.append(Finding("error", f"{parameter.name} is set twice. Leave one out."))
    raise_if_errors([replace(finding, sheet=source, cell=None) for finding in findings])
    return values


def with_values(problem: Problem, values: Values) -> Problem:
    rules = {p.key: value for p, value in values.items() if not p.is_setting}
    settings = {p.key: value for p, value in values.items() if p.is_setting}
    return with_settings(
        replace(problem, parameters=replace(problem.parameters, **rules)), **settings
    )


def rows_by_parameter(grid: Grid) -> dict[schema.Parameter, Row]:
    rows = read_table(grid, schema.PARAMETERS, []) or []
    named = ((schema.parameter_called(row.values.get("name", "")), row) for row in rows)
    return {parameter: row for parameter, row in named if parameter}


def date_cell(book: Book) -> tuple[str, int, int] | None:
    for title in sheets.titles_for(schema.PARAMETERS, book)[:1]:
        if row := rows_by_parameter(book.grid(title)).get(schema.DATE):
            return title, row.row, row.positions["value"]
    return None


def date_moves_by_itself(book: Book) -> bool:
    """As =TODAY() does."""
    return bool((cell := date_cell(book)) and book.formula(*cell))
