"""Cost, proven gap, time and peak memory, beside a plain SCIP model. See docs/performance.md."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

from tests.benchmark.measuring import PLAIN, measure, row, workbook_for
from tests.support import CASES, DAYS, figures_for

STRESS = ["empty-hub", "labs-155", "labs-500", "huge-counts", "nation"]
CONGESTED = [f"karnataka-1@{factor}" for factor in (0.8, 1.5, 2)]
INVENTED = ["day-7", "state-7"]


def parsed():
    parser = argparse.ArgumentParser("python -m tests.benchmark", description=__doc__)
    shared = DAYS + STRESS + CONGESTED if CASES.is_dir() else []
    parser.add_argument("cases", nargs="*", default=shared + INVENTED)
    parser.add_argument("--time-limit", nargs="+", default=["60"], help="seconds, or auto")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--no-baseline", action="store_true")
    parser.add_argument("--cold", action="store_true", help="start each run with an empty cache")
    parser.add_argument("--trip-pricing", choices=["centre", "route"], help="default: the case's")
    parser.add_argument("--target-gap", default="0.005", help="in percent")
    parser.add_argument("--first-seed", type=int, default=0)
    return parser.parse_args()


def main():
    options = parsed()
    rules = {"trip_pricing": options.trip_pricing} if options.trip_pricing else {}
    headers = "Limit", "Cheapest", "Dearest", "− 6-hour best, by seed", "Gap", "Seconds", "MB"
    row("Case", *headers, "Plain ÷ dearest")
    row("---", *["--:"] * 8)
    with tempfile.TemporaryDirectory() as folder:
        books = {case: workbook_for(case, Path(folder), **rules) for case in options.cases}
        with ThreadPoolExecutor(2) as pool:  # the plain model uses one core
            plain = {
                case: pool.submit(measure, case, book, PLAIN, 60, 0)
                for case, book in books.items()
                if not options.no_baseline
            }
        for (case, book), limit in product(books.items(), options.time_limit):
            runs = [
                measure(case, book, "best", limit, seed, cold=options.cold, gap=options.target_gap)
                for seed in range(options.first_seed, options.first_seed + options.seeds)
            ]
            costs = [run["total_cost"] for run in runs]
            is_published = case in DAYS and options.trip_pricing != "route"
            is_proven = all(run["status"] == "optimal" for run in runs)
            row(
                case,
                limit,
                f"{min(costs):,.0f}",
                f"{max(costs):,.0f}",
                " ".join(f"{cost - figures_for(case)[4]:+,.0f}" for cost in costs if is_published),
                "optimal" if is_proven else f"{max(run['gap'] for run in runs):.3%}",
                f"{max(run['wall'] for run in runs):.1f}",
                f"{max(run['megabytes'] for run in runs):.0f}",
                f"{plain[case].result()['total_cost'] / max(costs):.4f}" if plain else "",
            )


if __name__ == "__main__":
    main()
