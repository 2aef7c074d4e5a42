"""Cells to a Plan: the hackathon's CSV, or an Assignments sheet."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from swabs_xl.domain.findings import Finding, raise_if_errors
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.plan import Plan, with_rest_as_backlog
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.domain.text.wording import listed
from swabs_xl.domain.verdict import Verdict
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table

_Entry = tuple[str, str | None, Row]  # district, lab or None for backlog, and the row


@dataclass(frozen=True)
class WrittenPlan:
    """A plan that remembers which row said what."""

    plan: Plan
    sheet: str
    entries: list[_Entry]
    warnings: list[Finding]

    def findings(self, verdict: Verdict) -> list[Finding]:
        """Each broken rule, at the last row that has a part in it, and with all the others."""
        rows: dict[tuple[str, str | None], list[Row]] = defaultdict(list)
        for district, lab, row in self.entries:
            rows[district, lab].append(row)
        findings = []
        for rule in verdict.broken_rules:
            involved = sorted(
                (row for key in rule.involved for row in rows[key]), key=lambda r: r.row
            )
            numbers = listed((str(row.row) for row in involved), len(involved))
            message = f"{rule.message} See rows {numbers}." if involved[1:] else rule.message
            findings.append(
                involved[-1].finding("samples", message)
                if involved
                else Finding("error", message, self.sheet)
            )
        return findings


def read_plan_csv(grid: Grid, problem: Problem) -> WrittenPlan:
    findings: list[Finding] = []
    districts, labs = Directory.of_districts(problem), Directory.of_labs(problem)
    entries: list[_Entry] = []
    for row in read_table(grid, schema.PLAN_CSV, findings) or []:
        source = districts.find(row, "source", findings)
        if "stays" not in row.values:
            continue
        stays = row.values["stays"]
        target = (districts if stays else labs).find(row, "destination", findings)
        if row.sound and stays and target != source:
            message = "Backlog stays where it is. Make the destination the same as the source."
            findings.append(row.finding("destination", message))
        elif row.sound and source:
            entries.append((source, None if stays else target, row))
    raise_if_errors(said_once(findings))
    return WrittenPlan(_plan(entries), grid.name, entries, said_once(findings))


def assignments_in(book: Book) -> Grid | None:
    title = book.outputs.get(schema.ASSIGNMENTS.name)
    title = title or next(iter(sheets.titles_for(schema.ASSIGNMENTS, book)), None)
    return book.grid(title) if title and book.grid(title).rows else None


def read_assignments(
    grid: Grid, problem: Problem, seen: Sequence[PlaceIdentity] = ()
) -> WrittenPlan:
    """Samples that no row places count as backlog."""
    findings: list[Finding] = []
    districts, labs = Directory.of_districts(problem, seen), Directory.of_labs(problem, seen)
    entries: list[_Entry] = []
    for row in read_table(grid, schema.ASSIGNMENTS, findings) or []:
        district, lab = place_named(row, districts, findings), place_named(row, labs, findings)
        if row.sound and district and lab:
            entries.append((district, lab, row))
    raise_if_errors(said_once(findings))
    return WrittenPlan(
        with_rest_as_backlog(problem, _plan(entries).shipments),
        grid.name,
        entries,
        said_once(findings),
    )


def place_named(row: Row, directory: Directory, findings: list[Finding]) -> str | None:
    """By ID, by name, or by both. Someone who changed only one of the two is asked."""
    noun = directory.noun
    id_column, name = f"{noun}_id", row.values.get(noun)
    if id_column not in row.values:
        if name is None and row.sound:
            findings.append(row.finding(noun, f"This row names no {noun}. Type its name or ID."))
        return directory.find(row, noun, findings)
    if key := directory.renumbered.get((name_key(row.values[id_column]), name_key(name or ""))):
        return key
    key = directory.find(row, id_column, findings)
    if key and name and not directory.is_called(key, name):
        message = (
            f"The {noun} with the ID {key} is {quoted(directory.names[key])}, not {quoted(name)}. "
            "Empty whichever of the two cells is wrong."
        )
        findings.append(row.finding(noun, message))
    return key


def _plan(entries: list[_Entry]) -> Plan:
    shipments: Counter[tuple[str, str]] = Counter()
    backlog: Counter[str] = Counter()
    for district, lab, row in entries:
        if lab is None:
            backlog[district] += row.values["samples"]
        else:
            shipments[district, lab] += row.values["samples"]
    return Plan(dict(+shipments), dict(+backlog))
