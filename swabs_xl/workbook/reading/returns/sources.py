"""Files of any kind, as lines for the sheet Returns."""

import csv
import datetime
import io
from collections.abc import Iterator

from swabs_xl.disk.files import File
from swabs_xl.domain.findings import refusal
from swabs_xl.domain.text.wording import day_text, grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, Mark, Percentage, Unreadable
from swabs_xl.workbook.reading.csv_files import decoded
from swabs_xl.workbook.reading.returns.lines import source_line

MOST_LINES, MOST_LETTERS = schema.RETURNS.most_rows, 2 * 2**20
_LONGEST_LINE = 32_000  # a cell holds no more
_SAMPLE_LINES = 20


def require_modest(name: str, lines: int, letters: int) -> None:
    if lines > MOST_LINES or letters > MOST_LETTERS:
        limit = f"{grouped(MOST_LINES)} lines or {MOST_LETTERS // 2**20} MB of text"
        raise refusal(name, f"The returns are over {limit}. Give only today's messages.")


def lines_of_text(file: File) -> list[str]:
    is_wide = file.content[:200].count(0) > 10  # UTF-16
    require_modest(file.name, 0, len(file.content) // (2 if is_wide else 1))
    text = decoded(file.content, file.name)[0]
    lines = text.splitlines()
    require_modest(file.name, len(lines), len(text))
    if file.name.lower().endswith((".csv", ".tsv")):
        lines = list(_as_cells(text, lines))
    return _headed(file.name, file.name, lines)


def lines_of_book(name: str, book: Book) -> list[str]:
    lines: list[str] = []
    for title in (title for title in book.titles if not book.is_hidden(title)):
        grid = book.grid(title)
        require_modest(name, len(lines) + len(grid.rows), 0)
        left = min((min(cells) for cells in grid.rows.values()), default=1)
        rows = [line_of(grid, row, left) for row in sorted(grid.rows)]
        lines += _headed(name, f"{name}, {title}", rows)
    return lines


def line_of(grid: Grid, row: int, left: int = 1) -> str:
    cells = grid.rows[row]
    texts = [text_of(cells.get(column)) for column in range(left, max(cells) + 1)]
    for column in cells:
        if grid.marks.get((row, column)) in (Mark.STRUCK, Mark.PARTLY_STRUCK, Mark.RAISED):
            texts[column - left] = f"~{texts[column - left]}~"
    return " | ".join(" ".join(text.replace("|", "/").split()) for text in texts)


def text_of(value: object) -> str:
    if isinstance(value, datetime.date):
        return day_text(value)
    if isinstance(value, Percentage):
        return f"{100 * value:.15g}%"
    if isinstance(value, Unreadable):
        return "#unreadable"
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)


def _as_cells(text: str, lines: list[str]) -> Iterator[str]:
    opening = "".join(lines[:_SAMPLE_LINES])
    delimiter = next((sign for sign in "\t;|" if opening.count(sign) >= min(len(lines), 2)), ",")
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True))
    except csv.Error:  # a quote that is never closed would hide the lines below it
        rows = [line.split(delimiter) for line in lines]
    for cells in rows:
        texts = [" ".join(cell.replace("|", "/").split()) for cell in cells]
        while texts and not texts[-1]:
            texts.pop()
        yield " | ".join(texts)


def _headed(name: str, source: str, lines: list[str]) -> list[str]:
    if any(len(line) > _LONGEST_LINE for line in lines):
        raise refusal(name, f"A line is over {grouped(_LONGEST_LINE)} letters long. Split it.")
    lines = [line.strip(" ").replace("\t", " | ") for line in lines if line.strip()]
    return [source_line(source), *lines] if lines else []
