"""What to branch on. Forbidding one offer only moves its load to a neighbour, so the tree branches
on how many trips of a whole bundle of offers are taken."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import chords_km
from swabs_xl.solver.graph.network import Flags
from swabs_xl.solver.proof.tree.master import Master
from swabs_xl.solver.proof.tree.rounding import USED
from swabs_xl.solver.proof.tree.variables import TYPICAL_TRIP, Row, Variables, row_of

_RADII = (0, 0.8, 1.6, 2.7)  # in typical distances between neighbouring headquarters
_CANDIDATES, _FRACTIONAL, _FIRST_GUESS = 6, 1e-4, 0.075


class Dearer(NamedTuple):
    """A district's offers that cost at least as much as this one."""

    offer: int


class Corridor(NamedTuple):
    """The offers from near one district to near another."""

    start: int
    end: int
    radius: float


Bundle = Dearer | Corridor


class Brancher:
    def __init__(self, variables: Variables, master: Master) -> None:
        self._variables, self._master = variables, master
        km = chords_km(variables.network.hq_xyz, variables.network.hq_xyz)
        self._apart = km / max(1.0, float(np.median(np.sort(km, axis=1)[:, 1])) * 1.25)
        self._main_head = variables.room_by_head().argmax(axis=1)
        self._prices = variables.cost[variables.trips]
        self._rank = self._prices.argsort(kind="stable").argsort()
        self._rates: dict[Bundle, list[float]] = {}  # the gain for a whole trip, down and up
        self._members = cache(self._offers_of)

    def branches(self) -> list[Row]:
        """Two rows, one of which every plan satisfies. None if the LP's trips are whole."""
        value = self._master.solve(dual=False)
        scored = []
        for bundle, trips in self._candidates():
            moves = trips % 1, 1 - trips % 1
            if bundle not in self._rates:
                gains = [self._master.value_with(row) - value for row in self._rows(bundle, trips)]
                rates = np.clip(gains, 1e-3, TYPICAL_TRIP) / np.maximum(moves, 0.05)
                self._rates[bundle] = rates.tolist()
            scored.append((math.prod([*self._rates[bundle], *moves]), bundle, trips))
        return self._rows(*max(scored, key=lambda each: each[0])[1:]) if scored else []

    def _candidates(self) -> list[tuple[Bundle, float]]:
        """The most promising, each with the number of its trips that the LP takes."""
        used = self._master.solution()[self._variables.trips]
        offers = np.flatnonzero(used > USED)
        bundles: dict[Bundle, None] = {}
        for offer in offers[used[offers] < 1 - USED].tolist():
            ends = int(self._variables.sender[offer]), int(self._main_head[offer])
            corridors = (Corridor(*ends, radius) for radius in _RADII)
            bundles.update(dict.fromkeys([Dearer(offer), *corridors]))
        if not bundles:
            return []
        members, used = np.array([self._members(b)[offers] for b in bundles]), used[offers]
        doubt = members * (used * (1 - used))
        guesses = (doubt * self._prices[offers]).sum(axis=1) / np.maximum(doubt.sum(axis=1), 1e-9)
        promise = {}
        taken = (members * used).sum(axis=1).tolist()
        for bundle, trips, guess in zip(bundles, taken, _FIRST_GUESS * guesses, strict=True):
            if _FRACTIONAL < (part := trips % 1) < 1 - _FRACTIONAL:
                rates = [(guess + rate) / 2 for rate in self._rates.get(bundle, (guess, guess))]
                promise[bundle, trips] = math.prod(rates) * part * (1 - part)
        unlike: dict[float, tuple[Bundle, float]] = {}
        for bundle, trips in sorted(promise, key=promise.__getitem__, reverse=True):
            unlike.setdefault(round(trips, 6), (bundle, trips))
        return list(unlike.values())[:_CANDIDATES]

    def _offers_of(self, bundle: Bundle) -> Flags:
        sender = self._variables.sender
        if isinstance(bundle, Dearer):
            members = (sender == sender[bundle.offer]) & (self._rank >= self._rank[bundle.offer])
        else:
            start, end = self._apart[[bundle.start, bundle.end]] <= bundle.radius
            members = start[sender] & end[self._main_head]
        return np.asarray(members)

    def _rows(self, bundle: Bundle, trips: float) -> list[Row]:
        weights = self._variables.vector(trips=self._members(bundle))
        return [
            row_of(-weights, -math.floor(trips), is_branch=True),
            row_of(weights, math.floor(trips) + 1, is_branch=True),
        ]
