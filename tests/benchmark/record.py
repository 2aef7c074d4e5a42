"""What a long memory adds to Next day and to Check my changes. See docs/performance.md."""

import datetime
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

import swabs_xl
from swabs_xl import jobs
from swabs_xl.disk.files import File
from swabs_xl.domain.days.backlog import ClosingBacklog, PlaceBacklog, opening_backlog
from swabs_xl.domain.days.next_day import turn_over
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.identity import places_in
from swabs_xl.domain.plan import with_rest_as_backlog
from swabs_xl.domain.problem import DAYS_ON_RECORD, with_date
from swabs_xl.jobs.writing import write_with_record
from tests import invented
from tests.benchmark.measuring import row
from tests.support import workbook_of

DISTRICTS, LABS, REPEATS = 750, 3000, 7
PLAYED = 7  # days. The earlier ones repeat them
TODAY, ONE_DAY = datetime.date(2026, 12, 24), datetime.timedelta(1)


def solved_after(days, state):
    """A solved workbook with so many finished days behind it."""
    dice, record, finished = random.Random(0), Record(), []
    loads = swabs_xl.solve(state, method="local").plan.shipments
    for ago in range(min(days, PLAYED), 0, -1):
        districts = (replace(d, samples=d.samples + dice.randint(0, 500)) for d in state.districts)
        day = with_date(replace(state, districts=tuple(districts)), TODAY - ago * ONE_DAY)
        turn = turn_over(record, day, swabs_xl.check(day, with_rest_as_backlog(day, loads)), day)
        record, finished = turn.record, [*finished, turn.finished]
    content = workbook_of(with_date(state, TODAY), macros=False)
    if days:
        earlier = [
            replace(finished[ago % PLAYED], date=TODAY - ago * ONE_DAY)
            for ago in range(days, PLAYED, -1)
        ]
        finished = [*earlier, *finished]
        record = replace(record, recent=tuple(finished[-DAYS_ON_RECORD:]))
        day = jobs.load_day(jobs.open_book(File("day.xlsx", content)))
        entered = opening_backlog(day.problem)  # as Next day leaves it, so nothing is missing
        left = tuple(PlaceBacklog(place, entered[place[:2]]) for place in places_in(day.problem))
        closing = ClosingBacklog(TODAY - ONE_DAY, sum(entered.values()), left)
        record = replace(record, closing=closing)
        write_with_record(day, [], record, finished)
        content = day.book.to_bytes()
    day = jobs.load_day(jobs.open_book(File("day.xlsx", content)))
    jobs.solve(day, jobs.Watcher(), method="greedy")
    return day.book.to_bytes()


def seconds_of(job, book):
    output, started = book.with_name("tomorrow.xlsx"), time.monotonic()
    command = [sys.executable, "-m", "swabs_xl", job, book, "-o", output]
    subprocess.run(command, check=True, capture_output=True)
    output.unlink()
    return time.monotonic() - started


if __name__ == "__main__":
    state = invented.state(0, DISTRICTS, LABS)
    with tempfile.TemporaryDirectory() as folder:
        books = {days: Path(folder, f"{days}.xlsx") for days in (0, 400)}
        for days, book in books.items():
            book.write_bytes(solved_after(days, state))
        row("Job", "On the first day", "After 400 days ÷ that")
        row("---", "--:", "--:")
        for job in "next-day", "check":
            runs = [[seconds_of(job, book) for book in books.values()] for _ in range(REPEATS)]
            first, ratio = median(run[0] for run in runs), median(b / a for a, b in runs)
            row(job, f"{first:.1f} s", f"{ratio:.2f}")
