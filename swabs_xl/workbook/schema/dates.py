"""Dates as officials write them: day first, unless that cannot be."""

import calendar
import datetime
import re
from contextlib import suppress
from typing import Any

from swabs_xl.domain.text.names import name_key, quoted
from swabs_xl.domain.text.wording import day_text
from swabs_xl.workbook.schema.kinds import Kind
from swabs_xl.workbook.schema.numbers import CellError

_YEARS = range(2000, 2100)
_DAY_ZERO = datetime.date(1899, 12, 30)  # of a spreadsheet's serial numbers
_MONTHS = [name.lower() for name in calendar.month_name[1:]]
_WEEKDAYS = [name.lower() for name in calendar.day_name]
_FILLERS = {"st", "nd", "rd", "th", "of", "the", "on", "dt", "date", "dated"}
_TIME = re.compile(r"[t ,]+\d\d?:\d\d(?::[\d.]+)?(?: ?[ap]m)?$")


class AmbiguousDate(datetime.date):
    """Typed in figures that also make a date with the month first."""


class Date(Kind):
    @property
    def description(self) -> str:
        return "a date, such as 24 Dec 2026"

    def read(self, value: object) -> datetime.date:
        is_real = isinstance(value, datetime.date)
        day: datetime.date = super().read(f"{value:%Y-%m-%d}" if is_real else value)
        return day

    def _parse(self, value: str | float) -> datetime.date:
        text = name_key(value if isinstance(value, str) else str(value))
        words = [w for w in re.findall(r"[^\W\d_]+", _TIME.sub("", text)) if w not in _FILLERS]
        weekdays = [k for word in words if (k := _place_in(_WEEKDAYS, word))]
        months = [k for word in words if (k := _place_in(_MONTHS, word))]
        days = _readings(_TIME.sub("", text), months)
        if not days or len(weekdays) + len(months) < len(words):
            raise CellError(f"is {quoted(value)}, which is no whole date. Type {self.description}.")
        fitting = [day for day in days if set(weekdays) <= {day.isoweekday()}]
        if not fitting:
            raise CellError(
                f"is {quoted(value)}, but {day_text(days[0])} is a {days[0]:%A}. Correct it."
            )
        return AmbiguousDate.fromordinal(fitting[0].toordinal()) if fitting[1:] else fitting[0]

    def doubt(self, value: Any) -> str | None:
        if not isinstance(value, AmbiguousDate):
            return None
        other = datetime.date(value.year, value.day, value.month)
        return (
            f"is taken as {day_text(value)}, but could mean {day_text(other)}. "
            "Type the month as a word."
        )

    def shown(self, value: Any) -> object:
        if isinstance(value, AmbiguousDate):
            return f"{value:%d/%m/%Y}"  # so that it is still named
        return value and day_text(value)


class Weekdays(Kind):
    """Monday is 0."""

    @property
    def description(self) -> str:
        return "weekdays, such as Sat, Sun or Mon-Fri"

    def _parse(self, value: str | float) -> frozenset[int]:
        days, text = set[int](), re.sub(r" ?(?:[-–—]| to ) ?", "-", name_key(str(value)))
        for part in re.split(r"(?:[ ,;&/.]|\band\b)+", text.strip(" ,;.")):
            ends = [
                _place_in(_WEEKDAYS, re.sub("(?<=day)s", "", end)) or 0 for end in part.split("-")
            ]
            if not all(ends) or len(ends) > 2:
                raise CellError(
                    f"has {quoted(part)}, which is no weekday. Type {self.description}."
                )
            days.update((ends[0] - 1 + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1))
        return frozenset(days)

    def shown(self, value: Any) -> object:
        return ", ".join(_WEEKDAYS[day][:3].title() for day in sorted(value)) or None


def _place_in(names: list[str], word: str) -> int | None:
    """From 1. Three letters are enough."""
    fitting = (k for k, name in enumerate(names, 1) if len(word) > 2 and name.startswith(word))
    return next(fitting, None)


def _readings(text: str, months: list[int]) -> list[datetime.date]:
    """Each date that the text can be, the usual one first."""
    if re.fullmatch(r"\d{5}(\.\d+)?", text):
        day = _DAY_ZERO + datetime.timedelta(float(text))
        return [day] if day.year in _YEARS else []
    figures = re.findall(r"\d+", text)
    if len(months) > 1 or len(figures) + len(months) != 3 or max(map(len, figures)) > 4:
        return []
    year_first = len(figures[0]) == 4
    year = figures.pop(0 if year_first else -1)
    first, second = *map(int, figures), *months
    orders = [(second, first)] if year_first and not months else [(first, second)]
    if not year_first and not months and first != second:
        orders.append((second, first))
    days = []
    for day_number, month in orders:
        with suppress(ValueError):
            days.append(datetime.date(int(year) + 2000 * (len(year) == 2), month, day_number))
    return [day for day in days if day.year in _YEARS]
