"""Running SCIP beside other workers, within the search's time."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, Model

from swabs_xl.solver.search import Search


class OutOfTimeError(Exception):
    """The search ended while a model was still being built."""


def new_model(search: Search) -> Model:
    model = Model()
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)  # Python's own handler stops every worker
    model.setParam("randomization/randomseedshift", search.settings.seed % 2**31)
    return model


def stop_if_over(search: Search) -> None:
    if search.over:
        raise OutOfTimeError


def on_each_best(model: Model, receive: Callable[[Any], object]) -> None:
    model.attachEventHandlerCallback(
        lambda model, _event: receive(model.getBestSol()), [SCIP_EVENTTYPE.BESTSOLFOUND]
    )


def interrupt(model: Model) -> None:
    with suppress(Exception):  # refused while SCIP is between stages; `optimize` asks again
        model.interruptSolve()


def optimize(model: Model, search: Search) -> None:
    """Solve until done, out of time, or the search is over."""
    finished = threading.Event()

    def interrupt_when_over() -> None:
        while not finished.wait(0.05):
            if search.over:
                interrupt(model)

    seconds = max(0, search.pace.limit - search.seconds)  # auto may end it sooner
    model.setParam("limits/time", min(seconds, 1e9))
    watcher = threading.Thread(target=interrupt_when_over, daemon=True)
    watcher.start()
    try:
        model.optimizeNogil()
    finally:
        finished.set()
        watcher.join()
