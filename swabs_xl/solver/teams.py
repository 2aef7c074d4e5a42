"""How workers share a search: all at once against the clock, or in step by the work done."""

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial

from swabs_xl.domain.result import Progress
from swabs_xl.solver.search import Search, SharedState, Worker

# A meeting comes after this many times the work of the one before, and this many seconds more.
_SPACING, _SHORTEST_ROUND = 1.05, 0.004
_LAG = 5  # meetings by which news is late, so that a worker seldom has to wait for it


class Race:
    """Each worker sees at once what another finds, so the result depends on who is quicker."""

    def __init__(self, search: Search, workers: Sequence[Worker]) -> None:
        self._search = search
        self.jobs: list[Callable[[], None]] = [partial(worker, search) for worker in workers]

    @property
    def is_over(self) -> bool:
        return self._search.over

    def progress(self) -> Progress:
        return self._search.progress()

    def gather(self) -> None:
        """The search holds everything already."""


class Lockstep:
    """Each worker has a copy of the search, whose clock is the work that it has done. It posts
    news at fixed readings of that clock, and waits for the others' news of a few meetings ago.
    So nothing that it sees depends on the cores or on their load."""

    def __init__(self, search: Search, workers: Sequence[Worker]) -> None:
        self._search, self._changed = search, threading.Condition()
        numbers = range(len(workers))
        self._copies = [search.paced_by_work(partial(self._meet, number)) for number in numbers]
        self._posted: list[list[SharedState]] = [[] for _ in numbers]
        self._parting: dict[int, SharedState] = {}  # of those that have left
        self._next_meeting = [_SHORTEST_ROUND for _ in numbers]
        self._heard = [-1 for _ in numbers]
        self._last_meeting = math.inf  # the next after any worker has proven its plan good enough
        self.jobs: list[Callable[[], None]] = [
            partial(self._work, number, worker) for number, worker in enumerate(workers)
        ]

    @property
    def is_over(self) -> bool:
        """Only by the clock on the wall. The workers end by themselves."""
        return self._search.clock_status != "finished"

    def progress(self) -> Progress:
        cost = min(copy.cost for copy in self._copies)
        bound = max(copy.lower_bound for copy in self._copies)
        return Progress(self._search.seconds, cost, min(cost, bound))

    def gather(self) -> None:
        """What a worker found after the last meeting, before it heard of the end, is dropped."""
        was_cut_short = self.is_over or any(copy.was_hurried for copy in self._copies)
        with self._changed:
            for number, copy in enumerate(self._copies):
                news = None if was_cut_short else self._news_of(number, self._last_meeting)
                self._search.merge(news or copy.shared_state())
        self._search.was_hurried = was_cut_short

    def _work(self, number: int, worker: Worker) -> None:
        copy = self._copies[number]
        try:
            worker(copy)
        finally:
            with self._changed:
                self._parting[number] = copy.shared_state()
                if copy.status in ("optimal", "target_gap"):
                    self._last_meeting = min(self._last_meeting, len(self._posted[number]))
                self._changed.notify_all()

    def _meet(self, number: int, work_done: float) -> None:
        """It listens before it posts, so work that is announced ahead keeps nobody waiting."""
        copy, posted = self._copies[number], self._posted[number]
        with self._changed:
            if (meeting := len(posted) - _LAG) > self._heard[number]:
                self._heard[number] = meeting
                for other in (other for other in range(len(self._copies)) if other != number):
                    while not (news := self._news_of(other, meeting)):
                        self._changed.wait()
                    copy.merge(news)
            while self._next_meeting[number] <= work_done:
                posted.append(copy.shared_state())
                self._next_meeting[number] *= _SPACING
                self._next_meeting[number] += _SHORTEST_ROUND
                self._changed.notify_all()
            copy.is_dismissed = len(posted) > self._last_meeting

    def _news_of(self, number: int, meeting: float) -> SharedState | None:
        posted = self._posted[number]
        return posted[int(meeting)] if meeting < len(posted) else self._parting.get(number)
