"""What steadiness and fairness cost, under the template's rules. See docs/performance.md."""

import argparse
import random
from dataclasses import replace

import swabs_xl
from swabs_xl.workbook.template.builder import blank_problem
from tests.benchmark.measuring import problem_for, row, with_rules
from tests.support import CASES, DAYS


def steadiness(day, seconds, dice):
    usual = swabs_xl.solve(day, time_limit=seconds).verdict.pairs
    moved = [replace(d, samples=round(d.samples * dice.uniform(0.95, 1.05))) for d in day.districts]
    tomorrow = replace(day, districts=tuple(moved), usual_trips=usual)
    free = swabs_xl.solve(with_rules(tomorrow, change_cost=0), time_limit=seconds)
    steady = swabs_xl.solve(tomorrow, time_limit=seconds)
    for result in free, steady:
        new, pairs = len(result.verdict.pairs - usual), len(result.verdict.pairs)
        yield f"{new} of {pairs} ({new / pairs:.0%})"
    yield f"{(steady.total_cost - steady.verdict.change_cost) / free.total_cost - 1:.3%}"
    yield f"{steady.gap:.3%}"


def fairness(day, seconds):
    free = swabs_xl.solve(with_rules(day, fairness_penalty=0), time_limit=seconds)
    fair = swabs_xl.solve(day, time_limit=seconds)
    yield f"{float(day.shortage):.1%}"
    for result in free, fair:
        accounts = [account for account in result.verdict.districts if account.samples]
        yield f"{100 * max((a.backlog - a.fair_backlog) / a.samples for a in accounts):.1f}"
    yield f"{(fair.total_cost - fair.verdict.fairness_cost) / free.total_cost - 1:.3%}"
    yield f"{fair.gap:.3%}"


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.office", description=__doc__)
    parser.add_argument("measure", choices=["steadiness", "fairness"])
    parser.add_argument("cases", nargs="*", default=DAYS * CASES.is_dir() + ["day-11", "state-11"])
    parser.add_argument("--time-limit", type=float, default=15)
    options = parser.parse_args()
    days = {
        c: replace(problem_for(c), parameters=blank_problem().parameters) for c in options.cases
    }
    if options.measure == "steadiness":
        row("Case", "New pairs, without", "With", "Dearer by", "Gap")
        row("---", *["--:"] * 4)
        for case, day in days.items():
            row(case, *steadiness(day, options.time_limit, random.Random(case)))
    else:
        row("Case", "Shortage", "Points above fair, without", "With", "Dearer by", "Gap")
        row("---", *["--:"] * 5)
        for case, day in days.items():
            for factor in 1.15, 1.3:
                surge = with_rules(day, sample_factor=factor)
                row(f"{case}@{factor}", *fairness(surge, options.time_limit))


if __name__ == "__main__":
    main()
