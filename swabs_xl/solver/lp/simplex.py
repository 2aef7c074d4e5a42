"""The LP in SCIP's hands, solved exactly. A tree goes from one node's to another's."""

from collections.abc import Callable, Sequence
from itertools import pairwise, takewhile
from operator import is_
from typing import NamedTuple

import numpy as np
from pyscipopt import LP, SCIP_LPPARAM

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import work
from swabs_xl.solver.graph.network import Ints
from swabs_xl.solver.lp.column_pool import ColumnPool
from swabs_xl.solver.lp.model import Column, Lp, unpack
from swabs_xl.solver.lp.pricing import AT_LEAST, LIMIT, PLACING
from swabs_xl.solver.lp.rows import Row

_BASIC, _STEEPEST_EDGE = 1, 4  # SCIP's numbers for them
_ARTIFICIAL = 1e7  # the price of the variable that keeps every LP feasible
# SCIP holds the GIL while it solves, so a large LP is solved in slices.
_SLICE, _MOST_SLICES = 300, 500
_SETTINGS = {
    SCIP_LPPARAM.SCALING: 0,
    SCIP_LPPARAM.PRESOLVING: 0,
    SCIP_LPPARAM.TIMING: 0,
    SCIP_LPPARAM.PRICING: _STEEPEST_EDGE,
}


class UnsolvedError(Exception):
    """The LP solver met numerical trouble."""


class Snapshot(NamedTuple):
    columns: list[Column]
    rows: list[Row]
    basis: tuple[bytes, bytes]


class Simplex(Lp):
    """One artificial variable stands between the tiers and the columns."""

    def __init__(self, column_pool: ColumnPool, spend: Callable[[float], None]) -> None:
        super().__init__(column_pool, spend)
        self._lp = LP()
        for setting, value in (_SETTINGS | {SCIP_LPPARAM.LPITLIM: _SLICE}).items():
            self._lp.setIntParam(setting, value)
        costs, rooms = column_pool.tiers["cost"].tolist(), column_pool.tiers["room"].tolist()
        self._artificial, self._first = len(rooms), len(rooms) + 1
        self._lp.addCols(
            [[]] * self._first, [*costs, _ARTIFICIAL], None, [*rooms, self._lp.infinity()]
        )

    def solve(self, *, dual: bool = True) -> float:
        """Over the columns at hand alone, so its value is no bound."""
        for _ in range(_MOST_SLICES):
            try:
                value: float = self._lp.solve(dual)
            except Exception as error:  # PySCIPOpt has no narrower kind
                raise UnsolvedError from error
            iterations = self._lp.getNIterations()
            self.spend(work.of_lp(iterations, len(self.rows)))
            if self._lp.isOptimal():
                return value
            if iterations < _SLICE:
                break
        raise UnsolvedError

    def duals(self) -> Floats:
        return np.array(self._lp.getDual())

    def values(self) -> tuple[Floats, Floats]:
        """Of the tiers, and of the columns."""
        values = np.array(self._lp.getPrimal())
        return values[: self._artificial], values[self._first :]

    def value_with(self, row: Row) -> float:
        """An estimate, after which the LP is as it was."""
        basis = self._lp.getBase()
        self.add_rows([row])
        value = self.solve()
        self._keep_rows(len(self.rows) - 1)
        self._lp.setBase(*basis)
        return value

    def snapshot(self, dearest: float | None = None) -> Snapshot:
        """If given a reduced cost, without dearer columns, nor slack cuts."""
        (column_basis, row_basis), first = self._lp.getBase(), self._first
        columns, rows = [*range(len(self.columns))], [*range(len(self.rows))]
        if dearest is not None:
            costs = self._lp.getRedcost()[first:]
            is_live = (self.column_pool.families["cost"][self.unpacked.families] < np.inf).tolist()
            columns = [
                j
                for j in columns
                if column_basis[first + j] == _BASIC or (is_live[j] and costs[j] < dearest)
            ]
            rows = [i for i in rows if not self.rows[i].is_cut or row_basis[i] != _BASIC]
            rows.sort(key=lambda i: self.rows[i].kind > LIMIT)  # so that nodes start alike
        return Snapshot(
            [self.columns[j] for j in columns],
            [self.rows[i] for i in rows],
            (
                bytes(column_basis[:first] + [column_basis[first + j] for j in columns]),
                bytes([row_basis[i] for i in rows]),
            ),
        )

    def restore(self, snapshot: Snapshot) -> None:
        self._keep_rows(_alike(self.rows, snapshot.rows))
        if (kept := _alike(self.columns, snapshot.columns)) < len(self.columns):
            self._lp.delCols(self._first + kept, self._artificial + len(self.columns))
            self._set_columns(self.columns[:kept])
        self.add_rows(snapshot.rows[len(self.rows) :])
        self.add_columns(snapshot.columns[kept:])
        self.shut_split_families()
        self._lp.setBase(*map(list, snapshot.basis))

    def shut_split_families(self) -> None:
        is_split = self.column_pool.families["cost"][self.unpacked.families] == np.inf
        for column in np.flatnonzero(is_split).tolist():
            self._lp.chgBound(self._first + column, 0, 0)

    def add_rows(self, rows: list[Row]) -> None:
        if not rows:
            return
        first = len(self.rows)
        self._set_rows(self.rows + rows)
        entries = self._weigh(first, self._artificial, self.unpacked)
        entries = entries[np.argsort(entries["row"], kind="stable")]
        columns = entries["column"] + (entries["column"] >= self._artificial)
        lines = _lines(entries["row"] - first, len(rows), columns, entries["weight"])
        for line, row in zip(lines, rows, strict=True):
            if row.kind == AT_LEAST:
                line.append((self._artificial, 1))
        most = [row.least if row.kind == PLACING else self._lp.infinity() for row in rows]
        self._lp.addRows(lines, [row.least for row in rows], most)

    def add_columns(self, columns: list[Column]) -> None:
        if not columns:
            return
        entries = self._weigh(0, 0, unpacked := unpack(columns))
        costs = self.column_pool.families["cost"][unpacked.families]
        lines = _lines(entries["column"], len(columns), entries["row"], entries["weight"])
        self._lp.addCols(lines, np.where(costs < np.inf, costs, 0).tolist())
        self._set_columns(self.columns + columns)

    def _keep_rows(self, count: int) -> None:
        if len(self.rows) > count:
            self._lp.delRows(count, len(self.rows) - 1)
            self._set_rows(self.rows[:count])


def _alike(one: Sequence[object], other: Sequence[object]) -> int:
    """How many they share at their start."""
    return sum(takewhile(bool, map(is_, one, other)))


def _lines(line: Ints, count: int, places: Ints, weights: Floats) -> list[list[tuple[int, float]]]:
    entries = list(zip(places.tolist(), weights.tolist(), strict=True))
    ends = np.searchsorted(line, np.arange(count + 1)).tolist()
    return [entries[first:end] for first, end in pairwise(ends)]
