"""Cells to a Problem, with every fault reported at once."""

from typing import Any

from swabs_xl.domain.findings import Finding, InputError
from swabs_xl.domain.names import did_you_mean, label_key, name_key, quoted
from swabs_xl.domain.problem import District, Lab, Parameters, Problem, Settings
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading import sheets
from swabs_xl.workbook.reading.directory import Directory
from swabs_xl.workbook.reading.doubts import doubts
from swabs_xl.workbook.reading.rows import Record, locate, read_table
from swabs_xl.workbook.schema import tables as schema

_MOST_BLOCKED_PAIRS = 1_000_000


def read_book(book: Book) -> Problem:
    if start := sheets.start_title(book.titles):
        sheets.require_known_format(book.grid(start))
    findings: list[Finding] = []
    grids = {}
    for table in schema.INPUT_TABLES:
        required = table in (schema.DISTRICTS, schema.LABS)
        title = sheets.find_sheet(table, book, findings, required=required)
        if title and (required or book.grid(title).rows):
            grids[table.name] = book.grid(title)
    return read_grids(grids, findings)


def read_grids(grids: dict[str, Grid], findings: list[Finding]) -> Problem:
    """`grids` are by their table's name. `findings` holds what is already known to be wrong."""

    def records(table: schema.Table) -> list[Record]:
        grid = grids.get(table.name)
        rows = read_table(grid, table, findings) if grid else None
        if grid and rows == [] and table in (schema.DISTRICTS, schema.LABS):
            message = f"There are no {table.name.lower()}. Add a row for each, under the headers."
            findings.append(grid.finding(locate(grid, table)[0] + 1, 1, message))
        return rows or []

    district_rows, lab_rows = records(schema.DISTRICTS), records(schema.LABS)
    districts = _directory("district", district_rows, findings)
    labs = _directory("lab", lab_rows, findings)
    if districts.names:  # without any, each lab would repeat the one real fault
        for row in lab_rows:
            row.values["district_id"] = districts.find(row, "district", findings)
    parameters, settings = _parameters(records(schema.PARAMETERS), findings)
    homes = {r.values["id"]: r.values.get("district_id") for r in lab_rows if "id" in r.values}
    blocked = _blocked_routes(records(schema.BLOCKED_ROUTES), districts, labs, homes, findings)
    findings += doubts(district_rows, lab_rows, parameters)
    raise_if_errors(findings)
    return Problem(
        tuple(District(**row.values) for row in district_rows),
        tuple(_lab(row.values) for row in lab_rows),
        parameters,
        blocked,
        settings,
        tuple(findings),
    )


def raise_if_errors(findings: list[Finding]) -> None:
    if any(finding.severity == "error" for finding in findings):
        raise InputError(sorted(findings, key=lambda finding: finding.severity))


def _lab(values: dict[str, Any]) -> Lab:
    return Lab(**{"name": "", **{key: v for key, v in values.items() if key != "district"}})


def _directory(noun: str, rows: list[Record], findings: list[Finding]) -> Directory:
    names: dict[str, str] = {}
    first_use: dict[str, Record] = {}
    for row in rows:
        key = row.values.get("id")
        if key is None:
            if "name" in row.values:  # its ID is at fault, not the cells that name it
                names[f"in row {row.row}"] = row.values["name"]
            continue
        first = first_use.setdefault(name_key(key), row)
        if first is not row:
            message = (
                f"The {noun} ID {quoted(key)} is also in {first.cell('id')}. "
                f"Give each {noun} its own ID, or delete the repeated row."
            )
            findings.append(row.finding("id", message))
            if name_key(row.values.get("name", "")) == name_key(first.values.get("name", "")):
                continue
            key = f"in row {row.row}"
        names[key] = row.values.get("name", f"{noun.capitalize()} {key}")
    return Directory(noun, names)


def _parameters(rows: list[Record], findings: list[Finding]) -> tuple[Parameters, Settings]:
    known = {label_key(name): p for p in schema.PARAMETER_ROWS for name in (p.name, *p.aliases)}
    seen: dict[str, Record] = {}
    rules: dict[str, Any] = {}
    settings: dict[str, Any] = {}
    if rows and "value" not in rows[0].positions:
        message = "The column Value is missing. Add it, with that header."
        findings.append(rows[0].finding("name", message))
        rows = []
    for row in rows:
        if not row.sound:
            continue
        name = row.values["name"]
        parameter = known.get(label_key(name))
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
                (settings if parameter.is_setting else rules)[parameter.key] = row.values["value"]
        elif parameter.default is not None:
            default = parameter.kind.shown(parameter.default)
            message = f"{parameter.name} is empty, so it is taken as {default}. Type it in."
            findings.append(row.finding("value", message, "warning"))
    return Parameters(**rules), Settings(**settings)


def _blocked_routes(
    rows: list[Record],
    districts: Directory,
    labs: Directory,
    homes: dict[str, str | None],
    findings: list[Finding],
) -> frozenset[tuple[str, str]]:
    labs_in: dict[str | None, list[str]] = {}
    for lab_id, home in homes.items():
        labs_in.setdefault(home, []).append(lab_id)
    blocked: set[tuple[str, str]] = set()
    for row in rows if districts.names and labs.names else []:
        source = districts.find(row, "source", findings)
        district = districts.find(row, "district", findings)
        lab = labs.find(row, "lab", findings)
        if not row.sound or source is None:
            continue
        column = "lab" if lab else "district"
        if not (lab or district):
            fault = "This row blocks nothing. Fill in To district or To lab, or delete it."
        elif lab and district and homes.get(lab) != district:
            fault = "This lab is not in the To district. Use one row for each."
        elif source == (homes.get(lab) if lab else district):
            fault = "A district cannot be blocked from its own labs. Set the lab's Open to No."
        else:
            blocked.update((source, key) for key in ([lab] if lab else labs_in.get(district, [])))
            if len(blocked) <= _MOST_BLOCKED_PAIRS:
                continue
            message = "Over ten lakh routes are blocked. Set a Maximum trip instead."
            findings.append(row.finding(column, message))
            break
        findings.append(row.finding(column, fault))
    return frozenset(blocked)
