"""The record of a workbook of format 1 or 2.

Those kept the solver's figures as JSON in A1 of Run record and of Comparison record. Below that,
Run record has a copy of the inputs as solved, under formulas that say where each column is from.
"""

import datetime
import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import msgspec

from swabs_xl.domain.checker import check
from swabs_xl.domain.days.record import Compared, Record, SolverRun, inputs_code
from swabs_xl.domain.findings import InputError
from swabs_xl.domain.plan import plan_code
from swabs_xl.domain.problem import Problem, with_date
from swabs_xl.workbook import schema
from swabs_xl.workbook.books.book import Book
from swabs_xl.workbook.books.grid import Grid
from swabs_xl.workbook.reading.cells import sheets
from swabs_xl.workbook.reading.inputs.problem import read_book, read_grids
from swabs_xl.workbook.reading.plans import assignments_in, read_assignments

_FORMULA_ROW, _FIRST_COPY_ROW = 2, 3
_SOURCE = re.compile(r"TRIM\(\$?'?(.+?)'?[!.]\$?([A-Z]+)\$?(\d+)")


class _Run(msgspec.Struct):
    inputs: str  # their fingerprint
    solver_cost: float | None = None
    tight_bound: float | None = None
    lower_bound: float | None = None
    solver_plan: str | None = None
    date: datetime.date | None = None


def imported_record(book: Book) -> Record | None:
    """None if the workbook has no old record. One without `issued` could not be read whole."""
    title, run = _run_on(book, "Run record")
    compared = _run_on(book, "Comparison record")[1]
    if not (run or compared):
        return None
    record, now = Record(), None
    with suppress(InputError):  # the job will name the faults
        now = read_book(book).problem
    if run:
        record = _with_run(book, book.grid(title), run, now)
    for problem in filter(None, [now, record.issued.problem if record.issued else None]):
        if compared and compared.inputs == problem.fingerprint:
            record = record.with_proof(problem, compared.tight_bound, compared.lower_bound)
        if _is_compared(book, problem, compared):
            record = replace(record, comparison=Compared(problem.fingerprint))
    return record


def _run_on(book: Book, name: str) -> tuple[str, _Run | None]:
    title = book.outputs.get(name, name)
    with suppress(msgspec.MsgspecError):
        if title in book.titles:
            return title, msgspec.json.decode(str(book.grid(title).at(1, 1)), type=_Run)
    return title, None


def _with_run(book: Book, copy: Grid, run: _Run, now: Problem | None) -> Record:
    grids, record = _copied_grids(book, copy), Record()
    then = now if now and now.fingerprint == run.inputs else _as_solved(grids, run, now)
    written = grids.get(schema.ASSIGNMENTS.name) or assignments_in(book)
    if not (then and written):
        return record
    then = with_date(then, run.date or (now.parameters.date if now else None))
    if then.fingerprint == run.inputs:
        record = record.with_proof(then, run.tight_bound, run.lower_bound)
    try:
        plan = read_assignments(written, then).plan
    except InputError:  # edits, of which format 1 kept no original
        return record
    verdict, solver = check(then, plan), None
    if run.solver_cost is not None or run.solver_plan:
        cost = run.solver_cost or 0.0
        is_the_solvers = abs(verdict.total_cost - cost) < 0.5
        code = run.solver_plan or (plan_code(plan) if is_the_solvers else "")
        holds = run.solver_cost is not None and then.fingerprint == run.inputs
        loads = plan.shipments if code == plan_code(plan) else None
        solver = SolverRun(inputs_code(then) if holds else "", code, cost, loads)
    return record.with_issued(then, plan, solver)


def _copied_grids(book: Book, copy: Grid) -> dict[str, Grid]:
    """By their table's name."""
    by_title: dict[str, dict[int, dict[int, object]]] = defaultdict(lambda: defaultdict(dict))
    columns: dict[tuple[str, str], int] = {}
    for place in sorted({place for cells in copy.rows.values() for place in cells}):
        if source := _SOURCE.search(book.formulas(copy.name).get((_FORMULA_ROW, place), "")):
            title, top = source[1].replace("''", "'"), int(source[3])
            column = columns.setdefault((title, source[2]), len(columns) + 1)
            for row, cells in copy.rows.items():
                if row >= _FIRST_COPY_ROW and place in cells:
                    by_title[title][top + row - _FIRST_COPY_ROW][column] = cells[place]
    return {
        table.name: Grid(title, dict(by_title[title]))
        for table in (*schema.INPUT_TABLES, schema.ASSIGNMENTS)
        for title in sheets.named_as(table, by_title)[:1]
    }


def _as_solved(grids: dict[str, Grid], run: _Run, now: Problem | None) -> Problem | None:
    """The copy lacks formats and merges. Where that shows, only its counts are taken."""
    with suppress(InputError):
        if (then := read_grids(grids, []).problem).fingerprint == run.inputs:
            return then
    places = {t.name: grids[t.name] for t in (schema.DISTRICTS, schema.LABS) if t.name in grids}
    with suppress(InputError):
        if now and len(places) == 2:
            return replace(read_grids(places, []).problem, parameters=now.parameters)
    return None


def _is_compared(book: Book, problem: Problem, compared: _Run | None) -> bool:
    """In format 1, the sheet Comparison itself bears the fingerprint."""
    if compared:
        return compared.inputs == problem.fingerprint
    rows = book.grid(title).rows if (title := book.outputs.get("Comparison")) else {}
    return any(problem.fingerprint in str(cells.get(1)) for cells in rows.values())
