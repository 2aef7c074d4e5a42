"""Bring columns and limits into an LP as they are needed, and prove a bound from its duals."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import work
from swabs_xl.solver.compiling import Array
from swabs_xl.solver.graph.network import Ints
from swabs_xl.solver.lp.model import LOAD, Column, Lp
from swabs_xl.solver.lp.pricing import price_columns
from swabs_xl.solver.lp.rows import district_rows, limit_row

USED = 1e-6  # the least share of a family that counts
_PAYS, _BROKEN = -1e-7, 1e-6
_COLUMNS_PER_ROUND = 40
_TOLD_APART = 150  # families for each district, whose reduced costs the search for plans gets


class Solution(NamedTuple):
    """The families that the LP uses, in order, and all their arcs."""

    families: Ints
    senders: Ints
    used: Floats
    arc_family: Ints  # by position in `families`
    arcs: Array
    heads: Ints
    carried: Floats
    tier_loads: Floats

    def taken(self) -> list[int]:
        return list(self.families[self.used > 0.5].tolist())


class Master:
    def __init__(self, lp: Lp) -> None:
        self._lp, self._column_pool = lp, lp.column_pool
        self._districts = len(lp.column_pool.network.districts)
        lp.add_rows(list(district_rows(lp.column_pool)))
        self.reduced_costs = lp.column_pool.families["cost"].copy()  # infinite, unless just priced
        self._duals = np.zeros(0)

    def bring_in(self, families: Ints) -> bool:
        """Each with its best load at the last duals. Gives whether any was new."""
        families = families[self.reduced_costs[families] < np.inf]
        positions, arcs = self._column_pool.arcs_of(families)
        loads = np.zeros(len(arcs), LOAD)
        self._reduced(families, amounts := np.zeros(len(arcs)))
        loads["arc"], loads["amount"] = arcs, amounts
        packed = loads[amounts > 0].tobytes()
        ends = LOAD.itemsize * np.searchsorted(positions[amounts > 0], np.arange(len(families) + 1))
        best = map(Column, families.tolist(), (packed[a:b] for a, b in pairwise(ends.tolist())))
        present = set(self._lp.columns)
        self._lp.add_columns(new := [column for column in best if column not in present])
        return bool(new)

    def cheapest(self, count: int) -> Ints:
        """The families of least reduced cost, in order of their numbers."""
        costs = self.reduced_costs
        return np.sort(np.argpartition(costs, min(count, len(costs) - 1))[:count])

    def reduced_costs_by_districts(self) -> Floats:
        """In rupees, by sender and receiver. All families must just have been priced."""
        column_pool, families = self._column_pool, self.cheapest(_TOLD_APART * self._districts)
        positions, arcs = column_pool.arcs_of(families)
        by_arc = column_pool.rupees * self.reduced_costs[families].clip(0)[positions]
        costs = np.full((self._districts,) * 2, by_arc.max())
        ends = column_pool.families["sender"][families][positions], column_pool.arcs["head"][arcs]
        np.minimum.at(costs, ends, by_arc)
        return costs

    def solution(self, least: float = USED) -> Solution:
        """Without the columns that have no more than the least share."""
        column_pool, (families, sizes, loads) = self._column_pool, self._lp.unpacked
        tier_loads, shares = self._lp.values()
        shares = np.where(shares > least, shares, 0)
        numbers, at = np.unique(families[shares > 0], return_inverse=True)
        positions, arcs = column_pool.arcs_of(numbers)
        amounts, arc_count = loads["amount"] * np.repeat(shares, sizes), len(column_pool.arcs)
        keys = (np.repeat(families, sizes) * arc_count + loads["arc"])[amounts > 0]
        arc_at = np.searchsorted(numbers[positions] * arc_count + arcs, keys)
        return Solution(
            families=numbers,
            senders=column_pool.families["sender"][numbers],
            used=np.bincount(at, shares[shares > 0]).astype(float),
            arc_family=positions,
            arcs=column_pool.arcs[arcs],
            heads=column_pool.arcs["head"][arcs],
            carried=np.bincount(arc_at, amounts[amounts > 0], len(arcs)).astype(float),
            tier_loads=tier_loads,
        )

    def bring_in_paying(self) -> bool:
        """Those that pay most, and each district's best."""
        costs = self.reduced_costs
        paying = np.flatnonzero(costs < _PAYS)
        if len(paying) > _COLUMNS_PER_ROUND:
            paying = paying[np.argsort(costs[paying], kind="stable")]
            firsts = np.unique(self._column_pool.families["sender"][paying], return_index=True)[1]
            paying = np.union1d(paying[firsts], paying[:_COLUMNS_PER_ROUND])
        return len(paying) > 0 and self.bring_in(paying)

    def add_broken_limits(self) -> bool:
        """Most limits never bind, so each gets its row once it is broken."""
        column_pool, lp = self._column_pool, self._lp
        (tier_loads, values), (_, sizes, loads) = lp.values(), lp.unpacked
        arcs, amounts = column_pool.arcs[loads["arc"]], loads["amount"] * np.repeat(values, sizes)
        limits = np.concatenate([arcs["tier"], arcs["pool"], arcs["segment"]]) + 1
        arriving = np.bincount(limits, np.tile(amounts, 3), len(column_pool.limit_room) + 1)
        arriving[lp.table.rules["limit"] + 1] = 0
        excess = arriving[1:] - column_pool.limit_room
        excess[: len(tier_loads)] -= tier_loads
        broken = np.flatnonzero(excess > _BROKEN)
        lp.add_rows([limit_row(column_pool, limit) for limit in broken.tolist()])
        return len(broken) > 0

    def price(self, families: Ints | None = None) -> float:
        """The Lagrangian bound of the duals, if these are all families. It holds however inexact
        the duals are: each district takes its cheapest load of a family, or none."""
        column_pool, count = self._column_pool, self._districts
        families = np.arange(len(column_pool.families)) if families is None else families
        self._duals = duals = self._lp.duals()
        of_one_trip = duals[:count].copy()
        duals[:count], duals[2 * count :] = 0, np.maximum(duals[2 * count :], 0)
        costs, tier_costs = np.split(self._reduced(families, np.zeros(0)), [len(families)])
        senders, best_trips = column_pool.families["sender"][families], np.zeros(count)
        np.minimum.at(best_trips, senders, costs)
        self.reduced_costs = np.full(len(column_pool.families), np.inf)
        self.reduced_costs[families] = costs + of_one_trip[senders]
        gains = np.minimum(tier_costs, 0) @ column_pool.tiers["room"] + best_trips.sum()
        return float(duals @ [row.least for row in self._lp.rows] + gains)

    def _reduced(self, families: Ints, loads: Floats) -> Floats:
        column_pool = self._column_pool
        costs = np.zeros(len(families) + len(column_pool.tiers))
        by_arc = np.empty((2, len(column_pool.arcs)))
        steps = price_columns(
            column_pool.arrays, self._lp.table, self._duals, families, costs, by_arc, loads
        )
        self._lp.spend(work.of_pricing(len(families), steps))
        return costs
