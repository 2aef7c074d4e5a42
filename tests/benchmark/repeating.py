"""One workbook under auto: on two cores, on one, and beside other work. Needs Linux."""

import argparse
import json
import os
import random
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from swabs_xl.workbook.reading.inputs.parameters import with_values
from swabs_xl.workbook.template.builder import TEMPLATE_VALUES
from tests.benchmark.measuring import problem_for, row
from tests.benchmark.outlook import REAL_CASES
from tests.support import DAYS, ROOT, workbook_of


def solved(problem, folder, cores, *, is_busy=False):
    """With its rows in a new order. Gives the plan and the bound, and then the seconds."""
    places = {key: vars(problem)[key] for key in ("districts", "labs")}
    problem = replace(
        problem, **{key: tuple(random.sample(rows, len(rows))) for key, rows in places.items()}
    )
    book, plan = folder / "day.xlsx", folder / "plan.csv"
    book.write_bytes(workbook_of(problem, macros=False))
    on_cores = [
        "taskset",
        "-c",
        ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores])),
        sys.executable,
    ]
    options = ["--time-limit", "auto", "--plan-csv", plan, "--json"]
    with ExitStack() as others:
        if is_busy:
            others.callback(
                others.enter_context(subprocess.Popen([*on_cores, "-c", "while True: pass"])).kill
            )
        done = subprocess.run(
            [*on_cores, "-m", "swabs_xl", "solve", book, *options],
            capture_output=True,
            check=True,
            cwd=ROOT,
        )
    figures = json.loads(done.stdout)
    return (sorted(plan.read_text().splitlines()), figures["lower_bound"]), figures["seconds"]


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.repeating", description=__doc__)
    parser.add_argument("cases", nargs="*", default=[*DAYS, "labs-155", *REAL_CASES])
    row("Case", "Rules", "Same plan and bound", "One core ÷ two", "Beside other work ÷ two")
    row("---", "---", "---", "--:", "--:")
    with tempfile.TemporaryDirectory() as scratch:
        for case in parser.parse_args().cases:
            for rules, values in ("contest's", {}), ("template's", TEMPLATE_VALUES):
                day, folder = with_values(problem_for(case), values), Path(scratch)
                (first, seconds), *others = (
                    solved(day, folder, 2),
                    solved(day, folder, 1),
                    solved(day, folder, 2, is_busy=True),
                )
                is_same = all(outcome == first for outcome, _ in others)
                row(
                    case,
                    rules,
                    "Yes" if is_same else "NO",
                    *(f"{s / seconds:.1f}" for _, s in others),
                )


if __name__ == "__main__":
    main()
