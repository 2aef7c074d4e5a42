"""Cells to a Problem, with every fault reported at once."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from swabs_xl.domain.days.estimates import estimates
from swabs_xl.domain.days.matching import under_todays_ids
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.findings import Finding, Gap, raise_if_errors, settled
from swabs_xl.domain.identity import Noun, PlaceIdentity
from swabs_xl.domain.problem import District, Lab, Problem, labs_on
from swabs_xl.domain.text.contacts import addresses_in
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading import start
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory, shared_names
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.calendar import read_calendar
from swabs_xl.workbook.reading.inputs.distances import distance_doubts, km_from, read_legs
from swabs_xl.workbook.reading.inputs.doubts.counts import count_doubts
from swabs_xl.workbook.reading.inputs.doubts.positions import position_doubts
from swabs_xl.workbook.reading.inputs.doubts.twins import twins
from swabs_xl.workbook.reading.inputs.parameters import Values, read_rules
from swabs_xl.workbook.reading.inputs.routes import read_blocked_routes, read_usual_trips
from swabs_xl.workbook.schema.kinds import NOT_REPORTED, Reference
from swabs_xl.workbook.schema.numbers import CellError

ADD_ITS_DISTRICT = "If the lab's district is not on Districts, add it there with 0 samples."
_WITHOUT_SAMPLES = replace(
    schema.DISTRICTS,
    columns=tuple(
        replace(column, if_empty="0") if column.key == "samples" else column
        for column in schema.DISTRICTS.columns
    ),
)


def input_grids(book: Book, findings: list[Finding]) -> dict[str, Grid]:
    """By their table's name."""
    if title := start.start_title(book.titles):
        start.require_known_format(book.grid(title))
        start.require_finished(book)
    grids = {}
    for table in schema.INPUT_TABLES:
        required = table in (schema.DISTRICTS, schema.LABS)
        title = sheets.find_sheet(table, book, findings, required=required)
        if title and (required or book.grid(title).rows):
            grids[table.name] = book.grid(title)
    return grids


class Inputs(NamedTuple):
    problem: Problem  # its doubts are among its warnings, for `without_doubts` to settle
    record: Record  # under the problem's IDs


def read_book(book: Book, record: Record | None = None, *, needs_samples: bool = True) -> Inputs:
    findings: list[Finding] = []
    grids = input_grids(book, findings)
    problem, record = read_grids(grids, findings, record=record, needs_samples=needs_samples)
    rules, warnings = problem.parameters, list(problem.warnings)
    for table, is_used in (
        (schema.DISTANCES, rules.by_route),
        (schema.USUAL_TRIPS, rules.change_cost),
    ):
        if is_used and table.name not in grids:
            warnings += sheets.meant_as(table, book, problem)
    return Inputs(replace(problem, warnings=tuple(warnings)), record)


def without_doubts(problem: Problem) -> Problem:
    """No plan is made from input that is probably wrong."""
    findings = settled(problem.warnings, problem.settings.confirmed)
    raise_if_errors(findings)
    return replace(problem, warnings=tuple(findings))


