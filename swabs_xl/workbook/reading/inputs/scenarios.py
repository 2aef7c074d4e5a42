"""The Scenarios sheet. Only a comparison reads it, so a fault here never stops a solve."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from swabs_xl.domain.findings import Finding, raise_if_errors, settled
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.queues import PlaceKey
from swabs_xl.domain.scenario import Scenario, reports_scenarios
from swabs_xl.domain.text.names import ascii_digits, did_you_mean, quoted
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.inputs.parameters import doubts_about
from swabs_xl.workbook.reading.inputs.units import foreign_price

_FIGURE = re.compile(
    r"[\s:=+]+(?P<tests>\d{1,3}(?:,\d{2,3}){0,2},\d{3}|\d{1,9})"
    r"(?: (?:more )?tests)?(?: (?:a|per) day)?\s*(?:[;.]\s|;|,(?!\d+\s*(?:[,;]|$))|\.?$)"
)


def read_scenarios(
    book: Book, problem: Problem, seen: Sequence[PlaceIdentity], findings: list[Finding]
) -> list[Scenario]:
    """Without any rows, the report's. Warnings are added to `findings`."""
    title = sheets.find_sheet(schema.SCENARIOS, book, findings, required=False)
    grid = book.grid(title) if title else None
    rows = read_table(grid, schema.SCENARIOS, findings) if grid and grid.rows else None
    districts, labs = Directory.of_districts(problem, seen), Directory.of_labs(problem, seen)
    scenarios = [
        Scenario(
            row.values.get("name", ""),
            _values(row, problem, findings),
            _listed(row, "emptied", districts, findings),
            _listed(row, "closed", labs, findings),
            _extra(row, problem, {"district": districts, "lab": labs}, findings),
        )
        for row in rows or []
    ]
    findings[:] = settled(findings, problem.settings.confirmed)
    raise_if_errors(said_once(findings))
    return [
        replace(s, stated=tuple(_stated(s, problem)))
        for s in scenarios or reports_scenarios(problem)
    ]


def _values(row: Row, problem: Problem, findings: list[Finding]) -> dict[str, Any]:
    stated = [parameter for parameter in schema.PARAMETER_ROWS if parameter.key in row.values]
    for parameter in stated:
        value = row.values[parameter.key]
        if fault := foreign_price(parameter, value, problem.parameters.currency):
            findings.append(row.finding(parameter.key, fault))
        else:
            for found in doubts_about(parameter, value):
                findings.append(replace(found, sheet=row.grid.name, cell=row.cell(parameter.key)))
    return {parameter.key: row.values[parameter.key] for parameter in stated}


def _stated(scenario: Scenario, problem: Problem) -> Iterator[str]:
    for parameter in schema.PARAMETER_ROWS:
        entered = parameter.value_in(problem)
        if (value := scenario.values.get(parameter.key, entered)) != entered:
            yield f"{parameter.in_words(value)}."


def _extra(
    row: Row, problem: Problem, directories: Mapping[str, Directory], findings: list[Finding]
) -> dict[PlaceKey, int]:
    extra: Counter[PlaceKey] = Counter()
    rest = ascii_digits(row.values.get("extra", ""))
    while rest := rest.strip(" ,;"):
        # A name may hold a figure and a comma, so each way to end it is tried.
        figures = list(_FIGURE.finditer(rest))
        named = ((m, _places(rest[: m.start()], directories)) for m in figures)
        figure, places = next(((m, found) for m, found in named if found), (None, []))
        if not figure or places[1:]:
            findings.append(row.finding("extra", _fault(rest, figures, places, directories)))
            break
        extra[places[0]] += int(figure["tests"].replace(",", ""))
        rest, (kind, key) = rest[figure.end() :], places[0]
        if kind == "lab" and not problem.lab_by_id[key].open:
            message = (
                f"{problem.lab_by_id[key].label} is closed, so more capacity there does nothing."
            )
            findings.append(row.finding("extra", message, "warning"))
    return extra


def _places(name: str, directories: Mapping[str, Directory]) -> list[PlaceKey]:
    """A first word of District or Lab says which is meant."""
    word, _, rest = name.partition(" ")
    kind = word.casefold()
    found = [(noun, key) for noun, known in directories.items() for key in known.matches(name)]
    if kind in directories and not found:
        return [(kind, key) for key in directories[kind].matches(rest)]
    return found


def _fault(
    text: str,
    figures: Sequence[re.Match[str]],
    places: Sequence[PlaceKey],
    directories: Mapping[str, Directory],
) -> str:
    if places:
        meant = " or ".join(f"{kind.capitalize()} {key}" for kind, key in places[:5])
        return f"Extra capacity names more than one place at {quoted(text)}. Type {meant}."
    if not figures:
        return (
            f"Extra capacity cannot be read at {quoted(text)}. Type each place and then its whole "
            "number of tests a day, such as: Haridwar 2000, Mela Hospital 500."
        )
    name = text[: figures[0].start()]
    hint = did_you_mean(name, (n for known in directories.values() for n in known.names.values()))
    return f"There is no district or lab {quoted(name)}.{hint} Use a name from Districts or Labs."


def _listed(
    row: Row, column: str, directory: Directory, findings: list[Finding]
) -> tuple[str, ...]:
    def split(text: str, separators: str) -> list[str]:
        # A name may hold a comma, so text is split only where it names nothing as it is.
        if not separators or directory.matches(text):
            return [text]
        parts = [part.strip() for part in re.split(separators[0], text)]
        return [name for part in parts if part for name in split(part, separators[1:])]

    names = split(row.values[column], ";,") if column in row.values else []
    found = [directory.find(row, column, findings, name) for name in names]
    return tuple(key for key in found if key)
