"""The report's Table 1 and robustness experiments, by our methods. See docs/methods.md."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from tests.benchmark.measuring import measure, row, workbook_for
from tests.support import DAYS

METHODS = ["local", "greedy", "cliques", "grid"]
ROBUSTNESS = ["karnataka-1@0.5", "karnataka-1@2", "empty-hub", "labs-500", "huge-counts"]


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.report", description=__doc__)
    parser.add_argument("cases", nargs="*", default=DAYS + ROBUSTNESS)
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    row("Case", "Loose bound", *METHODS, "greedy seconds", "Longest seconds")
    row("---", *["--:"] * 7)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(2) as pool:
        for case in options.cases:
            book = workbook_for(case, Path(folder))
            solve = partial(measure, case, book, seconds=options.time_limit, seed=0)
            runs = dict(zip(METHODS, pool.map(solve, METHODS), strict=True))  # one core each
            row(
                case,
                f"{runs['local']['loose_bound']:,.0f}",
                *(f"{run['total_cost']:,.0f} (+{run['gap']:.1%})" for run in runs.values()),
                f"{runs['greedy']['seconds']:.2f}",
                f"{max(run['seconds'] for run in runs.values()):.1f}",
            )


if __name__ == "__main__":
    main()
