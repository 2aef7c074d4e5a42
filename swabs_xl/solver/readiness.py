"""Try the solver's compiled parts on this PC."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from pyscipopt import Model

from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.solver.graph.network import Network

_MOST_LOOPS = 20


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
    from swabs_xl.solver.branch_and_price.root import prepare
    from swabs_xl.solver.compiling import checked_cache, lightly

    with checked_cache():
        with lightly():
            even_on_a_full_disk(lambda: Chain(_tiny_day(), 0).adopt({}))
        even_on_a_full_disk(lambda: prepare(_tiny_day()))


def even_on_a_full_disk(run: Callable[[], object]) -> None:
    """numba fails on each loop that it cannot save, but keeps it in memory."""
    for _ in range(_MOST_LOOPS):
        with suppress(OSError):
            run()
            return
    run()


def _tiny_day() -> Network:
    districts = District("a", "", 0, 0, 2), District("b", "", 0, 1, 0)
    return Network(Problem(districts, tuple(Lab(key, "", "b", False, 0, 1, 1) for key in "cd")))
