"""The jobs of the Python API, which has no workbook to write to."""

import warnings
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from swabs_xl import solver
from swabs_xl.disk.files import read_file
from swabs_xl.domain.plan import Plan
from swabs_xl.domain.problem import Problem, currency_of
from swabs_xl.domain.result import Progress, Result
from swabs_xl.domain.text.wording import in_currency
from swabs_xl.jobs.loading import load_day
from swabs_xl.jobs.opening import open_book, read_lists
from swabs_xl.workbook.results.layout import plan_tables

if TYPE_CHECKING:
    import pandas as pd


def read(path: str | PathLike[str]) -> Problem:
    """Read a workbook, or a folder that holds districts.csv and labs.csv."""
    path = Path(path)
    if path.is_dir():
        return read_lists(path / "districts.csv", path / "labs.csv")
    return load_day(open_book(read_file(path))).problem


def find_plan(
    problem: Problem, start: Plan | None, on_progress: Callable[[Progress], None] | None
) -> Result:
    result = solver.solve(problem, start, on_progress)
    for fault in result.faults:
        warnings.warn(f"A part of the search failed: {fault!r}", RuntimeWarning, stacklevel=3)
    return result


def frames_of(result: Result) -> "dict[str, pd.DataFrame]":
    with in_currency(currency_of(result.problem.parameters)):
        return {table.name: table.frame() for table in plan_tables(result)}
