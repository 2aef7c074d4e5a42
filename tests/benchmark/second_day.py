"""Auto against 60 seconds, with yesterday's trips as usual. See docs/performance.md."""

import argparse
import csv
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import swabs_xl
from swabs_xl.domain.days.next_day import turn_over
from swabs_xl.domain.days.record import Record
from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.template.builder import TEMPLATE_VALUES
from tests.benchmark.measuring import measure, problem_for, row
from tests.benchmark.outlook import REAL_CASES
from tests.support import CASES, workbook_of


def samples_on(case, number):
    """By ID. Without real days, the case's own move by up to a tenth."""
    if not (path := CASES / case / "samples-by-day.csv").exists():
        dice = random.Random(number)
        return {d.id: int(d.samples * dice.uniform(0.9, 1.1)) for d in problem_for(case).districts}
    lines = list(csv.DictReader(path.read_text("utf-8").splitlines()))
    date = [key for key in lines[0] if key[0].isdigit()][number]
    return {line["district_id"]: int(line[date]) for line in lines}


def day_after(case, number):
    def with_samples(problem, samples):
        return replace(
            problem, districts=tuple(replace(d, samples=samples[d.id]) for d in problem.districts)
        )

    first = with_samples(with_values(problem_for(case), TEMPLATE_VALUES), samples_on(case, number))
    turn = turn_over(Record(), first, swabs_xl.solve(first).verdict, first)
    districts = (replace(d, carried_over=turn.backlog["district", d.id]) for d in first.districts)
    labs = (replace(lab, backlog=turn.backlog["lab", lab.id]) for lab in first.labs)
    second = replace(
        first, districts=tuple(districts), labs=tuple(labs), usual_trips=turn.usual_trips
    )
    return with_samples(second, samples_on(case, number + 1))


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.second_day", description=__doc__)
    parser.add_argument("cases", nargs="*", default=REAL_CASES)
    parser.add_argument("--after", type=int, default=8, help="the first day's number, from 0")
    options, runs = parser.parse_args(), {}
    with tempfile.TemporaryDirectory() as folder:
        for case in options.cases:
            book = Path(folder, "day.xlsx")
            book.write_bytes(workbook_of(day_after(case, options.after), macros=False))
            runs[case] = [measure("day", book, "best", limit, 0) for limit in ("auto", 60)]
    minute = max(60, *(long["wall"] for _, long in runs.values()))  # some reach their gap sooner
    row("Case", "Above the 60 s plan", "Gap", "Seconds", "÷ a whole 60 s run")
    row("---", *["--:"] * 4)
    for case, (auto, long) in runs.items():
        above = auto["total_cost"] / long["total_cost"] - 1
        row(
            case,
            f"{above:.3%}",
            f"{auto['gap']:.3%}",
            f"{auto['wall']:.1f}",
            f"{auto['wall'] / minute:.3f}",
        )


if __name__ == "__main__":
    main()
