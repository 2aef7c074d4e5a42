"""The rows of Assignments that are marked Fixed."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase
from typing import NamedTuple

from swabs_xl.domain.findings import Finding, InputError, raise_if_errors
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.problem import MOST_STOPS_LIMIT, Problem
from swabs_xl.domain.text.wording import counted, grouped, listed
from swabs_xl.domain.verdict import Verdict
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.headers import locate
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.rows import Row, read_table
from swabs_xl.workbook.reading.plans import place_named

_TABLE = schema.ASSIGNMENTS
_DIVERT = (
    "They will wait there. To divert the van instead, put an open lab of another district in its "
    "place in {rows}, "
    "keep Yes under Fixed, and solve again. If it has not left, empty Fixed."
)
_DELETED_LAB = (
    "This row is fixed to a lab that has been deleted. If the lab has closed, put its row back on "
    "Labs and set Open to No. If the van has not left, empty Fixed."
)


class _Fixed(NamedTuple):
    district: str
    lab: str
    row: Row


@dataclass(frozen=True)
class Marks:
    rows: list[_Fixed] = field(default_factory=list)

    @property
    def fixed(self) -> dict[tuple[str, str], int]:
        loads: Counter[tuple[str, str]] = Counter()
        for district, lab, row in self.rows:
            loads[district, lab] += row.values["samples"]
        return dict(loads)

    def warnings(self, problem: Problem, verdict: Verdict) -> Iterator[Finding]:
        """For each rule that they would have broken."""
        for rule in verdict.excused_rules:
            rows = [row for district, lab, row in self.rows if (district, lab) in rule.involved]
            is_closed = not (rule.district_id or problem.lab_by_id[str(rule.lab_id)].open)
            advice = _DIVERT if is_closed else "That stands, because of Fixed in {rows}."
            message = f"{rule.message} {advice.format(rows=_numbers(rows))}"
            yield rows[0].finding("fixed", message, "warning")


def marked_cells(grid: Grid) -> list[tuple[int, int]]:
    """Those under Fixed that hold anything."""
    header = locate(grid, _TABLE)
    column = header.positions.get("fixed", 0)
    return [
        (row, column) for row, cells in grid.rows.items() if row > header.row and column in cells
    ]


def require_no_marked_copy(book: Book) -> None:
    """Vans that are marked only there would be planned anew."""
    for title in (title for title in book.titles if re.fullmatch(rf"{_TABLE.name} \(\d+\)", title)):
        rows = [] if book.is_hidden(title) else read_table(book.grid(title), _TABLE, []) or []
        if marked := next((row for row in rows if row.values.get("fixed")), None):
            message = (
                f"Marks under Fixed count only on {_TABLE.name}, and not on a copy. Type them "
                "there. Then delete, hide or rename this sheet."
            )
            raise InputError([marked.finding("fixed", message)])


def require_fixed_column(grid: Grid) -> None:
    """Where rows are known to be fixed: losing the column must not free vans that have left."""
    header = locate(grid, _TABLE)
    if header.places and "fixed" not in header.places:
        message = (
            "Some rows were fixed, but the column Fixed is gone. Type Fixed as the header of its "
            "column, or of an empty one, and Yes under it for what has gone."
        )
        raise InputError([Finding("error", message, grid.name, f"A{header.row}")])


def read_marks(grid: Grid, problem: Problem, seen: Sequence[PlaceIdentity]) -> Marks:
    """Marking one stop marks its trip. Faults in other rows are no concern here."""
    if not marked_cells(grid):
        return Marks()
    findings: list[Finding] = []
    districts, labs = Directory.of_districts(problem, seen), Directory.of_labs(problem, seen)
    rows = read_table(grid, _TABLE, findings)
    if rows is None or any("samples" not in row.positions for row in rows[:1]):
        raise_if_errors(findings)
    places = [
        (place_named(row, districts, findings), place_named(row, labs, findings), row)
        for row in rows or []
    ]

    def travels(district: str | None, lab: str | None) -> bool:
        return lab is None or problem.lab_by_id[lab].district_id != district

    def is_marked(row: Row) -> bool:
        typed = grid.at(row.row, row.positions["fixed"])
        return bool(row.values.get("fixed", typed is not None))

    trips = {district for district, lab, row in places if is_marked(row) and travels(district, lab)}
    chosen = [
        (d, lab, row)
        for d, lab, row in places
        if is_marked(row) or (d in trips and travels(d, lab))
    ]
    numbers = {str(row.row) for *_, row in chosen}
    faults = [f for f in findings if (f.cell or "").lstrip(ascii_uppercase) in numbers]
    faults += [
        row.finding("fixed", _DELETED_LAB)
        for _, lab, row in chosen
        if lab is None and any(labs.is_gone(row.values.get(key)) for key in ("lab_id", "lab"))
    ][:1]
    raise_if_errors(said_once(faults))
    marks = Marks([_Fixed(district, lab, row) for district, lab, row in chosen if district and lab])
    raise_if_errors(list(_too_many(marks, problem)))
    return marks


def _too_many(marks: Marks, problem: Problem) -> Iterator[Finding]:
    by_district = defaultdict(list)
    for entry in marks.rows:
        by_district[entry.district].append(entry)
    for key, entries in by_district.items():
        district, rows = problem.district_by_id[key], [entry.row for entry in entries]
        samples, fixed = problem.samples_to_place(district), sum(r.values["samples"] for r in rows)
        if fixed > samples:
            message = (
                f"{district.name} has {counted(samples, 'sample')}, but {grouped(fixed)} are "
                f"fixed, in {_numbers(rows)}. Lower Samples there by {grouped(fixed - samples)}, "
                "empty Fixed for what has not gone, or correct the district's Samples."
            )
            yield rows[-1].finding("samples", message)
        stops = {
            lab
            for _, lab, row in entries
            if row.values["samples"] and problem.lab_by_id[lab].district_id != key
        }
        if problem.parameters.by_route and len(stops) > MOST_STOPS_LIMIT:
            message = (
                f"The fixed trip of {district.name} has {len(stops)} stops, and {MOST_STOPS_LIMIT} "
                "is the most that can be priced. Join the loads of labs that are close together."
            )
            yield rows[-1].finding("fixed", message)


def _numbers(rows: Sequence[Row]) -> str:
    noun = "rows" if len(rows) > 1 else "row"
    return f"{noun} {listed((str(row.row) for row in rows), 30)}"