def read_grids(
    grids: dict[str, Grid],
    findings: list[Finding],
    overrides: Values | None = None,
    *,
    record: Record | None = None,
    needs_samples: bool = True,
) -> Inputs:
    """`grids` are by their table's name. `findings` holds what is already known to be wrong."""
    record = record or Record()
    confirmed = record.confirmed

    def is_place(text: str) -> bool:
        return districts.knows(text) or labs.knows(text)

    def still_open(found: list[Finding]) -> list[Finding]:
        return [finding for finding in said_once(found) if finding.message not in confirmed]

    def rows_of(table: schema.Table, findings: list[Finding] = findings) -> list[Row]:
        grid = grids.get(table.name)
        known = is_place if table.refers_to_places else None
        rows = read_table(grid, table, findings, known) if grid else None
        if grid and rows == [] and table.lists_places:
            message = f"There are no {table.name.lower()}. Add a row for each, under the headers."
            findings.append(Gap("error", message, grid.name, f"A{locate(grid, table).row + 1}"))
        return rows or []

    about_rules: list[Finding] = []
    district_rows = rows_of(schema.DISTRICTS if needs_samples else _WITHOUT_SAMPLES)
    if not needs_samples:
        _forget_samples(district_rows, findings)
    has_urgent = any(row.values.get("urgent") for row in district_rows)
    rule_rows = rows_of(schema.PARAMETERS, about_rules)
    stated = read_rules(rule_rows, overrides or {}, about_rules, has_urgent=has_urgent)
    lab_rows = rows_of(schema.LABS)
    places = [identity_in("district", row) for row in district_rows if "id" in row.values]
    places += [identity_in("lab", row) for row in lab_rows if "id" in row.values]
    record = under_todays_ids(record, places)
    districts = directory_of("district", district_rows, record.places, findings)
    labs = directory_of("lab", lab_rows, record.places, findings)
    findings += shared_names([*district_rows, *lab_rows])
    findings += _unusable_addresses([*district_rows, *lab_rows])
    findings += [*_estimate(district_rows, record), *_too_many_urgent(district_rows)]
    if districts.names:  # without any, each lab would repeat the one real fault
        for row in lab_rows:
            row.values["district_id"] = _home(row, districts, findings)
    findings += about_rules
    homes = {r.values["id"]: r.values.get("district_id") for r in lab_rows if "id" in r.values}
    blocked = read_blocked_routes(rows_of(schema.BLOCKED_ROUTES), districts, labs, homes, findings)
    has_date = bool(stated.parameters.date) or any(f.severity == "error" for f in about_rules)
    calendar = read_calendar(rows_of(schema.CALENDAR), labs, findings, has_date=has_date)
    legs = read_legs(rows_of(schema.DISTANCES), districts, labs, findings)
    usual_trips = read_usual_trips(
        rows_of(schema.USUAL_TRIPS), districts, findings, may_be_outdated=record.has_unknown_names
    )
    placing = position_doubts(district_rows, lab_rows)
    findings += [*placing.findings, *twins(district_rows, lab_rows, placing)]
    findings += count_doubts(district_rows, lab_rows, stated.parameters, record)
    if any(finding.severity == "error" for finding in findings):
        raise_if_errors(settled(still_open(findings), stated.settings.confirmed))
    problem = Problem(
        tuple(District(**row.values) for row in district_rows),
        tuple(_lab(row.values) for row in lab_rows),
        stated.parameters,
        blocked,
        stated.settings,
        km_from_districts=km_from("district", legs),
        km_between_labs=km_from("lab", legs),
        usual_trips=frozenset(usual_trips),
        standing_order=frozenset(pair for pair, stands in usual_trips.items() if stands),
        calendar=calendar,
    )
    if calendar:
        problem = replace(problem, labs=labs_on(problem, problem.parameters.date))
    warnings = still_open([*findings, *distance_doubts(legs, problem, placing.doubted)])
    return Inputs(replace(problem, warnings=tuple(warnings)), record)


def _forget_samples(rows: list[Row], findings: list[Finding]) -> None:
    cells = {(row.grid.name, row.cell("samples")) for row in rows if "samples" in row.positions}
    findings[:] = [found for found in findings if (found.sheet, found.cell) not in cells]
    for row in rows:
        row.values.update(samples=0, urgent=0)


def _too_many_urgent(rows: list[Row]) -> Iterator[Finding]:
    for row in rows:
        if (
            isinstance(samples := row.values.get("samples"), int)
            and row.values.get("urgent", 0) > samples
        ):
            message = (
                f"Urgent is a part of Samples, so it cannot be more than {grouped(samples)}. "
                "Lower it, or count the urgent ones in Samples too."
            )
            yield row.finding("urgent", message)


