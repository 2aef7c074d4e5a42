"""Fill in what an office's lists lack: coordinates, districts, IDs and the like."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from swabs_xl.disk.files import File, wants_macros
from swabs_xl.domain.findings import Doubt, Finding, InputError, raise_if_errors
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.reports.sentences import timestamp
from swabs_xl.domain.text.names import quoted
from swabs_xl.domain.text.wording import counted, listed
from swabs_xl.jobs.opening import open_book, use_currency_of
from swabs_xl.places import locating
from swabs_xl.places.place import Place
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import Grid, address
from swabs_xl.workbook.editing import lists
from swabs_xl.workbook.editing.columns import column_for
from swabs_xl.workbook.editing.guesses import (
    DISTRICT,
    POSITION,
    Guessed,
    take_back_guesses,
    write_guesses,
)
from swabs_xl.workbook.editing.parameters import write_unstated_parameters
from swabs_xl.workbook.editing.status import set_last_run
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.cells.columns import absence_of
from swabs_xl.workbook.reading.cells.headers import locate as locate_header
from swabs_xl.workbook.reading.cells.repeats import said_once
from swabs_xl.workbook.reading.cells.row_roles import data_rows
from swabs_xl.workbook.reading.csv_files import read_csv
from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.reading.inputs.problem import (
    ADD_ITS_DISTRICT,
    input_grids,
    read_book,
    without_doubts,
)
from swabs_xl.workbook.reading.lists import COORDINATES, Listed, read_lists, rows_of
from swabs_xl.workbook.reading.past_days import read_past_days
from swabs_xl.workbook.record.loading import load_record
from swabs_xl.workbook.results.sheets.places import places_page
from swabs_xl.workbook.results.sheets.problems import PROBLEMS, problems_page
from swabs_xl.workbook.schema.kinds import Reference
from swabs_xl.workbook.template.builder import TEMPLATE_VALUES, build_workbook

_TABLES = (schema.DISTRICTS, schema.LABS)


@dataclass(frozen=True)
class Located:
    summary: str
    findings: list[Finding]  # all that is still wrong, or worth a look
    has_helped: bool  # something new was filled in, and not just from the nearest point
    content: bytes
    ending: str

    @property
    def is_ready(self) -> bool:
        return all(finding.severity != "error" for finding in self.findings)


def locate(files: Sequence[File], output: Path | None = None, *, office: bool = False) -> Located:
    """A workbook, or the lists of districts and of labs. `output` is where the copy will go."""
    if files[1:]:
        macros = bool(output and wants_macros(output))
        return _locate(*_book_of_lists(files, macros=macros, office=office), are_lists=True)
    book = open_book(files[0], output)
    return _locate(book, write_unstated_parameters(book, TEMPLATE_VALUES) if office else [])


def locate_by_letter(files: Sequence[File]) -> Located:
    """Bare lists get the template's rules. A workbook that has Parameters keeps its own."""
    has_rules = not files[1:] and sheets.titles_for(schema.PARAMETERS, open_book(files[0]))
    return locate(files, office=not has_rules)


def _book_of_lists(
    files: Sequence[File], *, macros: bool, office: bool
) -> tuple[FileBook, list[Finding]]:
    """The template with the lists in it, faults and all. Also gives warnings."""
    use_currency_of(None)
    findings: list[Finding] = []
    rows = {}
    for table, file in zip(_TABLES, files, strict=True):
        grid = read_csv(file, table, findings)
        rows[table.name], header = rows_of(grid, table), locate_header(grid, table)
        # The template has every column, and none of the other rows, so its reader cannot say these.
        if header.positions:
            data_rows(grid, table, header, findings, None)
    if absence := absence_of(schema.LABS.column("backlog"), grid, header):
        findings.append(absence)
    if isinstance(absence, Doubt):  # it has another name
        for row in rows[schema.LABS.name]:
            del row.values["backlog"]
    values = {name: [row.values for row in listing] for name, listing in rows.items()}
    rules = with_values(Problem((), ()), TEMPLATE_VALUES if office else {})
    book = FileBook(build_workbook(rules, macros=macros, for_office=office, rows=values), "lists")
    for table in (table for table in _TABLES if rows[table.name]):
        lists.copy_unread_cells(book, table, rows[table.name])
    return book, findings


