"""Samples that have gone, or are decided, added up by place."""

from collections import Counter
from collections.abc import Mapping


class FixedLoads:
    """All by ID. `homes` gives each lab's district."""

    def __init__(self, fixed: Mapping[tuple[str, str], int], homes: Mapping[str, str]) -> None:
        self.sent, self.received, self.from_outside = Counter[str](), Counter[str](), Counter[str]()
        self.trips: dict[str, dict[str, int]] = {}  # one without stops is decided too
        for (district, lab), count in fixed.items():
            self.sent[district] += int(count)
            self.received[lab] += int(count)
            if homes[lab] != district:
                self.from_outside[lab] += int(count)
                self.trips.setdefault(district, {}).update({lab: int(count)} if count else {})
