"""What to branch on. Forbidding one offer only moves its load to a neighbour, so the tree branches
on how many trips of a whole bundle of offers are taken."""

import math
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats, chords_km
from swabs_xl.solver.graph.network import Flags, Ints
from swabs_xl.solver.proof.lp.catalogue import TYPICAL_TRIP
from swabs_xl.solver.proof.lp.master import USED, Master
from swabs_xl.solver.proof.lp.rows import Row, branch_rows
from swabs_xl.solver.proof.lp.simplex import Simplex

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


class _Some(NamedTuple):
    """Offers, with what bundles tell them by."""

    number: Ints
    sender: Ints
    main_head: Ints
    cost: Floats


class Brancher:
    def __init__(self, master: Master, lp: Simplex) -> None:
        self._catalogue, self._master, self._lp = lp.catalogue, master, lp
        km = chords_km(lp.catalogue.network.hq_xyz, lp.catalogue.network.hq_xyz)
        self._apart = km / max(1.0, float(np.median(np.sort(km, axis=1)[:, 1])) * 1.25)
        self._rates: dict[Bundle, list[float]] = {}  # the gain for a whole trip, down and up

    def branches(self) -> list[Row]:
        """Two rows, one of which every plan satisfies. None if the LP's trips are whole."""
        lp, scored = self._lp, []
        value = lp.solve(dual=False)
        for bundle, trips in self._candidates():
            moves = trips % 1, 1 - trips % 1
            if bundle not in self._rates:
                gains = [lp.value_with(row) - value for row in self._rows(bundle, trips)]
                rates = np.clip(gains, 1e-3, TYPICAL_TRIP) / np.maximum(moves, 0.05)
                self._rates[bundle] = rates.tolist()
            scored.append((math.prod([*self._rates[bundle], *moves]), bundle, trips))
        return self._rows(*max(scored, key=lambda each: each[0])[1:]) if scored else []

    def _candidates(self) -> list[tuple[Bundle, float]]:
        """The most promising, each with the number of its trips that the LP takes."""
        solution = self._master.solution()
        offers, used = self._some(solution.offers), solution.used
        bundles: dict[Bundle, None] = {}
        for offer, start, end in np.array(offers[:3]).T[used < 1 - USED].tolist():
            corridors = (Corridor(start, end, radius) for radius in _RADII)
            bundles.update(dict.fromkeys([Dearer(offer), *corridors]))
        if not bundles:
            return []
        members = np.array([self._holds(bundle, offers) for bundle in bundles])
        doubt = members * (used * (1 - used))
        guesses = (doubt * offers.cost).sum(axis=1) / np.maximum(doubt.sum(axis=1), 1e-9)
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

    def _some(self, numbers: Ints) -> _Some:
        offers = self._catalogue.offers[numbers]
        heads = self._catalogue.clusters["main_head"][offers["cluster"]]
        return _Some(numbers, offers["sender"], heads, offers["cost"])

    def _holds(self, bundle: Bundle, offers: _Some) -> Flags:
        if isinstance(bundle, Dearer):
            sender, _, _, cost, _ = self._catalogue.offers[bundle.offer].item()
            ties = (offers.cost == cost) & (offers.number >= bundle.offer)
            return np.asarray((offers.sender == sender) & ((offers.cost > cost) | ties))
        start, end = self._apart[bundle.start], self._apart[bundle.end]
        return np.asarray(np.maximum(start[offers.sender], end[offers.main_head]) <= bundle.radius)

    def _rows(self, bundle: Bundle, trips: float) -> list[Row]:
        offers = self._some(np.flatnonzero(self._catalogue.offers["cost"] < np.inf))
        members = offers.number[self._holds(bundle, offers)]
        return branch_rows(self._catalogue, members, math.floor(trips))
