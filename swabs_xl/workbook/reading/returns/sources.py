"""Files of any kind, as lines for the sheet Returns."""

import datetime

from swabs_xl.disk.files import File
from swabs_xl.domain.findings import refusal
from swabs_xl.domain.text.wording import day_text, grouped
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid, Mark, Percentage, Unreadable
from swabs_xl.workbook.reading.csv_files import decoded
from swabs_xl.workbook.reading.returns.lines import HIDDEN, TOO_LONG, source_line

MOST_LINES, MOST_LETTERS = schema.RETURNS.most_rows, 2 * 2**20
_LONGEST_LINE = 32_000  # a cell holds no more


def require_modest(name: str, lines: int, letters: int) -> None:
    if lines > MOST_LINES or letters > MOST_LETTERS:
        limit = f"{grouped(MOST_LINES)} lines or {MOST_LETTERS // 2**20} MB of text"
        raise refusal(name, f"The returns are over {limit}. Give only today's messages.")


def lines_of_text(file: File) -> list[str]:
    require_modest(file.name, 0, len(file.content) // 2)  # UTF-16 takes two bytes a letter
    text = decoded(file.content, file.name)[0]
    require_modest(file.name, text.count("\n"), len(text))
    return _headed(file.name, text.splitlines())


def lines_of_book(name: str, book: Book) -> list[str]:
    lines: list[str] = []
    for title in (title for title in book.titles if not book.is_hidden(title)):
        grid = book.grid(title)
        require_modest(name, len(lines) + len(grid.rows), 0)
        left = min((min(cells) for cells in grid.rows.values()), default=1)
        rows = [
            (HIDDEN if row in grid.hidden_rows else "") + line_of(grid, row, left)
            for row in sorted(grid.rows)
        ]
        lines += _headed(f"{name}, {title}", rows)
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


def _headed(source: str, lines: list[str]) -> list[str]:
    lines = [line.strip(" ").replace("\t", " | ") for line in lines if line.strip()]
    lines = [line if len(line) <= _LONGEST_LINE else TOO_LONG + line[:200] for line in lines]
    return [source_line(source), *lines] if lines else []
