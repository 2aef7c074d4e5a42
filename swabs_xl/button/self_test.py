"""Try each part of a solve on this PC. That also fills the caches which make later runs quick."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial

from pyscipopt import Model

from swabs_xl import jobs
from swabs_xl.button.excel_setup import Link
from swabs_xl.solver.network import Network
from swabs_xl.solver.solving import solve
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.reading.problem import read_book
from swabs_xl.workbook.template import builder as template

_REINSTALL = "Install swabs-xl again, with: python -m pip install --force-reinstall"


def own_links() -> Iterator[Link]:
    trials: dict[str, Callable[[], None]] = {
        "Starting Python as Excel does": _start_python,
        "SCIP, the solver": _run_scip,
        "The compiled search": _compile_search,
        "Reading and writing a workbook": _solve_example,
    }
    for name, trial in trials.items():
        try:
            trial()
            yield Link(name)
        except Exception as error:
            yield Link(name, f"It failed: {error}. {_REINSTALL} and its folder or address.")


def _start_python() -> None:
    # From another folder: a copy that is found only in the current one is no use to Excel.
    command = [sys.executable, "-B", "-c", "import xlwings.utils, swabs_xl; swabs_xl.run_button"]
    run = partial(subprocess.run, capture_output=True, text=True, errors="replace", timeout=300)
    finished = run(command, cwd=tempfile.gettempdir())
    if finished.returncode:
        raise RuntimeError(finished.stderr.strip().rpartition("\n")[2])


def _run_scip() -> None:
    model = Model()
    model.hideOutput()
    trips = model.addVar(vtype="I", obj=1)
    model.addCons(2 * trips >= 3)
    model.optimize()
    if round(model.getObjVal()) != 2:
        raise RuntimeError("it gave a wrong answer")


def _compile_search() -> None:
    from swabs_xl.solver.annealing.chain import Chain
    from swabs_xl.solver.proof.cut_search import prepare

    prepare()
    Chain(Network(template.example_problem()), 0).adopt({})


def _solve_example() -> None:
    book = FileBook(template.build_example(macros=True), "example.xlsm")
    problem = read_book(book)
    jobs.write_result(book, solve(problem, method="greedy"), [])
    checked = jobs.check_plan(problem, FileBook(book.to_bytes(), "example.xlsm"))
    if not (checked.verdict and checked.verdict.valid):
        raise RuntimeError("the saved plan could not be read back")
