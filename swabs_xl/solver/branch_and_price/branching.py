"""What to branch on. Forbidding one family only moves its load to a neighbour, so the tree branches
on how many trips of a whole set of families are taken."""

import math
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.solver.graph.network import Flags, Ints
from swabs_xl.solver.lp.column_pool import TYPICAL_TRIP
from swabs_xl.solver.lp.master import USED, Master
from swabs_xl.solver.lp.rows import Row, branch_rows
from swabs_xl.solver.lp.simplex import Simplex

_RADII = (0, 0.8, 1.6, 2.7)  # in typical distances between neighbouring headquarters
_CANDIDATES, _FRACTIONAL, _FIRST_GUESS = 6, 1e-4, 0.075


class Dearer(NamedTuple):
    """A district's families that cost at least as much as this one."""

    family: int


class Corridor(NamedTuple):
    """The families from near one district to near another."""

    start: int
    end: int
    radius: float


BranchingSet = Dearer | Corridor


class _Some(NamedTuple):
    """Families, with what branching sets tell them by."""

    number: Ints
    sender: Ints
    main_head: Ints
    cost: Floats


class Brancher:
    def __init__(self, master: Master, lp: Simplex) -> None:
        self._column_pool, self._master, self._lp = lp.column_pool, master, lp
        km = chords_km(lp.column_pool.network.hq_xyz, lp.column_pool.network.hq_xyz)
        self._apart = km / max(1.0, float(np.median(np.sort(km, axis=1)[:, 1])) * 1.25)
        self._rates: dict[BranchingSet, list[float]] = {}  # the gain for a whole trip, down and up

    def branches(self) -> list[Row]:
        """Two rows, one of which every plan satisfies. None if the LP's trips are whole."""
        lp, scored = self._lp, []
        value = lp.solve(dual=False)
        for branching_set, trips in self._candidates():
            moves = trips % 1, 1 - trips % 1
            if branching_set not in self._rates:
                gains = [lp.value_with(row) - value for row in self._rows(branching_set, trips)]
                rates = np.clip(gains, 1e-3, TYPICAL_TRIP) / np.maximum(moves, 0.05)
                self._rates[branching_set] = rates.tolist()
            scored.append((math.prod([*self._rates[branching_set], *moves]), branching_set, trips))
        return self._rows(*max(scored, key=lambda each: each[0])[1:]) if scored else []

    def _candidates(self) -> list[tuple[BranchingSet, float]]:
        """The most promising, each with the number of its trips that the LP takes."""
        solution = self._master.solution()
        families, used = self._some(solution.families), solution.used
        branching_sets: dict[BranchingSet, None] = {}
        for family, start, end in np.array(families[:3]).T[used < 1 - USED].tolist():
            corridors = (Corridor(start, end, radius) for radius in _RADII)
            branching_sets.update(dict.fromkeys([Dearer(family), *corridors]))
        if not branching_sets:
            return []
        members = np.array(
            [self._holds(branching_set, families) for branching_set in branching_sets]
        )
        doubt = members * (used * (1 - used))
        guesses = (doubt * families.cost).sum(axis=1) / np.maximum(doubt.sum(axis=1), 1e-9)
        promise = {}
        taken = (members * used).sum(axis=1).tolist()
        for branching_set, trips, guess in zip(
            branching_sets, taken, _FIRST_GUESS * guesses, strict=True
        ):
            if _FRACTIONAL < (part := trips % 1) < 1 - _FRACTIONAL:
                rates = [
                    (guess + rate) / 2 for rate in self._rates.get(branching_set, (guess, guess))
                ]
                promise[branching_set, trips] = math.prod(rates) * part * (1 - part)
        unlike: dict[float, tuple[BranchingSet, float]] = {}
        for branching_set, trips in sorted(promise, key=promise.__getitem__, reverse=True):
            unlike.setdefault(round(trips, 6), (branching_set, trips))
        return list(unlike.values())[:_CANDIDATES]

    def _some(self, numbers: Ints) -> _Some:
        families = self._column_pool.families[numbers]
        heads = self._column_pool.clusters["main_head"][families["cluster"]]
        return _Some(numbers, families["sender"], heads, families["cost"])

    def _holds(self, branching_set: BranchingSet, families: _Some) -> Flags:
        if isinstance(branching_set, Dearer):
            sender, _, _, cost, _ = self._column_pool.families[branching_set.family].item()
            ties = (families.cost == cost) & (families.number >= branching_set.family)
            return np.asarray((families.sender == sender) & ((families.cost > cost) | ties))
        start, end = self._apart[branching_set.start], self._apart[branching_set.end]
        return np.asarray(
            np.maximum(start[families.sender], end[families.main_head]) <= branching_set.radius
        )

    def _rows(self, branching_set: BranchingSet, trips: float) -> list[Row]:
        families = self._some(np.flatnonzero(self._column_pool.families["cost"] < np.inf))
        members = families.number[self._holds(branching_set, families)]
        return branch_rows(self._column_pool, members, math.floor(trips))