def _locate(book: FileBook, warnings: Sequence[Finding], *, are_lists: bool = False) -> Located:
    """Change the book, as far as it can be done."""
    findings: list[Finding] = []
    grids = input_grids(book, findings)
    raise_if_errors(findings)
    titles = {table: grids[table.name].name for table in _TABLES}
    headers = [locate_header(grids[table.name], table) for table in _TABLES]
    earlier = {table: take_back_guesses(book, titles[table], table) for table in _TABLES}
    notes = [note for table in _TABLES for note in lists.give_out_ids(book, table, grids)]
    districts, labs = read_lists(*(grids[table.name] for table in _TABLES))
    homes, members = ([entry.place for entry in listing] for listing in (districts, labs))
    states = locating.locate(homes, members)
    types = dict(lists.unclear_types([lab.row for lab in labs]))
    notes += [
        *lists.add_backlog(book, titles[schema.LABS]),
        *said_once(list(types.values())),
    ]
    has_helped = any("id" not in header.places for header in headers) or bool(
        types and (are_lists or "private" in headers[1].stood_in)
    )
    explained: set[tuple[str | None, str | None]] = set()
    for table, listing in zip(_TABLES, (districts, labs), strict=True):
        for key in (
            [*(["district"] if table is schema.LABS else []), *COORDINATES] if listing else ()
        ):
            column_for(book, titles[table], table, key)
        guesses = dict(_guesses(listing))
        has_helped |= any(
            by_name and guess._replace(why="") not in earlier[table]
            for guess, by_name in guesses.items()
        )
        write_guesses(book, titles[table], table, [*guesses, *(types if listing is labs else ())])
        for finding, cells in _doubts(grids[table.name], table, listing):
            notes.append(finding)
            explained.update((finding.sheet, cell) for cell in cells)
    findings = [*notes, *warnings, *book.losses, *_faults(book, explained)]
    findings.sort(key=lambda finding: finding.severity)
    summary, now = _summary(homes, members, states), timestamp(datetime.now())
    pages = [
        places_page(homes, members, summary),
        *([problems_page(findings, now)] if findings else []),
    ]
    book.replace_outputs(pages, keep=book.outputs.keys() - {PROBLEMS})
    set_last_run(book, f"Located on {now}. {summary} See Places.")
    return Located(summary, findings, has_helped, book.to_bytes(), book.ending)


def _guesses(listing: list[Listed]) -> Iterator[tuple[Guessed, bool]]:
    """Each with whether it was made from a name."""
    for entry in listing:
        place, row = entry.place, entry.row.row
        if not entry.has_no_position:
            place.guess = None
        if guess := place.guess:
            why = f"{guess.source}. It may be {guess.rough_km} km off."
            yield Guessed(row, POSITION, guess.point, why), True
        if place.district and place.district_source:
            home = Reference().shown(place.district.reference)
            yield Guessed(row, DISTRICT, (home,), f"by {place.district_source}."), bool(place.town)


def _doubts(
    grid: Grid, table: schema.Table, listing: list[Listed]
) -> Iterator[tuple[Finding, list[str]]]:
    """Each with the cells whose errors it explains."""
    columns = locate_header(grid, table).positions
    for entry in listing:
        place, row, name = entry.place, entry.row.row, quoted(entry.place.name)
        if not place.point and entry.has_no_position:
            why = " ".join(place.doubts) or "No town of that name is known in this state."
            message = f"{name} could not be placed. {why} Type its coordinates."
            cells = [address(row, columns[key]) for key in COORDINATES]
            yield grid.finding(row, columns["latitude"], message), cells
        elif place.typed:
            for doubt in place.doubts:
                yield grid.finding(row, columns["latitude"], doubt, "warning"), []
        if place.outside and place.district:
            message = f"{name} is put in {place.district.name}. {place.outside}. {ADD_ITS_DISTRICT}"
            yield grid.finding(row, columns["district"], message, "warning"), []
        elif place.outside:
            message = f"{name} seems to be outside every district. {place.outside}."
            finding = grid.finding(row, columns["district"], f"{message} {ADD_ITS_DISTRICT}")
            yield finding, [address(row, columns["district"])]


def _faults(book: FileBook, explained: set[tuple[str | None, str | None]]) -> list[Finding]:
    try:
        record = load_record(book, read_past_days(book)).record
        return list(without_doubts(read_book(book, record).problem).warnings)
    except InputError as error:
        return [found for found in error.problems if (found.sheet, found.cell) not in explained]


def _summary(districts: list[Place], labs: list[Place], states: list[str]) -> str:
    headquarters, positions = (sum(bool(p.guess) for p in places) for places in (districts, labs))
    homes = sum(bool(lab.district_source) for lab in labs)
    missing = sum(not place.point for place in (*districts, *labs))
    where = f"The list is taken to be of {listed(states)}." if states else "No state fits the list."
    return (
        f"{where} Guessed: the positions of {headquarters} headquarters and "
        f"{counted(positions, 'lab')}, and the districts of {counted(homes, 'lab')}."
        + (f" Without a position: {counted(missing, 'place')}; see Problems." if missing else "")
    )
