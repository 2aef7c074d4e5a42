"""Days on which labs do not do as planned, against a ledger of its own. See docs/performance.md."""

import argparse
import csv
import json
import random
import tempfile
from collections import Counter
from pathlib import Path

import openpyxl

import swabs_xl
from tests.benchmark.chain import run
from tests.benchmark.measuring import row
from tests.support import CASES, rows_of


def by_day(path):
    with path.open(encoding="utf-8") as file:
        (_, *dates), *lines = csv.reader(file)
    return {
        date: {line[0]: int(line[at] or 0) for line in lines} for at, date in enumerate(dates, 1)
    }


def play(case, folder, samples, tests, *flags):
    """`samples` and `tests` are by date and ID. Yields each day's figures, and its real tests."""
    lists = "--districts", case / "districts.csv", "--labs", case / "labs.csv"
    path, solved = folder / "morning.xlsx", folder / "solved.xlsx"
    run("new", path, *lists, "--office", f"--set=Date={min(samples)}")
    labs = swabs_xl.read(path).labs
    backlog, ledger, mornings = {lab.id: lab.backlog for lab in labs}, [], []
    for date, collected in samples.items():
        book = openpyxl.load_workbook(path)
        for title, column, figures in ("Districts", 4, collected), ("Labs", 7, backlog):
            for cells in book[title].iter_rows(min_row=2):
                cells[column].value = figures[str(cells[0].value)]
        book.save(path)
        figures = json.loads(run("solve", path, "-o", solved, "--json", *flags).splitlines()[-1])
        mornings.append(sum(backlog.values()) + sum(r[5] for r in rows_of(path, "Districts")[1:]))
        _audit(solved, figures, ledger, mornings)
        sent, day, really_done = Counter(), {}, 0
        for cells in rows_of(solved, "Assignments")[1:]:
            sent[str(cells[2])] += cells[5]
        for lab in labs:
            held = backlog[lab.id] + sent[lab.id]
            really = min(held, tests[date][lab.id])
            done = min(really, 2 * lab.capacity)  # the rest is beyond belief, and is Adjusted
            owed = done * (1600 if lab.private else 800)
            day[lab.id] = Counter(
                sent=sent[lab.id], planned=min(held, lab.capacity), done=done, owed=owed
            )
            backlog[lab.id], really_done = held - really, really_done + really
        ledger.append(day)
        yield date, figures, really_done
        path = folder / f"after-{date}.xlsx"
        run("next-day", solved, "-o", path)


def _audit(solved, figures, ledger, mornings):
    if not ledger:
        return
    change = mornings[-1] - mornings[-2]
    assert figures["trend"] == ("growing" if change > 0 else "shrinking" if change else "steady")
    names = "sent", "planned", "done", "owed"
    week = {
        key: [sum(day[key][name] for day in ledger[-7:]) for name in names] for key in ledger[0]
    }
    assert {key: list(lab.values()) for key, lab in figures["review"]["labs"].items()} == week
    review = rows_of(solved, "Review")
    top = [cells[0] for cells in review].index("Lab ID") + 1
    assert {str(cells[0]): cells[2:6] for cells in review[top : top + len(week)]} == week
    done = sum(lab[2] for lab in week.values())
    totals = [cells for cells in review if cells[0] == "Total"]
    assert (totals[0][4], totals[1][3]) == (done, done)
    past = [(cells[3], cells[12]) for cells in rows_of(solved, "Past days")[1:] if cells[0]]
    sums = [sum(day.values(), Counter()) for day in ledger]
    assert past == [(day["done"], day["planned"]) for day in sums]


def west_bengal(days=14):
    case = CASES / "west-bengal"
    samples = dict(list(by_day(case / "samples-by-day.csv").items())[:days])
    return case, samples, by_day(case / "tests-by-lab-by-day.csv")


def steady(name, seed, days=9):
    """Each lab keeps to a share of its capacity. One in ten does nothing."""
    problem, dice = swabs_xl.read(CASES / name), random.Random(seed)
    shares = {lab: dice.choice([0, *[dice.uniform(0.4, 1.1)] * 9]) for lab in problem.labs}
    dates = [f"2021-05-{day:02}" for day in range(1, days + 1)]
    samples = {date: {d.id: d.samples for d in problem.districts} for date in dates}
    tests = {date: {lab.id: round(lab.capacity * s) for lab, s in shares.items()} for date in dates}
    return CASES / name, samples, tests


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.fortnight", description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    keep = parser.parse_args().keep
    row("Case", "Planned ÷ real tests − 1, by day", "Expected ÷ real − 1, by day")
    row("---", "---", "---")
    for name, (case, *days) in {
        "west-bengal, real tests": west_bengal(),
        "west-bengal, steady": steady("west-bengal", 1),
        "rajasthan-icmr, steady": steady("rajasthan-icmr", 2),
    }.items():
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(keep or scratch, name)
            folder.mkdir(parents=True)
            played = list(play(case, folder, *days, "--time-limit", 3))
        errors = (
            ", ".join(f"{100 * (figures[key] / real - 1):+.1f}" for _, figures, real in played)
            for key in ("tested", "expected_tested")
        )
        row(name, *errors)


if __name__ == "__main__":
    main()
