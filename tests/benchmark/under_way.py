"""Solving a day again, under the template's rules. See docs/performance.md."""

import argparse
import random
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import openpyxl

import swabs_xl
from swabs_xl.workbook.template.builder import blank_problem
from tests.benchmark.measuring import measure, problem_for, row
from tests.support import DAYS, rows_of, workbook_of

REAL = ["karnataka-icmr", "rajasthan-icmr", "uttarakhand-icmr"]


def solved(book, name, change=None):
    """The command's figures, with the rows of Assignments."""
    if change:
        change(sheets := openpyxl.load_workbook(book))
        sheets.save(book := book.with_name(f"{name}.xlsx"))
    figures = measure(name, book, "best", "auto", 0)
    loads = Counter()
    for cells in rows_of(figures["output"], "Assignments")[1:]:
        loads[cells[0], cells[2]] += cells[5]
    return {**figures, "output": Path(figures["output"]), "loads": loads}


def changed_rows(one, other):
    return sum(one["loads"][key] != other["loads"][key] for key in one["loads"] | other["loads"])


def ten_more(row_number):
    def change(book):
        book["Districts"].cell(row_number, 5).value += 10

    return change


def bad_morning(first, dice):
    """Half of the trips have left, and the busiest lab fails."""

    def change(book):
        rows = [
            cells for cells in book["Assignments"].iter_rows(min_row=2) if cells[7].value == "Trip"
        ]
        senders = sorted({cells[0].value for cells in rows})
        gone = dice.sample(senders, len(senders) // 2)
        for cells in rows:
            cells[11].value = "Yes" if cells[0].value in gone else None
        received = Counter()
        for (_, lab), count in first["loads"].items():
            received[lab] += count
        busiest = received.most_common(1)[0][0]
        next(cells for cells in book["Labs"].rows if cells[0].value == busiest)[8].value = "No"

    return change


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.under_way", description=__doc__)
    parser.add_argument("cases", nargs="*", default=DAYS + REAL)
    template = blank_problem()
    headers = "Rows", "Changed by nothing", "By ten more samples", "By the bad morning"
    row("Case", *headers, "Its gap", "Its time ÷ a fresh solve's")
    row("---", *["--:"] * 6)
    for case in parser.parse_args().cases:
        day = replace(problem_for(case), parameters=template.parameters, settings=template.settings)
        dice = random.Random(case)
        with tempfile.TemporaryDirectory() as folder:
            (book := Path(folder, "day.xlsx")).write_bytes(workbook_of(day, macros=False))
            first = solved(book, "first")
            again = solved(first["output"], "again")
            rows = dice.sample(range(2, len(day.districts) + 2), 3)
            more = [solved(first["output"], "more", ten_more(number)) for number in rows]
            bad = [solved(first["output"], "bad", bad_morning(first, dice)) for _ in range(3)]
            closed = replace(swabs_xl.read(bad[-1]["output"]), fixed={})
            book.write_bytes(workbook_of(closed, macros=False))
            fresh = solved(book, "fresh")
        row(
            case,
            str(len(first["loads"])),
            str(changed_rows(first, again)),
            ", ".join(str(changed_rows(first, run)) for run in more),
            ", ".join(str(changed_rows(first, run)) for run in bad),
            f"{max(run['gap'] for run in bad):.3%}",
            f"{max(run['wall'] for run in bad) / fresh['wall']:.2f}",
        )


if __name__ == "__main__":
    main()
