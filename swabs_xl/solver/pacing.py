"""How long a search runs. Under auto, that goes by the day's size and by how the plan improves."""

from swabs_xl.domain.problem import Problem, fixed_loads

_SECONDS_PER_DISTRICT, _LABS_LIKE_A_DISTRICT, _FEWEST_SECONDS = 0.37, 4, 3
_LATE, _WORTHWHILE_GAIN, _LONGER = 0.8, 0.001, 1.5
_NEAR_ENOUGH = 0.0002  # a proven gap within which a plan that has stood still for a while will do
FAIR_GAP = 0.005  # under auto, a proven gap that is good enough to show


class Pace:
    def __init__(self, problem: Problem) -> None:
        self._settings = settings = problem.settings
        size = max(len(problem.districts), len(problem.labs) / _LABS_LIKE_A_DISTRICT)
        size *= 1 - len(fixed_loads(problem).trips) / max(1, len(problem.districts))
        planned = max(_FEWEST_SECONDS, _SECONDS_PER_DISTRICT * size)
        self.horizon = (
            min(planned, settings.time_limit) if settings.auto_time else settings.time_limit
        )
        self._gains = [(0.0, float("inf"))]  # when, and the cost from then on

    def note_gain(self, seconds: float, cost: float) -> None:
        """A late and large one shows that the plan has not settled."""
        self._gains.append((seconds, cost))
        late = _LATE * self.horizon
        if self._settings.auto_time and self._cost_at(late) > cost * (1 + _WORTHWHILE_GAIN):
            self.horizon = min(_LONGER * self.horizon, self._settings.time_limit)

    def has_settled(self, seconds: float, cost: float, bound: float) -> bool:
        if not self._settings.auto_time or seconds < self.horizon / 3:
            return False
        stands_still = self._cost_at(seconds / 2) <= cost and cost <= bound * (1 + _NEAR_ENOUGH)
        return stands_still or seconds >= self.horizon

    def _cost_at(self, seconds: float) -> float:
        return next(cost for when, cost in reversed(self._gains) if when <= seconds)
