"""Cost, proven gap, time and peak memory, beside a plain SCIP model. See docs/performance.md."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmark.measuring import PLAIN, measure, row, workbook_for
from tests.support import CASES, DAYS, figures_for

STRESS = ["empty-hub", "labs-155", "labs-500", "huge-counts", "nation"]
CONGESTED = [f"karnataka-1@{factor}" for factor in (0.8, 1.5, 2)]
INVENTED = ["day-7", "state-7"]


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark", description=__doc__)
    shared = DAYS + STRESS + CONGESTED if CASES.is_dir() else []
    parser.add_argument("cases", nargs="*", default=shared + INVENTED)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--trip-pricing", choices=["centre", "route"], default="centre")
    options = parser.parse_args()
    row(
        "Case",
        "Cheapest",
        "Dearest",
        "Dearest − 6-hour best",
        "Gap",
        "Seconds",
        "MB",
        "Plain ÷ dearest",
    )
    row("---", *["--:"] * 7)
    with tempfile.TemporaryDirectory() as folder:
        books = {
            case: workbook_for(case, Path(folder), trip_pricing=options.trip_pricing)
            for case in options.cases
        }
        limit, baselines = options.time_limit, {}
        with ThreadPoolExecutor(2) as pool:  # the plain model uses one core
            for case in [] if options.no_baseline else books:
                baselines[case] = pool.submit(measure, case, books[case], PLAIN, limit, 0)
        for case, book in books.items():
            runs = [measure(case, book, "best", limit, seed) for seed in range(options.seeds)]
            plain = baselines[case].result() if baselines else None
            costs = [run["total_cost"] for run in runs]
            row(
                case,
                f"{min(costs):,.0f}",
                f"{max(costs):,.0f}",
                f"{max(costs) - figures_for(case)[4]:+,.0f}"
                if case in DAYS and options.trip_pricing == "centre"
                else "",
                f"{max(run['gap'] for run in runs):.3%}",
                f"{max(run['wall'] for run in runs):.0f}",
                f"{max(run['megabytes'] for run in runs):.0f}",
                f"{plain['total_cost'] / max(costs):.4f}" if plain else "",
            )


if __name__ == "__main__":
    main()
