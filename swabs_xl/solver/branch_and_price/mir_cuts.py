"""Rounded cut sets: a surplus of 1.3 loads needs two trips, or one and a dearer rest."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver import work
from swabs_xl.solver.branch_and_price.set_search import Space, Support, improve_sets
from swabs_xl.solver.graph.levels import price_levels
from swabs_xl.solver.graph.network import Flags
from swabs_xl.solver.lp.column_pool import TYPICAL_TRIP, ColumnPool
from swabs_xl.solver.lp.master import Solution
from swabs_xl.solver.lp.rows import Row, cut_row
from swabs_xl.solver.tuning import BANDS_FOR_CUTS

_WORTH_ADDING, _SETS_REMEMBERED = 0.03 * TYPICAL_TRIP, 100
_MOST_HEADS = 40  # with more, the search for sets sees only those that a family delivers to


class CutKind(NamedTuple):
    level: int
    leaving: bool  # samples must leave the set; otherwise they must enter it


class Effort(NamedTuple):
    starts: int
    steps: int
    cuts: int
    crowding: float = math.inf  # how many cuts a set's districts may be in already, on average


class Separator:
    def __init__(self, column_pool: ColumnPool, seed: int, spend: Callable[[float], None]) -> None:
        self._column_pool, self._spend, self._dice = column_pool, spend, np.random.default_rng(seed)
        self._levels = price_levels(column_pool.network, BANDS_FOR_CUTS)
        self._count = len(column_pool.network.districts)
        self._useful: dict[CutKind, list[bytes]] = defaultdict(list)  # sets, the latest first

    def cuts(self, solution: Solution, effort: Effort) -> list[Row]:
        broken = [
            (score, load, kind, inside.tobytes())
            for kind, support in self._supports(solution)
            for inside, (score, load) in self._search(kind, support, effort)
            if score > _WORTH_ADDING and inside.any()
        ]
        # Sets of the same score and load mostly differ by districts that do not matter.
        unlike: dict[tuple[int, float], Row] = {}
        crowding, useful = np.zeros(self._count), defaultdict(list)
        for score, load, kind, members in sorted(broken, reverse=True):
            mark = round(3 * self._count * score / TYPICAL_TRIP), load
            if mark in unlike or len(unlike) == effort.cuts:
                continue
            if crowding[inside := np.frombuffer(members, bool)].mean() <= effort.crowding:
                unlike[mark] = self.cut(kind, inside, load, solution)
                useful[kind].append(members)
                crowding += inside
        for kind, sets in useful.items():
            latest_first = dict.fromkeys([*reversed(sets), *self._useful[kind]])
            self._useful[kind] = list(latest_first)[: max(_SETS_REMEMBERED, self._count)]
        self._spend(work.of_cuts(len(unlike), len(solution.arcs)))
        return list(unlike.values())

    def cut(self, kind: CutKind, inside: Flags, load: float, solution: Solution) -> Row:
        """Valid for any set and load. The solution only picks the form of each family's term: as a
        rule, one with the need is rounded, and one against it counts for nothing."""
        column_pool, level = self._column_pool, self._levels[kind.level]
        need = (1 if kind.leaving else -1) * int(level.surplus[inside].sum()) / column_pool.unit
        loads = math.ceil(need / load)
        rest = need - load * (loads - 1)

        from_inside, arcs = inside[solution.senders], solution.arcs
        across = np.flatnonzero(from_inside[solution.arc_family] != inside[solution.heads])
        families = solution.arc_family[across]
        counts = from_inside[families] | (arcs["price"][across] <= level.price) | kind.leaving
        crossing, families = np.unique(families, return_inverse=True)
        helps, numbers = from_inside[crossing] == kind.leaving, solution.families[crossing]
        room = np.bincount(families, arcs["room"][across] * counts)
        room = np.minimum(room, column_pool.families["most"][numbers])
        whole, part = np.divmod(np.where(helps, room, -room), load)
        per_trip = rest * whole + np.minimum(rest, part) + room * ~helps
        flow = np.bincount(families, solution.carried[across] * counts)
        others = (room > 0) & (helps != (flow > per_trip * solution.used[crossing] + 1e-9))

        paid = self._paid_tiers(kind) & inside[column_pool.tiers["district"]]
        least = rest * loads - (0 if kind.leaving else column_pool.tiers["room"][paid].sum())
        members, rounding = np.flatnonzero(inside), (level.price, load, rest)
        return cut_row(kind.leaving, least, members, numbers[others], rounding)

    def _paid_tiers(self, kind: CutKind) -> Flags:
        """Those whose load, or for samples that must enter, whose empty room, is paid for."""
        is_dearer: Flags = self._column_pool.tiers["price"] > self._levels[kind.level].price
        return is_dearer if kind.leaving else ~is_dearer

    def _supports(self, solution: Solution) -> Iterator[tuple[CutKind, Support]]:
        column_pool, count, arcs = self._column_pool, self._count, solution.arcs
        families, tiers = column_pool.families[solution.families], column_pool.tiers
        pairs, head_of = np.unique(solution.arc_family * count + arcs["head"], return_inverse=True)
        is_seen = np.bincount(pairs // count)[pairs // count] <= _MOST_HEADS
        is_seen |= np.bincount(head_of, solution.carried) > 0
        position, head = np.divmod(pairs[is_seen], count)
        sender = families["sender"].copy()
        first_head = np.searchsorted(position, np.arange(len(families) + 1))
        trips = sender, solution.used, families["most"].copy(), first_head, head
        ends = np.r_[sender, head] * len(families) + np.r_[np.arange(len(families)), position]
        end, at = np.divmod(np.unique(ends), max(1, len(families)))
        touching = np.searchsorted(end, np.arange(count + 1)), at

        def by_head(amounts: Floats, is_cheap: Flags) -> Floats:
            parts = amounts, amounts * is_cheap
            return np.array([np.bincount(head_of, part)[is_seen] for part in parts], float)

        for number, level in enumerate(self._levels):
            is_cheap = arcs["price"] <= level.price
            heads = by_head(arcs["room"], is_cheap), by_head(solution.carried, is_cheap)
            step, loads = level.step * column_pool.unit / column_pool.rupees, solution.tier_loads
            for leaving, sign, amounts in (True, 1, loads), (False, -1, tiers["room"] - loads):
                kind, need = CutKind(number, leaving), sign * level.surplus / column_pool.unit
                paid = np.bincount(tiers["district"], amounts * self._paid_tiers(kind), count)
                by_district = *touching, need, paid
                yield kind, Support(*trips, *heads, *by_district, leaving, step, TYPICAL_TRIP)

    def _search(
        self, kind: CutKind, support: Support, effort: Effort
    ) -> Iterator[tuple[Flags, list[float]]]:
        """From single districts, and from the sets that gave cuts before."""
        dice, count = self._dice, self._count
        known = np.frombuffer(bytearray().join(self._useful[kind]), bool).reshape(-1, count)
        as_they_are = self._improve(support, known, 0)
        promising = dice.permutation(np.argsort(-as_they_are[:, 0])[: 4 * effort.starts])
        singles = dice.permutation(count)[: effort.starts, None] == np.arange(count)
        sets = np.concatenate([singles, known[promising[: effort.starts]]])
        yield from zip(sets, self._improve(support, sets, effort.steps).tolist(), strict=True)
        yield from zip(known[promising], as_they_are[promising].tolist(), strict=True)

    def _improve(self, support: Support, sets: Flags, steps: int) -> Floats:
        count, families = self._count, len(support.sender)
        space = Space(
            inside=np.zeros(count, bool),
            tried=np.zeros(count, np.int64),
            tabu_until=np.zeros(count, np.int64),
            border=np.zeros(families, np.int64),
            is_on_border=np.zeros(families, bool),
            crossing=np.zeros((families, 4)),
            looks=np.zeros(1, np.int64),
        )
        found, seed = np.zeros((len(sets), 2)), int(self._dice.integers(2**31))
        improve_sets(support, space, sets, steps, seed, found)
        self._spend(work.of_set_search(len(sets) * (count + families), space.looks.item()))
        return found
