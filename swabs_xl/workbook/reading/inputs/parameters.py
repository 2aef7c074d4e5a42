"""The Parameters sheet, and values that override it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from swabs_xl.domain.findings import Finding, doubted, raise_if_errors
from swabs_xl.domain.problem import Parameters, Problem, currency_of, with_date, with_settings
from swabs_xl.domain.text.currency import RUPEE, Currency, currency_called
from swabs_xl.domain.text.names import did_you_mean, quoted
from swabs_xl.domain.text.wording import currency, in_currency
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, is_blank
from swabs_xl.workbook.books.references import reads_cells
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.units import foreign_price, rupee_defaults, unit_doubt
from swabs_xl.workbook.schema.prices import Marked

Values = Mapping[schema.Parameter, Any]


def read_rules(
    rows: list[Row], overrides: Values, findings: list[Finding], *, has_urgent: bool
) -> Problem:
    """Without places."""
    by_parameter, values = _by_parameter(rows), {**read_values(rows, findings), **overrides}
    for parameter, value in list(values.items()):
        row = None if parameter in overrides else by_parameter[parameter]
        fault = foreign_price(parameter, value, currency().code)
        if fault and row and value.is_format and schema.CURRENCY not in values:
            findings.append(row.doubt("value", fault, "parameters"))
            values[parameter] = float(value)
        elif fault:
            findings.append(row.finding("value", fault) if row else Finding("error", fault))
            del values[parameter]
        elif not row:
            findings += doubts_about(parameter, value)
    stated = with_values(Problem((), ()), values)
    if not any(finding.severity == "error" for finding in findings):
        used = stated.parameters if has_urgent else replace(stated.parameters, urgent_penalty=0)
        findings += rupee_defaults(used, by_parameter)
    return stated


def currency_stated(book: Book | None, overrides: Values) -> Currency:
    """Whatever else is wrong. The prices are read by it, and decide whether it has decimals."""
    titles = sheets.titles_for(schema.PARAMETERS, book) if book else []
    rows = rows_by_parameter(book.grid(titles[0])) if book and titles else {}
    stated = read_values([rows.pop(schema.CURRENCY)], []) if schema.CURRENCY in rows else {}
    code = {**stated, **overrides}.get(schema.CURRENCY, RUPEE.code)
    with in_currency(currency_called(code) or RUPEE):
        values = {**read_values(list(rows.values()), []), **overrides}
    prices: dict[str, Any] = {p.key: float(value) for p, value in values.items() if p.is_price}
    return currency_of(replace(Parameters(currency=code), **prices))


def read_values(rows: list[Row], findings: list[Finding]) -> Values:
    """Only those that the rows state."""
    seen: dict[str, Row] = {}
    values, has_currency = {}, schema.CURRENCY in _by_parameter(rows)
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
                findings += filter(None, [unit_doubt(row, parameter, states_currency=has_currency)])
                for found in doubts_about(parameter, row.values["value"]):
                    findings.append(replace(found, sheet=row.grid.name, cell=row.cell("value")))
        elif parameter.default is not None:
            default = parameter.kind.shown(parameter.default)
            message = f"{parameter.name} is empty, so it is taken as {default}. Type it in."
            found = row.finding("value", message, "warning")
            is_guessed_price = parameter.is_price and parameter.default
            findings.append(doubted(found, "parameters") if is_guessed_price else found)
    return values


def doubts_about(parameter: schema.Parameter, value: Any) -> Iterator[Finding]:
    """One about the Date changes no plan."""
    if doubt := parameter.kind.doubt(value):
        found = Finding("warning", f"{parameter.name} {doubt}")
        yield doubted(found, "parameters") if parameter.affects_results else found
    if parameter.doubt_below and value < parameter.doubt_below[0]:
        yield doubted(Finding("warning", parameter.doubt_below[1]), "parameters")


def read_overrides(texts: Iterable[str], source: str) -> Values:
    """Each text is PARAMETER=VALUE, and is read as a row of the sheet. Findings name the source."""
    findings: list[Finding] = []
    values: dict[schema.Parameter, Any] = {}
    headers: dict[int, object] = {k: c.header for k, c in enumerate(schema.PARAMETERS.columns, 1)}
    for text in sorted(texts, key=lambda text: not _is_currency(text)):
        name, _, value = text.partition("=")
        rows = read_table(Grid(source, {1: headers, 2: {1: name, 2: value}}), schema.PARAMETERS, [])
        if not (rows and rows[0].sound) or is_blank(value):
            example = 'such as "Overload limit=50"'
            findings.append(Finding("error", f"{quoted(text)} is not PARAMETER=VALUE, {example}."))
            continue
        with in_currency(currency_stated(None, values)):
            given = read_values(rows, findings)
        for parameter, read in given.items():
            if values.setdefault(parameter, read) != read:
                findings.append(Finding("error", f"{parameter.name} is set twice. Leave one out."))
    raise_if_errors([replace(finding, sheet=source, cell=None) for finding in findings])
    return values


def _is_currency(override: str) -> bool:
    return schema.parameter_called(override.partition("=")[0]) is schema.CURRENCY


def require_own_currency(values: Values, code: str | None = None) -> None:
    """Without a code, the one that is in force."""
    faults = (foreign_price(p, value, code or currency().code) for p, value in values.items())
    raise_if_errors([Finding("error", fault) for fault in faults if fault])


def with_values(problem: Problem, values: Values) -> Problem:
    rules = {p.key: value for p, value in values.items() if not p.is_setting}
    require_own_currency(values, rules.get(schema.CURRENCY.key, problem.parameters.currency))
    rules = {key: float(v) if isinstance(v, Marked) else v for key, v in rules.items()}
    settings = {p.key: value for p, value in values.items() if p.is_setting}
    problem = with_date(problem, rules.get("date", problem.parameters.date))
    return with_settings(
        replace(problem, parameters=replace(problem.parameters, **rules)), **settings
    )


def rows_by_parameter(grid: Grid) -> dict[schema.Parameter, Row]:
    return _by_parameter(read_table(grid, schema.PARAMETERS, []) or [])


def _by_parameter(rows: list[Row]) -> dict[schema.Parameter, Row]:
    named = ((schema.parameter_called(row.values.get("name", "")), row) for row in rows)
    return {parameter: row for parameter, row in named if parameter}


def cell_of(parameter: schema.Parameter, book: Book) -> tuple[str, int, int] | None:
    for title in sheets.titles_for(schema.PARAMETERS, book)[:1]:
        if row := rows_by_parameter(book.grid(title)).get(parameter):
            return title, row.row, row.positions["value"]
    return None


def date_moves_by_itself(book: Book) -> bool:
    """As =TODAY() does, or a formula that reads other cells, but not =DATE(2021,4,20)."""
    cell = cell_of(schema.DATE, book)
    formula = book.formulas(cell[0]).get(cell[1:], "").upper() if cell else ""
    return "TODAY(" in formula or "NOW(" in formula or reads_cells(formula)
