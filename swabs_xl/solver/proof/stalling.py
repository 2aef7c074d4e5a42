"""When a proof should give its core to the search for plans."""

from bisect import bisect

from swabs_xl.solver.pacing import FAIR_GAP
from swabs_xl.solver.search import Search

_GOOD_GAP, _FAIR_GAP = 0.0008, 0.005


class StallWatch:
    def __init__(self, search: Search) -> None:
        self._search, self._history = search, [(search.seconds, search.lower_bound)]

    def has_stalled(self) -> bool:
        """Is the gap good, and has the second half of the time closed less than a sixth of it?"""
        search, history = self._search, self._history
        now, bound = search.seconds, search.lower_bound
        if search.settings.auto_time and search.ceiling < bound * (1 + FAIR_GAP):
            return now > search.pace.horizon / 5  # there, the plan comes before its proof
        history.append((now, bound))
        if now < search.pace.horizon / 3 or search.cost > bound * (1 + _GOOD_GAP):
            return False
        halfway = history[bisect(history, ((history[0][0] + now) / 2,)) - 1][1]
        return bound - halfway < (search.cost - halfway) / 6
