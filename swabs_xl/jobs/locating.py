"""Fill in the coordinates and districts that an office's lists lack."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from swabs_xl.disk.files import File, wants_macros
from swabs_xl.domain.findings import Finding, InputError, raise_if_errors
from swabs_xl.domain.names import quoted
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.sentences import timestamp
from swabs_xl.domain.wording import counted, listed
from swabs_xl.jobs.opening import FileDay, ending_of, open_book
from swabs_xl.places import locating
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import address
from swabs_xl.workbook.editing.columns import add_column, column_for
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.headers import locate as locate_header
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.lists import COORDINATES, Listed, read_lists, rows_of
from swabs_xl.workbook.results.sheets.places import places_page
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page
from swabs_xl.workbook.schema.kinds import Reference
from swabs_xl.workbook.template.builder import build_workbook

_TABLES = (schema.DISTRICTS, schema.LABS)
_REMARKS = "Remarks: guesses"


@dataclass(frozen=True)
class Located:
    summary: str
    findings: list[Finding]  # all that is still wrong, or worth a look
    by_name: int  # rows that were filled in from a place's name
    content: bytes
    ending: str

    @property
    def is_ready(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)


def locate(files: Sequence[File], output: Path | None = None) -> Located:
    """A workbook, or the lists of districts and of labs. `output` is where the copy will go."""
    if files[1:]:
        macros = bool(output and wants_macros(output))
        return _locate(*_book_of_lists(files[0], files[1], macros=macros))
    return _locate(open_book(files[0], output), [])


def _book_of_lists(districts: File, labs: File, *, macros: bool) -> tuple[FileBook, list[Finding]]:
    """The template with the lists in it, faults and all. Also gives warnings."""
    findings: list[Finding] = []
    rows = {}
    for table, file in zip(_TABLES, (districts, labs), strict=True):
        grid = read_csv(file, table, findings)
        rows[table.name] = rows_of(grid, table)
        about_rows: list[Finding] = []
        read_table(grid, table, about_rows)
        findings += [found for found in about_rows if found.message.startswith("This row")]
    values = {name: [row.values for row in listing] for name, listing in rows.items()}
    book = FileBook(build_workbook(Problem((), ()), macros=macros, rows=values), "lists")
    for table in (table for table in _TABLES if rows[table.name]):
        header, cells = rows[table.name][0].header, {}
        keys = {place: key for key, place in header.positions.items()}
        for place in sorted({p for row in rows[table.name] for p in row.grid.rows[row.row]}):
            label = " ".join(header.labels.get(place, ["No header"]))
            column = (
                column_for(book, table.name, table, keys[place])
                if place in keys
                else add_column(book, table.name, table, label)
            )
            for number, row in enumerate(rows[table.name], 2):
                if keys.get(place) not in row.values and (held := row.grid.at(row.row, place)):
                    cells[number, column] = held
        book.write_cells(table.name, cells)
    return book, findings


def _locate(book: FileBook, warnings: Sequence[Finding]) -> Located:
    """Change the book, as far as it can be done."""
    findings: list[Finding] = []
    titles = [sheets.find_sheet(table, book, findings, required=True) or "" for table in _TABLES]
    raise_if_errors(findings)
    districts, labs = read_lists(*map(book.grid, titles))
    homes, members = ([entry.place for entry in listing] for listing in (districts, labs))
    states = locating.locate(homes, members)
    for entry in (entry for entry in (*districts, *labs) if not entry.has_no_position):
        entry.place.guess = None
    by_name = sum(bool(p.guess or (p.district_source and p.town)) for p in (*homes, *members))
    for title, table, listing in zip(titles, _TABLES, (districts, labs), strict=True):
        _write_guesses(book, title, table, listing)
    findings = [*_doubts(book, titles, districts, labs), *warnings, *book.losses]
    try:
        findings += FileDay.of(book).problem.warnings
    except InputError as error:
        unplaced = {
            (title, address(entry.row.row, place))
            for title, table, listing in zip(titles, _TABLES, (districts, labs), strict=True)
            for key, place in locate_header(book.grid(title), table).positions.items()
            for entry in listing
            if key in COORDINATES and entry.has_no_position and not entry.place.guess
        }
        findings += [found for found in error.problems if (found.sheet, found.cell) not in unplaced]
    findings.sort(key=lambda finding: finding.severity)
    summary, now = _summary(homes, members, states), timestamp(datetime.now())
    pages = [places_page(homes, members, summary), *[problems_page(findings, now)] * bool(findings)]
    book.replace_outputs(pages, keep=book.outputs.keys() - {PROBLEMS})
    set_last_run(book, f"Located on {now}. {summary} See Places.")
    return Located(summary, findings, by_name, book.to_bytes(), ending_of(book))


def _write_guesses(book: FileBook, title: str, table: schema.Table, listing: list[Listed]) -> None:
    keys = [*["district"] * (table is schema.LABS), *COORDINATES]
    columns = {key: column_for(book, title, table, key) for key in keys} if listing else {}
    cells: dict[tuple[int, int], object] = {}
    remarks: dict[int, list[str]] = {}
    for entry in listing:
        place, row = entry.place, entry.row.row
        if place.guess:
            before = _before(*map(entry.held, COORDINATES))
            remarks.setdefault(row, []).append(
                f"GUESS: the position is {place.guess.source}. "
                f"It may be {place.guess.rough_km} km off. {before}"
            )
            cells.update(
                zip(((row, columns[k]) for k in COORDINATES), place.guess.point, strict=True)
            )
        if place.district and place.district_source:
            before = _before(entry.held("district"))
            remarks.setdefault(row, []).append(
                f"GUESS: District is by {place.district_source}. {before}"
            )
            cells[row, columns["district"]] = Reference().shown(place.district.reference)
    if remarks:
        labels = locate_header(book.grid(title), table).labels
        column = next((place for place, parts in labels.items() if parts[-1] == _REMARKS), None)
        column = column or add_column(book, title, table, _REMARKS)
        for row, texts in remarks.items():
            earlier = book.grid(title).at(row, column)
            cells[row, column] = " ".join([*texts, *[str(earlier)] * bool(earlier)])
    book.write_cells(title, cells)


def _before(*held: object) -> str:
    typed = [quoted(value) for value in held if value is not None]
    return f"It was {' and '.join(typed) or 'empty'}."


def _doubts(book: FileBook, titles: list[str], *listings: list[Listed]) -> Iterator[Finding]:
    for title, table, listing in zip(titles, _TABLES, listings, strict=True):
        grid = book.grid(title)
        column = locate_header(grid, table).positions.get("latitude", 1)
        for entry in listing:
            place, row = entry.place, entry.row.row
            if entry.has_no_position and not place.guess:
                why = " ".join(place.doubts) or "No town of that name is known in this state."
                message = f"{quoted(place.name)} could not be placed. {why} Type its coordinates."
                yield grid.finding(row, column, message)
            elif place.typed:
                yield from (grid.finding(row, column, doubt, "warning") for doubt in place.doubts)


def _summary(districts: list[locating.Place], labs: list[locating.Place], states: list[str]) -> str:
    headquarters, positions = (sum(bool(p.guess) for p in places) for places in (districts, labs))
    homes = sum(bool(lab.district_source) for lab in labs)
    missing = sum(not place.point for place in (*districts, *labs))
    where = f"The list is taken to be of {listed(states)}." if states else "No state fits the list."
    return (
        f"{where} Guessed: the positions of {headquarters} headquarters and "
        f"{counted(positions, 'lab')}, and the districts of {counted(homes, 'lab')}."
        + f" Without a position: {counted(missing, 'place')}; see Problems."
        * bool(missing)
    )
