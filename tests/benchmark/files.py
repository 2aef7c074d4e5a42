"""How reading and writing a workbook grow with its size. See docs/performance.md."""

import time
import tracemalloc

import swabs_xl
from swabs_xl.jobs import FileDay
from swabs_xl.jobs.steps.briefing import brief
from swabs_xl.jobs.steps.today import today_of
from swabs_xl.jobs.steps.writing import write_result
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.reading.inputs.problem import read_book
from swabs_xl.workbook.template.builder import build_workbook
from tests import invented
from tests.benchmark.measuring import row


def measure(times):
    content = build_workbook(invented.state(0, 30 * times, 86 * times), macros=True)
    started = time.process_time()
    book = FileBook(content, "day.xlsm")
    day = FileDay.of(book)
    reading = time.process_time() - started
    result = swabs_xl.solve(day.problem, method="greedy")
    today = today_of(day)
    briefing = brief(result, today)
    started = time.process_time()
    write_result(today, result, briefing, [])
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
