"""The rows of Not carried forward that the user has written off."""

from swabs_xl.domain.days.night import WriteOff
from swabs_xl.domain.findings import Finding
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.reading.cells.rows import read_table


def read_write_offs(book: Book, warnings: list[Finding]) -> set[WriteOff]:
    title = book.outputs.get(schema.WRITE_OFFS.name)
    found = set()
    for row in (read_table(book.grid(title), schema.WRITE_OFFS, []) if title else None) or []:
        values, typed = row.values, row.grid.at(row.row, row.positions.get("is_written_off", 0))
        if row.sound and values.get("is_written_off"):
            found.add(WriteOff(values["kind"], values.get("id", ""), values["due"]))
        elif typed is not None and "is_written_off" not in values:
            message = "Write off was neither Yes nor No, so nothing was written off. Type Yes."
            warnings.append(Finding("warning", message, title))
    return found
