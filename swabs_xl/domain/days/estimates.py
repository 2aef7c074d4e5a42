"""Samples for a district that has not reported, and for the days to come."""

import math
from collections import defaultdict
from statistics import fmean, median

from swabs_xl.domain.days.record import Record
from swabs_xl.domain.problem import Problem

_DAYS = 7


def estimates(record: Record) -> dict[str, int]:
    """By ID, for those with a history: the median of the last seven days that they reported."""
    reported = defaultdict(list)
    for day in record.recent:
        for key in day.reported.keys() - day.estimated.keys():
            reported[key].append(day.reported[key])
    found = {key: math.ceil(median(figures[-_DAYS:])) for key, figures in reported.items()}
    # Once a plan rests on an estimate, that stands, though filing a late day may move the median.
    solved = record.issued.problem.districts if record.issued else ()
    return found | {d.id: d.samples for d in solved if d.estimated and d.id in found}


def daily_means(record: Record, today: Problem) -> dict[str, float]:
    """By ID: what each has collected on those of the last seven days that are known."""
    days, date = record.recent, today.parameters.date
    week = [
        day
        for day in days[1 - _DAYS :]
        if not (date and day.date) or 0 < (date - day.date).days < _DAYS
    ]
    return {
        d.id: fmean(
            [
                today.samples_to_place(d) - d.carried_over,
                *(day.collected[d.id] for day in week if d.id in day.collected),
            ]
        )
        for d in today.districts
    }
