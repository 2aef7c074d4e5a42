"""Try the solver's compiled parts on this PC."""

from pyscipopt import Model

from swabs_xl.domain.problem import Problem
from swabs_xl.solver.network import Network


def try_scip() -> None:
    model = Model()
    model.hideOutput()
    trips = model.addVar(vtype="I", obj=1)
    model.addCons(2 * trips >= 3)
    model.optimize()
    if round(model.getObjVal()) != 2:
        raise RuntimeError("it gave a wrong answer")


def compile_search(example: Problem) -> None:
    from swabs_xl.solver.annealing.chain import Chain
    from swabs_xl.solver.proof.cut_search import prepare

    prepare()
    Chain(Network(example), 0).adopt({})
