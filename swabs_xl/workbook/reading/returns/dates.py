"""Dates and time stamps in returns. All text here has been through `name_key`."""

import calendar
import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

_WEEKDAYS = [name.lower() for name in calendar.day_name]
_MONTHS = {
    name.lower(): number
    for names in (calendar.month_name, calendar.month_abbr)
    for number, name in enumerate(names)
    if number
} | {"sept": 9}
_MONTH = f"(?:{'|'.join(sorted(_MONTHS, key=len, reverse=True))})"
_TH = "(?:st|nd|rd|th)?"
_IN_FIGURES = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)|\d\d?/\d\d?"
DATE = (
    rf"(?<![\w/])(?<!\d[,.])(?:{_IN_FIGURES}"
    rf"|\d\d?{_TH}(?: of)?[ -]?{_MONTH}\b(?:,? 20\d\d| ?[-'’](?:20)?\d\d)?"
    rf"|{_MONTH} \d\d?{_TH}(?:,? 20\d\d)?|{'|'.join(_WEEKDAYS)})(?![\w/]|[,.]\d)"
)
_CLOCK = r"(?:[^\d\s\]:]{1,12} )?\d\d?[:.]\d\d(?:[:.]\d\d)?(?: ?[ap]\.? ?m\b\.?)?"
_WHEN = rf"(?:({_IN_FIGURES}),? {_CLOCK}|{_CLOCK},? ({_IN_FIGURES}))"
_SENDER = r"(?: [^:]{1,60}:)?"  # whose name says nothing about the figures
_STAMP = re.compile(
    rf"\[(?:{_WHEN}|{_CLOCK})\]{_SENDER}|{_WHEN}(?: -{_SENDER})?|[^\[]{{1,60}}, \[{_WHEN}\]$"
)


class Stamp(NamedTuple):
    date: str  # empty if it has only a time
    rest: str  # of its line


def stamp_of(line: str) -> Stamp | None:
    """As chat programs copy and export a message."""
    if not (found := _STAMP.match(line)):
        return None
    return Stamp(next(filter(None, found.groups()), ""), line[found.end() :].strip())


def are_month_first(dates: Iterable[str]) -> bool:
    """One such as 4/28/21 shows that they are from a phone that is set to American dates."""
    return any(len(parts := _figures(date)) > 1 and parts[0] <= 12 < parts[1] for date in dates)


def is_day(text: str, day: datetime.date | None, *, month_first: bool = False) -> bool:
    """The day comes first, unless the stamps or the figures themselves show otherwise."""
    if day is None:
        return False
    if text in _WEEKDAYS:
        return _WEEKDAYS.index(text) == day.weekday()
    figures = _figures(text)
    if month := re.search(_MONTH, text):
        figures.insert(1, _MONTHS[month[0]])
    elif figures[0] > 31:
        figures.reverse()
    elif figures[0] <= 12 and (month_first or figures[1] > 12):
        figures[:2] = figures[1], figures[0]
    return figures[:2] == [day.day, day.month] and figures[2:] in ([], [day.year], [day.year % 100])


def date_in_name(name: str) -> str:
    """Of a file or a sheet, where dates run together."""
    text = re.sub(r"(?<=\d)_(?=\d)", "-", name)
    text = re.sub(r"(?<!\d)(20\d\d)([01]\d)([0-3]\d)(?!\d)", r"\1-\2-\3", text)
    text = re.sub(r"(?<!\d)([0-3]\d)([01]\d)(20\d\d)(?!\d)", r"\1-\2-\3", text)
    found = re.search(DATE, re.sub(r"_|(?<=[^\W\d])-|\.(?=[^\W\d])", " ", with_slashes(text)))
    return found[0] if found else ""


def with_slashes(text: str) -> str:
    """Where no figure is expected, 19.04 is a date."""
    return re.sub(r"(?<!\d)(?<!\d[-.])([0-3]?\d)[-.](0\d|1[0-2])(?![-.]?\d)", r"\1/\2", text)


def _figures(text: str) -> list[int]:
    return [int(figure) for figure in re.findall(r"\d+", text)]
