"""The whole solve command, against another checkout's. See docs/performance.md."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from tests.benchmark.measuring import row
from tests.support import CASES, ROOT

DAYS = sorted(path.name for pattern in ("karnataka-?", "*-icmr") for path in CASES.glob(pattern))


def timed(checkout, arguments, output):
    """Gives the whole command's seconds, the search's, and the cost."""
    command = [sys.executable, "-m", "swabs_xl", "solve", *arguments, "-o", output, "--json"]
    environment, started = os.environ | {"PYTHONPATH": str(checkout)}, time.monotonic()
    done = subprocess.run(command, capture_output=True, check=True, cwd=checkout, env=environment)
    figures = json.loads(done.stdout)
    return time.monotonic() - started, figures["seconds"], figures["total_cost"]


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.against", description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--pairs", type=int, default=3)
    arguments = parser.parse_args()
    other = arguments.checkout.resolve()
    row("Case", "There", "Here ÷ there", "The search alone", "Cost, here less there")
    row("---", *["--:"] * 4)
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "out.xlsx")
        for checkout in other, ROOT:  # so that each has compiled its search
            timed(checkout, inputs_of(DAYS[0], 1), output)
        for name in DAYS:
            runs = [
                [timed(checkout, inputs_of(name), output) for checkout in (other, ROOT)]
                for _ in range(arguments.pairs)
            ]
            there, here = (
                [median(run[side][k] for run in runs) for k in range(3)] for side in (0, 1)
            )
            ratios = (f"{here[k] / there[k]:.2f}" for k in (0, 1))
            row(name, f"{there[0]:.1f} s", *ratios, f"{here[2] - there[2]:,.0f}")


def inputs_of(name, limit="auto"):
    lists = [f"--{kind}={CASES / name / kind}.csv" for kind in ("districts", "labs")]
    return [*lists, f"--time-limit={limit}"]


if __name__ == "__main__":
    main()
