"""The nights to come, if samples go on as they have and labs go by their calendar."""

from collections.abc import Mapping
from dataclasses import dataclass

from swabs_xl.domain.problem import Problem
from swabs_xl.domain.queues import PlaceKey

NIGHTS = 7


@dataclass(frozen=True)
class Outlook:
    """Nights count from tomorrow's, which is 1."""

    collected: Mapping[str, float]  # a day, by district ID
    nights: tuple[int, ...]  # those waiting on each of the next
    at_closed_labs: Mapping[str, int]  # by lab ID; they wait every night, and are never cleared
    clears_on: int | None  # the first night from which it stays clear by itself
    extra: Mapping[PlaceKey, int]  # tests a day; a lab is named if its own backlog needs them
    nights_with_extra: tuple[int, ...]

    def extra_by_district(self, problem: Problem) -> dict[str, int]:
        """The most first."""
        tests: dict[str, int] = {}
        for (kind, key), count in self.extra.items():
            home = problem.lab_by_id[key].district_id if kind == "lab" else key
            tests[home] = tests.get(home, 0) + count
        return dict(sorted(tests.items(), key=lambda item: -item[1]))
