"""A price for each lab, and urgent samples in a surge. See docs/performance.md."""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from swabs_xl.workbook.template.builder import blank_problem
from tests import invented
from tests.benchmark.measuring import measure, problem_for, row, with_rules
from tests.benchmark.under_way import REAL
from tests.support import workbook_of


def solved(day):
    with tempfile.TemporaryDirectory() as folder:
        (book := Path(folder, "day.xlsx")).write_bytes(workbook_of(day, macros=False))
        return measure("day", book, "best", "auto", 0)


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.priorities", description=__doc__)
    parser.add_argument("cases", nargs="*", default=[*REAL, "west-bengal"])
    parser.add_argument("--seed", type=int, default=0, help="of the prices")
    options = parser.parse_args()
    row("Case", "Gap, two prices", "Gap, own prices", "Time ÷", "Urgent waiting", "Fewer tested")
    row("---", *["--:"] * 5)
    for case in options.cases:
        day = replace(problem_for(case), parameters=blank_problem().parameters)
        two, own = solved(day), solved(invented.with_own_prices(day, options.seed))
        pressure = sum(d.samples for d in day.districts) / sum(j.free_capacity for j in day.labs)
        surge = with_rules(day, sample_factor=round(1.5 / pressure, 2))
        districts = tuple(replace(d, urgent=d.samples // 12) for d in day.districts)
        routine, urgent = solved(surge), solved(replace(surge, districts=districts))
        row(
            case,
            f"{two['gap']:.3%}",
            f"{own['gap']:.3%}",
            f"{own['wall'] / two['wall']:.2f}",
            str(urgent["urgent_waiting"]),
            f"{1 - urgent['tested'] / routine['tested']:.2%}",
        )


if __name__ == "__main__":
    main()