def _estimate(rows: list[Row], record: Record) -> Iterator[Finding]:
    """Puts a figure in the place of each question mark."""
    silent = [row for row in rows if row.values.get("samples") == NOT_REPORTED]
    known = estimates(record) if silent else {}
    for row in silent:
        name, figure = row.values.get("name", "This district"), known.get(row.values.get("id", ""))
        if figure is None:
            row.sound = False
            message = (
                f"{name} has no finished day on record, so Samples cannot be estimated. Type a "
                "figure."
            )
            yield Gap("error", message, row.grid.name, row.cell("samples"))
        else:
            figure = max(figure, row.values.get("urgent", 0))
            row.values.update(samples=figure, estimated=True)
            message = (
                f"{name} has not reported, so its Samples are an estimate: {grouped(figure)}, the "
                "median of its last days. Type the real figure when it comes."
            )
            yield row.finding("samples", message, "warning")


def _unusable_addresses(rows: list[Row]) -> Iterator[Finding]:
    message = "This is no plain email address, so Messages has no link for it. Correct it."
    for row in rows:
        if "@" in (email := row.values.get("email", "")) and not addresses_in(email):
            yield row.finding("email", message, "warning")


def identity_in(noun: Noun, row: Row, key: str | None = None) -> PlaceIdentity:
    latitude, longitude = row.values.get("latitude"), row.values.get("longitude")
    point = None if latitude is None or longitude is None else (latitude, longitude)
    return PlaceIdentity(noun, key or row.values["id"], row.values.get("name", ""), point)


def _home(row: Row, districts: Directory, findings: list[Finding]) -> str | None:
    """A sheet may give both the district's name and its ID."""
    key = districts.find(row, "district", findings, advice=ADD_ITS_DISTRICT)
    for place in row.header.places["district"][1:] if key else ():
        with suppress(CellError):
            other = Reference().read(row.grid.at(row.row, place) or key)
            if key and not districts.is_called(key, other):
                named = [districts.names[match] for match in districts.matches(other)]
                message = (
                    f"This cell says {named[0] if named else quoted(other)}, but "
                    f"{row.cell('district')} says {districts.names[key]}. Correct the wrong one."
                )
                row.sound &= not named
                severity: Literal["error", "warning"] = "error" if named else "warning"
                findings.append(row.grid.finding(row.row, place, message, severity))
    return key


def _lab(values: dict[str, Any]) -> Lab:
    others = "district", "next_capacity", "next_open"
    return Lab(**{"name": "", **{key: v for key, v in values.items() if key not in others}})


def directory_of(
    noun: Noun, rows: list[Row], seen: Sequence[PlaceIdentity], findings: list[Finding]
) -> Directory:
    places: list[PlaceIdentity] = []
    first_use: dict[str, Row] = {}
    by_id = {row.values["id"]: row for row in rows if "id" in row.values}
    for row in rows:
        key = row.values.get("id")
        if key is None:
            if "name" in row.values:  # its ID is at fault, not the cells that name it
                places.append(PlaceIdentity(noun, f"in row {row.row}", row.values["name"], None))
            continue
        first = first_use.setdefault(name_key(key), row)
        if first is not row:
            message = (
                f"The {noun} ID {quoted(key)} is also in {first.cell('id')}. "
                f"Give each {noun} its own ID, or delete the repeated row."
            )
            findings.append(row.finding("id", message))
            row.sound = first.sound = False
            if name_key(row.values.get("name", "")) == name_key(first.values.get("name", "")):
                continue
            key = f"in row {row.row}"
        places.append(identity_in(noun, row, key))
    directory = Directory.of(noun, places, seen)
    directory.teach({key: row.values.get("other_names", "") for key, row in by_id.items()})
    directory.lacks_an_id = any("id" not in row.values for row in rows)
    directory.lacks_a_name = noun == "district" and any("name" not in row.values for row in rows)
    return directory
