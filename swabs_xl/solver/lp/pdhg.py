"""A country's LP, solved roughly by primal-dual gradient steps. A bound needs no exact duals."""

from collections.abc import Callable
from itertools import compress
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import work
from swabs_xl.solver.compiling import Array, entry, inner
from swabs_xl.solver.graph.network import Ints
from swabs_xl.solver.lp.column_pool import TYPICAL_TRIP, ColumnPool
from swabs_xl.solver.lp.model import Column, Lp
from swabs_xl.solver.lp.pricing import PLACING
from swabs_xl.solver.lp.rows import Row

_LARGEST_TIER = 30  # in units, for the length of its steps
# The primal weight makes the duals' steps that much longer, and the variables' that much shorter.
_FIRST_PRIMAL_WEIGHT, _PRIMAL_WEIGHTS = 3000.0, (10, 1e6)
_DEAR, _IDLE_ROUNDS = TYPICAL_TRIP / 2, 3  # a reduced cost; and how long a column or cut may idle


class _Matrix(NamedTuple):
    """Sparse, and by its lines."""

    first: Array
    other: Array
    weight: Array


class _Side(NamedTuple):
    """The variables, or the duals. Each moves by `step` times its push: the constant one, plus its
    line's weights times the other side."""

    matrix: _Matrix
    push: Array
    step: Array
    least: Array
    most: Array
    start: Array
    running: Array
    reflected: Array
    result: Array


class Pdhg(Lp):
    def __init__(self, column_pool: ColumnPool, spend: Callable[[float], None]) -> None:
        super().__init__(column_pool, spend)
        self._values: Floats = np.zeros(len(column_pool.tiers))
        self._duals: Floats = np.zeros(0)
        self._primal_weight = _FIRST_PRIMAL_WEIGHT
        self._rows_idle: Floats = np.zeros(0)  # for so many rounds
        self._columns_idle: Floats = np.zeros(0)

    def add_rows(self, rows: list[Row]) -> None:
        self._set_rows(self.rows + rows)
        self._duals = np.pad(self._duals, (0, len(rows)))
        self._rows_idle = np.pad(self._rows_idle, (0, len(rows)))

    def add_columns(self, columns: list[Column]) -> None:
        self._set_columns(self.columns + columns)
        self._values = np.pad(self._values, (0, len(columns)))
        self._columns_idle = np.pad(self._columns_idle, (0, len(columns)))

    def duals(self) -> Floats:
        return self._duals.copy()

    def values(self) -> tuple[Floats, Floats]:
        tiers = len(self.column_pool.tiers)
        return self._values[:tiers], self._values[tiers:]

    def start_at_one_price(self) -> None:
        """That of the last sample if trips were free, with all room up to it filled."""
        column_pool, tiers = self.column_pool, self.column_pool.tiers
        rising, samples = np.sort(tiers, order="cost"), column_pool.network.samples.sum()
        last = np.searchsorted(rising["room"].cumsum()[:-1], samples / column_pool.unit)
        self._duals[self.table.rules["kind"] == PLACING] = rising["cost"][last]
        self._values = tiers["room"] * (tiers["cost"] <= rising["cost"][last])

    def drop_idle(self) -> None:
        rows = (self._rows_idle < _IDLE_ROUNDS) | np.array([not row.is_cut for row in self.rows])
        columns, (tier_loads, shares) = self._columns_idle < _IDLE_ROUNDS, self.values()
        self._set_rows(list(compress(self.rows, rows)))
        self._set_columns(list(compress(self.columns, columns)))
        self._duals, self._rows_idle = self._duals[rows], self._rows_idle[rows]
        self._values = np.append(tier_loads, shares[columns])
        self._columns_idle = self._columns_idle[columns]

    def improve(self, steps: int, calm: float = 1) -> None:
        """One round. Calm makes the duals move less, and so settle."""
        primal_weight = self._primal_weight / calm
        tiers, shares = self.column_pool.tiers, np.ones(len(self.columns))
        entries = self._weigh(0, len(tiers), self.unpacked)
        rows, columns, weights = entries["row"], entries["column"], entries["weight"]
        costs = np.append(tiers["cost"], self.column_pool.families["cost"][self.unpacked.families])
        most = np.append(tiers["room"], shares)
        least = np.array([row.least for row in self.rows])
        floors = np.where(self.table.rules["kind"] == PLACING, -np.inf, 0)

        primal_step, dual_step = _steps(entries, np.minimum(most, _LARGEST_TIER), len(least))
        primal = _Side(
            _by_line(columns, len(costs), rows, weights),
            *(-costs, primal_step / primal_weight, np.zeros(len(costs)), most),
            *np.tile(self._values, (4, 1)),
        )
        dual = _Side(
            _by_line(rows, len(least), columns, -weights),
            *(least, dual_step * primal_weight, floors, np.full(len(least), np.inf)),
            *np.tile(self._duals, (4, 1)),
        )
        _iterate(primal, dual, steps)
        self._values, self._duals = primal.result, dual.result
        # The side that had farther to go gets the longer steps. A whole country's price can be far
        # off while hardly a sample is misplaced.
        farther = _distance(dual, dual_step) / _distance(primal, primal_step)
        self._primal_weight = np.clip(np.sqrt(self._primal_weight * farther), *_PRIMAL_WEIGHTS)

        reduced_costs = costs - np.bincount(columns, weights * self._duals[rows], len(costs))
        self._columns_idle = (self._columns_idle + 1) * (reduced_costs[len(tiers) :] > _DEAR)
        self._rows_idle = (self._rows_idle + 1) * (self._duals == 0)
        self.spend(work.of_gradient(steps, len(entries)))


def _steps(entries: Array, sizes: Floats, row_count: int) -> tuple[Floats, Floats]:
    """Pock and Chambolle's, once each variable is of its size and each row's largest term is 1."""
    rows, columns = entries["row"], entries["column"]
    terms, largest = abs(entries["weight"]) * sizes[columns], np.full(row_count, 1e-9)
    np.maximum.at(largest, rows, terms)
    by_column = np.bincount(columns, terms / largest[rows], len(sizes))
    by_row = np.bincount(rows, terms, row_count) * largest
    return sizes**2 / np.maximum(by_column, 1e-9), 1 / np.maximum(by_row, 1e-9)


def _distance(side: _Side, steps: Floats) -> float:
    return 1e-9 + float(np.sqrt(((side.result - side.start) ** 2 / steps).sum()))


def _by_line(line: Ints, count: int, other: Ints, weights: Floats) -> _Matrix:
    order = np.argsort(line, kind="stable")
    first = np.searchsorted(line[order], np.arange(count + 1))
    return _Matrix(first.astype(np.uint32), other[order].astype(np.uint32), weights[order])


@inner
def _move(side: _Side, seen: Array, share: float) -> None:
    first, other, weight = side.matrix
    for at in range(len(side.push)):
        push = side.push[at]
        for position in range(first[at], first[at + 1]):
            push += weight[position] * seen[other[position]]
        moved = min(max(side.running[at] + side.step[at] * push, side.least[at]), side.most[at])
        side.result[at], side.reflected[at] = moved, 2 * moved - side.running[at]
        side.running[at] = share * side.reflected[at] + (1 - share) * side.start[at]


@entry
def _iterate(primal: _Side, dual: _Side, steps: int) -> None:
    """Each step is reflected, and drawn back to the start by less and less: Halpern's method."""
    for number in range(steps):
        _move(primal, dual.running, (number + 1) / (number + 2))
        _move(dual, primal.reflected, (number + 1) / (number + 2))
