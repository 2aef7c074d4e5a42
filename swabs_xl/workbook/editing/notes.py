"""What the user has added to Assignments. It follows its row, or else goes to Kept notes."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from swabs_xl.domain.findings import Finding
from swabs_xl.domain.identity import PlaceIdentity
from swabs_xl.domain.problem import Problem
from swabs_xl.domain.text.wording import counted, day_text
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, Percentage, Unreadable
from swabs_xl.workbook.books.page import HEADER, INPUT_YELLOW, Area, Page, Style
from swabs_xl.workbook.books.references import with_rows_moved
from swabs_xl.workbook.reading.cells.directory import Directory
from swabs_xl.workbook.reading.cells.headers import Header, is_number, locate
from swabs_xl.workbook.reading.cells.rows import read_table
from swabs_xl.workbook.reading.plans import assignments_in, place_named

_TABLE = schema.ASSIGNMENTS
_KEPT, _KEPT_HEADERS = "Kept notes", {"Plan of": 14.0, "District": 22.0, "Lab": 42.0, "Note": 70.0}
_COMMENTS, _WIDTH = "Comments", 28.0

Pair = tuple[str | None, str | None]  # the IDs of a district and a lab


@dataclass
class _Notes:
    """Both are by their place on the old sheet."""

    headers: dict[int, str] = field(default_factory=dict)
    cells: dict[int, dict[int, object]] = field(default_factory=lambda: defaultdict(dict))


def keep_notes(
    book: Book, problem: Problem, seen: Sequence[PlaceIdentity], page: Page | None = None
) -> list[Finding]:
    """`page` is the new Assignments, if there is one. Gives warnings."""
    if not (grid := assignments_in(book)):
        return []
    header = locate(grid, _TABLE)
    notes, formulas = _notes_on(book, grid, header), book.formulas(grid.name)
    if page and notes.headers:
        # A formula reads its row by the columns' letters, so it follows only if they stay.
        is_in_place = header.positions == locate(page.grid(grid.name), _TABLE).positions
        columns, rows = _add_columns(page, notes), _same_rows(grid, page, problem, seen)
        for old, new in rows.items():
            cells = notes.cells[old]
            for column in list(cells):
                if not (text := formulas.get((old, column))):
                    page.rows[new - 1][columns[column] - 1] = cells.pop(column)
                elif is_in_place and columns[column] == column:
                    moved = with_rows_moved(text, lambda row: rows.get(row, row))
                    page.put_formula(new, column, f"={moved}", None)
                    del cells[column]
    day = day_text(problem.parameters.date or datetime.date.today())
    kept = [
        [
            day,
            *(grid.at(row, header.positions.get(key, 0)) for key in ("district", "lab")),
            _in_words(notes.headers.get(column), value, formulas.get((row, column))),
        ]
        for row, cells in sorted(notes.cells.items())
        for column, value in cells.items()
    ]
    if not kept:
        return []
    title, first = _add_to_kept(book, kept)
    message = f"From rows of Assignments that are gone, {counted(len(kept), 'note')} moved here."
    return [Finding("warning", message, title, f"A{first}")]


def _notes_on(book: Book, grid: Grid, header: Header) -> _Notes:
    labels = {column: " ".join(parts) for column, parts in header.labels.items()}
    first_named = {label: column for column, label in sorted(labels.items(), reverse=True)}
    words = {first_named.get(label) for label in schema.ASSIGNMENTS_WORDS}
    figures = {first_named.get(label) for label in schema.ASSIGNMENTS_FIGURES}
    ours = {*header.positions.values(), *words, *figures}
    notes = _Notes({column: label for column, label in labels.items() if column not in ours})
    comments = defaultdict(list)
    for (row, _), text in sorted(book.comments(grid.name).items()):
        comments[row].append(" ".join(text.split()))
    stored = {(row, at): value for row, cells in grid.rows.items() for at, value in cells.items()}
    for (row, column), value in {**dict.fromkeys(book.formulas(grid.name)), **stored}.items():
        is_load = is_number(grid.at(row, header.positions.get("samples", 0)))
        if header.top <= row <= header.row:
            continue
        if column not in ours:
            notes.headers.setdefault(column, "")
            notes.cells[row][column] = _plain(value)
        elif isinstance(value, str) and (column in figures or not is_load):
            comments[row].append(value)
    if comments:
        taken = max([0, *labels, *notes.headers, *(column for _, column in stored)])
        column = first_named.get(_COMMENTS, taken + 1)
        notes.headers[column] = _COMMENTS
        for row, texts in comments.items():
            earlier = notes.cells[row].get(column)
            notes.cells[row][column] = "; ".join(
                texts if earlier is None else [str(earlier), *texts]
            )
    return notes


def _plain(value: object) -> object:
    """As it can be written without its number format."""
    if isinstance(value, datetime.datetime) and value.year < 1901:
        value = value.time()
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    if isinstance(value, datetime.datetime):
        return f"{day_text(value)} {value:%H:%M}".removesuffix(" 00:00")
    if isinstance(value, Percentage):
        return f"{100 * value:.15g}%"
    if isinstance(value, datetime.timedelta):
        return str(value)
    return None if isinstance(value, Unreadable) else value


def _add_columns(page: Page, notes: _Notes) -> dict[int, int]:
    """Gives the new place of each. It is the old one, unless that is taken."""
    places = {}
    for column, label in sorted(notes.headers.items()):
        place = places[column] = max(column, len(page.widths) + 1)
        for row in page.rows:
            row += [None] * (place - len(row))
        page.widths += [_WIDTH] * (place - len(page.widths))
        page.rows[0][place - 1] = label or None
        page.areas.append(Area(2, place, len(page.rows), place, Style(fill=INPUT_YELLOW)))
        page.paint(1, place, HEADER)
    return places


def _same_rows(
    grid: Grid, page: Page, problem: Problem, seen: Sequence[PlaceIdentity]
) -> dict[int, int]:
    """The new number of each old row whose district still sends to that lab."""
    districts, labs = Directory.of_districts(problem, seen), Directory.of_labs(problem, seen)

    def rows_by_pair(sheet: Grid) -> dict[Pair, list[int]]:
        found = defaultdict(list)
        for row in read_table(sheet, _TABLE, []) or []:
            found[place_named(row, districts, []), place_named(row, labs, [])].append(row.row)
        return found

    old, new = rows_by_pair(grid), rows_by_pair(page.grid(grid.name))
    return {a: b for pair in old for a, b in zip(old[pair], new[pair], strict=False)}


def _in_words(label: str | None, value: object, formula: str | None) -> str:
    parts = [f"{label}:"] if label else []
    if value is not None:
        parts.append(f"{value:.15g}" if isinstance(value, float) else str(value))
    if formula:
        parts.append(f"(={formula})")
    return " ".join(parts)


def _add_to_kept(book: Book, rows: list[list[object]]) -> tuple[str, int]:
    """Gives the sheet's title, and the first new row."""
    for title in (title for title in book.titles if title.startswith(_KEPT)):
        stored = book.grid(title).rows
        if list(stored.get(1, {}).values())[: len(_KEPT_HEADERS)] == list(_KEPT_HEADERS):
            first = max(stored) + 1
            cells = {(r, c): v for r, row in enumerate(rows, first) for c, v in enumerate(row, 1)}
            book.write_cells(title, cells)
            return title, first
    page = Page(_KEPT, list(_KEPT_HEADERS.values()), has_header=True)
    page.add(list(_KEPT_HEADERS), HEADER)
    page.rows += rows
    return book.add_sheet(page), 2
