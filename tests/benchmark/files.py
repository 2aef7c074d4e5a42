"""How reading and writing a workbook grow with its size. See docs/performance.md."""

import time
import tracemalloc

import swabs_xl
from swabs_xl.jobs import Planned, load_day
from swabs_xl.jobs.writing import write_solved
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.reading.inputs.problem import read_book
from tests import invented
from tests.benchmark.measuring import row
from tests.support import workbook_of


def measure(times):
    content = workbook_of(invented.state(0, 30 * times, 86 * times), macros=True)
    started = time.process_time()
    book = FileBook(content, "day.xlsm")
    day = load_day(book)
    reading = time.process_time() - started
    result = swabs_xl.solve(day.problem, method="greedy")
    planned = Planned.of(day, result, [], None)
    started = time.process_time()
    write_solved(planned)
    book.to_bytes()
    writing = time.process_time() - started
    tracemalloc.start()
    read_book(FileBook(content, "day.xlsm"))
    memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return reading, memory, writing


if __name__ == "__main__":
    measure(1)  # loads the libraries
    usual = measure(1)
    row("Size", "Reading time", "Reading memory", "Writing time")
    row(*["--:"] * 4)
    for times in 10, 30, 100:
        row(f"{times} ×", *(f"{a / b:.1f} ×" for a, b in zip(measure(times), usual, strict=True)))
