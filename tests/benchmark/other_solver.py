"""HiGHS on our model's file; HiGHS and SCIP on the plain model. See docs/performance.md."""

import argparse
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import highspy

import swabs_xl
from swabs_xl import solver
from swabs_xl.solver.graph.cliques import covering_cliques
from swabs_xl.solver.hackathon.cluster_model import ClusterModel, nearest_offers
from swabs_xl.solver.search import Search
from tests.benchmark.measuring import PLAIN, measure, row, workbook_for


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    for option, value in {"mip_rel_gap": 1e-7, "time_limit": 60.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


def write_plain(problem, path):
    network = (search := Search(problem)).network
    plain = ClusterModel(search, nearest_offers(network, covering_cliques(network)))
    plain.model.writeProblem(str(path), verbose=False)


def main():
    parser = argparse.ArgumentParser("python -m tests.benchmark.other_solver", description=__doc__)
    cases = ["west-bengal", "karnataka-1@1.5", "karnataka-4"]
    parser.add_argument("cases", nargs="*", default=cases)
    row("Case", "Ours", "HiGHS on our file ÷ ours", "Plain, HiGHS ÷ ours", "Plain, SCIP ÷ ours")
    row("---", *["--:"] * 4)
    for case in parser.parse_args().cases:
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
            book, files = workbook_for(case, Path(folder)), [Path(folder, f"{n}.lp") for n in "ab"]
            ours = swabs_xl.solve(swabs_xl.read(book), time_limit="auto")
            files[0].write_bytes(solver.model_file(ours, ".lp"))
            write_plain(ours.problem, files[1])
            by_scip = pool.submit(measure, case, book, PLAIN, 60, 0)
            costs = [*map(by_highs, files), by_scip.result()["total_cost"]]
        row(case, f"{ours.total_cost:,.0f}", *(f"{cost / ours.total_cost:.7f}" for cost in costs))


if __name__ == "__main__":
    main()
