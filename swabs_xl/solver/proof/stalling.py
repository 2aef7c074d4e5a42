"""When a proof should give its core to the search for plans."""

from bisect import bisect

from swabs_xl.solver.search import Search
from swabs_xl.solver.tuning import FAIR_GAP, GOOD_GAP, PROOF_SHARE, STALLED_SHARE


class StallWatch:
    def __init__(self, search: Search) -> None:
        self._search, self._history = search, [(search.seconds, search.lower_bound)]

    def has_stalled(self) -> bool:
        """Is the gap good, and has the second half of the time closed little of it?"""
        search, history = self._search, self._history
        now, bound = search.seconds, search.lower_bound
        if search.settings.auto_time and search.ceiling < bound * (1 + FAIR_GAP):
            return now > PROOF_SHARE * search.pace.horizon  # there, the plan comes before its proof
        if search.settings.target_gap == 0:  # which asks for the whole proof
            return False
        history.append((now, bound))
        if now < search.pace.horizon / 3 or search.cost > bound * (1 + GOOD_GAP):
            return False
        halfway = history[bisect(history, ((history[0][0] + now) / 2,)) - 1][1]
        return bound - halfway < STALLED_SHARE * (search.cost - halfway)
