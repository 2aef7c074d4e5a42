"""How long a search runs. Under auto, that goes by the day's size and by how the plan improves."""

from swabs_xl.domain.problem import Problem, fixed_loads
from swabs_xl.solver import tuning


class Pace:
    def __init__(self, problem: Problem) -> None:
        self._settings = settings = problem.settings
        size = max(len(problem.districts), len(problem.labs) / tuning.LABS_LIKE_A_DISTRICT)
        size *= 1 - len(fixed_loads(problem).trips) / max(1, len(problem.districts))
        planned = max(tuning.FEWEST_SECONDS, tuning.SECONDS_PER_DISTRICT * size)
        # The limit also has to hold the last plan's settling, and SCIP's turn.
        closing = tuning.CLOSING_SECONDS_PER_PLACE * (len(problem.districts) + len(problem.labs))
        self.limit = settings.time_limit - min(closing, settings.time_limit / 10)
        self.horizon = min(planned, self.limit) if settings.auto_time else self.limit
        # A day that needs the whole limit would meet it on any PC, so it goes by the clock.
        self.is_by_work = settings.auto_time and planned < self.limit
        self._has_many_prices = (
            len(set(map(problem.test_cost, problem.labs))) > tuning.BANDS_FOR_CUTS
        )
        self._has_change_cost = bool(problem.usual_trips and problem.parameters.change_cost)
        self._gains = [(0.0, float("inf"))]  # when, and the cost from then on

    def note_gain(self, seconds: float, cost: float) -> None:
        """A late and large one shows that the plan has not settled."""
        self._gains.append((seconds, cost))
        before = self._cost_at(tuning.LATE * self.horizon)
        if self._settings.auto_time and before > cost * (1 + tuning.WORTHWHILE_GAIN):
            self.horizon = min(tuning.LONGER * self.horizon, self.limit)

    def least_done_by(self, wall_seconds: float) -> float:
        """Of the work. It only catches up with a PC that would otherwise pass the limit."""
        return self.horizon * (2 * wall_seconds / self.limit - 1)

    def has_settled(self, seconds: float, cost: float, bound: float, *, is_breeding: bool) -> bool:
        """One long run gains most at its end, so only a population can be seen to stand still."""
        if not self._settings.auto_time:
            return False
        rules = [tuning.BESIDE_ITS_BOUND]
        if self._has_many_prices:
            rules.append(tuning.WITH_MANY_PRICES)
        if is_breeding and (self._has_many_prices or self._has_change_cost):
            rules.append(tuning.WITH_FEW_TIES)
        return seconds >= self.horizon or any(
            seconds >= rule.earliest * self.horizon
            and cost <= bound * (1 + rule.gap)
            and self._cost_at((1 - rule.still_for) * seconds) <= cost * (1 + rule.gain)
            for rule in rules
        )

    def _cost_at(self, seconds: float) -> float:
        return next(cost for when, cost in reversed(self._gains) if when <= seconds)
