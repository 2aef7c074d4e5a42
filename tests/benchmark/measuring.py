"""One solve in a process of its own, so that its time and memory are its alone."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace

import swabs_xl
from swabs_xl.solver import scip
from swabs_xl.solver.graph.cliques import covering_cliques
from swabs_xl.solver.hackathon.cluster_model import ClusterModel, nearest_offers
from swabs_xl.solver.search import Search
from swabs_xl.solver.solving import run
from swabs_xl.solver.teams import Race
from tests import invented
from tests.support import CASES, ROOT, workbook_of

PLAIN = "plain"  # the baseline: one SCIP model over the maximal cliques
MAKERS = {
    "day": invented.example_day,
    "state": invented.state,
    "large": lambda seed: invented.country(seed, districts=750, labs=3000),
    "hubs": lambda seed: invented.country(seed, districts=750, labs=3000, districts_a_city=20),
    "country": invented.country,
}


def problem_for(case):
    """`case` is a folder of ../shared/cases, `template`, or as in `state-7`. `@F` is a factor."""
    name, _, factor = case.partition("@")
    kind, _, seed = name.partition("-")
    if kind in MAKERS:
        problem = MAKERS[kind](int(seed))
    else:
        problem = swabs_xl.read(
            ROOT / "workbook_template.xlsm" if name == "template" else CASES / name
        )
    return with_rules(problem, sample_factor=float(factor or 1))


def with_rules(problem, **rules):
    return replace(problem, parameters=replace(problem.parameters, **rules))


def workbook_for(case, folder, **rules):
    book = folder / f"{case}.xlsx"
    book.write_bytes(workbook_of(with_rules(problem_for(case), **rules), macros=False))
    return book


def measure(case, book, method, seconds, seed, *, cold=False, gap=0.005):
    """The command's JSON, with its wall time and peak memory. Needs Linux or macOS."""
    plan = book.with_name(f"{case}-{method}.csv")
    options = ["--method", method, "--time-limit", seconds, "--seed", seed, "--plan-csv", plan]
    options += ["-o", plan.with_suffix(".xlsx"), "--set", f"Target gap={gap}"]
    arguments = ["swabs_xl", "solve", book, *options, "--json"]
    if method == PLAIN:
        arguments = [__name__, book, seconds, seed]
    cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=book.parent)} if cold else {}
    started = time.monotonic()
    command = [sys.executable, "-m", *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=ROOT, env=os.environ | cache
    ) as p:
        figures = json.load(p.stdout)
        usage = os.wait4(p.pid, 0)[2]
    figures["wall"] = time.monotonic() - started
    figures["megabytes"] = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    if method != PLAIN and (CASES / case).is_dir():
        score = [sys.executable, CASES.parent / "score.py", CASES / case, plan]
        score += ["--route"] * swabs_xl.read(book).parameters.by_route
        if abs(float(subprocess.check_output(score)) - figures["total_cost"]) > 1:
            raise SystemExit(f"score.py disagrees about {case}")
    return figures


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def plain(search):
    """The report's model over every maximal clique, unthinned."""
    with suppress(scip.OutOfTimeError):
        clusters = covering_cliques(search.network)
        ClusterModel(search, nearest_offers(search.network, clusters)).solve()


if __name__ == "__main__":
    settings = swabs_xl.Settings(time_limit=float(sys.argv[2]), seed=int(sys.argv[3]))
    search = Search(replace(swabs_xl.read(sys.argv[1]), settings=settings))
    assert not run(search, Race(search, [plain]))
    result = search.result()
    print(json.dumps({"total_cost": result.total_cost, "gap": result.gap}))
