"""Try the solver's compiled parts on this PC."""

import os
import subprocess
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Timer

from pyscipopt import Model

from swabs_xl.disk.orphans import STARTING, end_with
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.solver.graph.network import Network
from swabs_xl.solver.search import LOADING_SECONDS


def try_scip() -> None:
    model = Model()
    model.hideOutput()
    trips = model.addVar(vtype="I", obj=1)
    model.addCons(2 * trips >= 3)
    model.optimize()
    if round(model.getObjVal()) != 2:
        raise RuntimeError("it gave a wrong answer")


@cache
def compile_search() -> None:
    """Or load it from the disk. The types are the same for every day, so a tiny one will do."""
    from swabs_xl.solver.annealing.chain import Chain
    from swabs_xl.solver.compiling import lightly

    second_core = Timer(LOADING_SECONDS, _compile_proof_aside)
    second_core.daemon = True
    second_core.start()
    try:
        with lightly():
            Chain(_tiny_day(), 0).adopt({})
    finally:
        second_core.cancel()
    second_core.join()
    _compile_proof()


def _compile_proof() -> None:
    from swabs_xl.solver.proof.proving import prepare

    prepare(_tiny_day())


def _compile_proof_aside() -> None:
    """Into the cache, since numba compiles one thing at a time. A failure only costs time."""
    code = (
        f"from {end_with.__module__} import end_with; end_with({os.getpid()})\n"
        f"from {__name__} import _compile_proof; _compile_proof()"
    )
    with suppress(OSError, subprocess.SubprocessError):
        with STARTING:
            child = subprocess.Popen(
                [sys.executable, "-c", code],
                cwd=Path(__file__).parents[2],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
        try:
            child.wait(120)
        finally:
            child.kill()
            child.wait()


def _tiny_day() -> Network:
    districts = District("a", "", 0, 0, 2), District("b", "", 0, 1, 0)
    return Network(Problem(districts, tuple(Lab(key, "", "b", False, 0, 1, 1) for key in "cd")))
