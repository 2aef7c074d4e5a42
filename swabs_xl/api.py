"""The Python API's own functions. It is a fourth door, but has no book to write to."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from swabs_xl import jobs
from swabs_xl.domain import result
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem, with_settings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Result(result.Result):
    """A checked plan and its bounds. `problem.settings` are the settings that were really used."""

    def tables(self) -> "dict[str, pd.DataFrame]":
        """The result sheets' tables, by sheet name, without their Total rows."""
        return jobs.frames_of(self)


def solve(
    problem: Problem,
    *,
    method: str | None = None,
    time_limit: float | None = None,
    target_gap: float | None = None,
    seed: int | None = None,
    start: Plan | None = None,
    on_progress: Callable[[result.Progress], None] | None = None,
) -> Result:
    """Find a cheap plan. Arguments override `problem.settings`; Ctrl-C keeps the best so far.

    The method `best` begins from `start`, if that is valid.
    """
    problem = with_settings(
        problem, method=method, time_limit=time_limit, target_gap=target_gap, seed=seed
    )
    return Result(**vars(jobs.find_plan(problem, start, on_progress)))
