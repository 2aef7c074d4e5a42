"""The fewest samples that can be waiting on a night to come, and the capacity that would clear it.

The days up to that night can be pooled into one maximum flow: a headquarters has its most samples
on the first day and a lab its least room, so no flow needs a test before its sample exists. Where
the calendar lowers a capacity, the days from then on are pooled too, and the worse figure holds.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache
from itertools import compress

import numpy as np

from swabs_xl.domain.calendar import capacities_on
from swabs_xl.domain.geography import Floats
from swabs_xl.domain.outlook import NIGHTS, Outlook
from swabs_xl.domain.problem import FARTHEST_NIGHT, Problem, pace_of
from swabs_xl.domain.queues import PlaceKey, size_of
from swabs_xl.domain.waits import Waits
from swabs_xl.solver.advice.placing import unplaced_samples
from swabs_xl.solver.graph.network import Flags, Ints, permitted_routes


def outlook(problem: Problem, waits: Waits, collected: Mapping[str, float]) -> Outlook:
    """`collected` is by district ID, for each day to come."""
    days, queues = problem.parameters.clear_within, _Queues.after(problem, waits, collected)
    closed = {lab.id: waits.at_lab(lab.id) for lab in compress(problem.labs, queues.stays_closed)}
    closed = {key: count for key, count in closed.items() if count}
    waiting, stuck = cache(queues.waiting), sum(closed.values())
    nights = range(1, NIGHTS + 1)
    at_labs = np.maximum(0, -((queues.capacity[:days].sum(axis=0) - queues.at_labs) // days))
    helped = replace(queues, capacity=queues.capacity + at_labs)
    in_districts = np.max([part.lacking(length) for part, length in helped.spans(days)], axis=0)
    helped = replace(helped, added=in_districts)
    extra: dict[PlaceKey, int] = {
        **{
            ("district", d.id): int(n) for d, n in zip(problem.districts, in_districts, strict=True)
        },
        **{("lab", lab.id): int(n) for lab, n in zip(problem.labs, at_labs, strict=True)},
    }
    extra = dict(Counter(extra).most_common(sum(map(bool, extra.values()))))
    with_extra = helped.waiting if extra else waiting
    later = range(days + 1, FARTHEST_NIGHT + 1) if extra else range(1, days + 1)
    clears_on, is_steady = None, not np.diff(queues.capacity, axis=0).any()
    if not is_steady:
        last = max((night for night in nights if waiting(night)), default=0)
        clears_on = next((n for n in range(last + 1, FARTHEST_NIGHT + 1) if not waiting(n)), None)
    elif later and not waiting(later[-1]):  # once it is clear, it stays so
        clears_on = later[bisect_left(later, True, key=lambda night: not waiting(night))]
    return Outlook(
        collected,
        tuple(stuck + waiting(night) for night in nights),
        closed,
        clears_on,
        extra,
        tuple(
            stuck + (0 if is_steady and night >= days else with_extra(night)) for night in nights
        ),
    )


@dataclass(frozen=True)
class _Queues:
    """Tonight, without labs that stay closed. Places go by position."""

    at_headquarters: Ints
    collected: Floats
    added: Ints  # tests a day, by district, for its own samples
    at_labs: Ints
    capacity: Ints  # by day, from tomorrow, and lab
    stays_closed: Flags
    home: Ints
    pool: Ints  # by lab: labs that serve the very same districts share one
    serves: Flags  # by district and pool

    @classmethod
    def after(cls, problem: Problem, waits: Waits, collected: Mapping[str, float]) -> "_Queues":
        position = {district.id: k for k, district in enumerate(problem.districts)}
        permitted, firsts = permitted_routes(problem), dict[bytes, int]()
        twins = [
            firsts.setdefault(users.tobytes(), lab)
            for lab, users in enumerate(np.packbits(permitted.T, axis=1))
        ]
        labs, pool = np.unique(np.array(twins, np.int64), return_inverse=True)
        capacity = _expected_tests(problem)
        stays_closed = np.array([not lab.open for lab in problem.labs], bool) & ~capacity.any(
            axis=0
        )
        return cls(
            np.array(
                [size_of(waits.left.get(("district", key), ())) for key in position], np.int64
            ),
            np.array([collected[key] for key in position], float),
            np.zeros(len(position), np.int64),
            np.array([waits.at_lab(lab.id) for lab in problem.labs], np.int64) * ~stays_closed,
            capacity,
            stays_closed,
            np.array([position[lab.district_id] for lab in problem.labs], np.int64),
            pool,
            permitted[:, labs],
        )

    def spans(self, night: int) -> Iterator[tuple["_Queues", int]]:
        """The runs of days up to that night, with their lengths. A later one starts empty."""
        yield self, night
        empty = replace(self, at_headquarters=0 * self.at_headquarters, at_labs=0 * self.at_labs)
        falls = (np.diff(self.capacity[:night], axis=0) < 0).any(axis=1)
        for day in (np.flatnonzero(falls)[-NIGHTS:] + 1).tolist():
            yield replace(empty, capacity=self.capacity[day:]), night - day

    def waiting(self, night: int) -> int:
        return max(part._left_after(length) for part, length in self.spans(night))

    def _left_after(self, night: int) -> int:
        samples, room = self._samples(night), self._room(night)
        unplaced, _ = unplaced_samples(samples, self._pooled(room), self.serves)
        return unplaced + int(np.maximum(0, self.at_labs - self.capacity[:night].sum(axis=0)).sum())

    def lacking(self, night: int) -> Ints:
        """By district: the fewest more tests a day, shared so that what each still lacks at home
        is even. Where routes forbid that share, each side of the cut is taken alone."""
        samples, room = self._samples(night), self._room(night)
        own_room = np.bincount(self.home, room, len(samples)).astype(np.int64)
        tests, pooled = np.zeros_like(samples), self._pooled(room)
        parts = [(np.arange(len(samples)), np.arange(len(pooled)))]
        while parts:
            districts, pools = parts.pop()
            needed = -int((pooled[pools].sum() - samples[districts].sum()) // night)
            most = -(-samples[districts] // night)
            share = _levelled((samples - own_room)[districts], most, needed, night)
            rest = np.maximum(0, samples[districts] - night * share)
            serves = self.serves[np.ix_(districts, pools)]
            unplaced, is_short = unplaced_samples(rest, pooled[pools], serves)
            if unplaced and not self.serves.all():
                is_used = serves[is_short].any(axis=0)
                parts.append((districts[is_short], pools[is_used]))
                parts.append((districts[~is_short], pools[~is_used]))
            else:
                tests[districts] = share
        return tests

    def _samples(self, night: int) -> Ints:
        collected = np.round(night * self.collected).astype(np.int64)
        samples: Ints = np.maximum(0, self.at_headquarters + collected - night * self.added)
        return samples

    def _room(self, night: int) -> Ints:
        room: Ints = np.maximum(0, self.capacity[:night].sum(axis=0) - self.at_labs)
        return room

    def _pooled(self, room: Ints) -> Ints:
        return np.bincount(self.pool, room, self.serves.shape[1]).astype(np.int64)


def _expected_tests(problem: Problem) -> Ints:
    """By day, from tomorrow, and lab."""
    usual, today = [lab.as_usual for lab in problem.labs], problem.parameters.date
    tests = np.tile(
        np.array([pace_of(problem, lab) for lab in usual], np.int64), (FARTHEST_NIGHT, 1)
    )
    position = {lab.id: k for k, lab in enumerate(usual) if lab.open}
    for day in range(FARTHEST_NIGHT):
        for key, capacity in capacities_on(
            problem.calendar, today and today + timedelta(day + 1)
        ).items():
            if key in position:
                tests[day, position[key]] = round(capacity * problem.paces.get(key, 1))
    return tests


def _levelled(lack: Ints, most: Ints, tests: int, days: int) -> Ints:
    """Each test a day goes to whoever then lacks the most, up to the most that it can use."""

    def above(level: int) -> Ints:
        share: Ints = np.clip(-((level - lack) // days), 0, most)
        return share

    if tests <= 0:
        return np.zeros_like(lack)
    levels = range(int(lack.min()) - tests * days, int(lack.max()) + 1)
    level = levels[bisect_left(levels, True, key=lambda level: above(level).sum() <= tests)]
    share = above(level)
    share[np.flatnonzero(above(level - 1) > share)[: tests - share.sum()]] += 1
    return share
