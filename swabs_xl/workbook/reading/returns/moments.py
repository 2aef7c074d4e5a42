"""Dates, times and phone numbers in a line, none of which is a figure."""

import calendar
import datetime
import re
from typing import NamedTuple

from swabs_xl.workbook.reading.returns.vocabulary import WEEKDAYS

_MONTHS = {
    name.lower(): k
    for names in (calendar.month_name, calendar.month_abbr)
    for k, name in enumerate(names)
    if k
} | {"sept": 9}
_MONTH = f"(?:{'|'.join(sorted(_MONTHS, key=len, reverse=True))})"
_TH = "(?:st|nd|rd|th)?"
_IN_FIGURES = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
_DATE = re.compile(
    rf"(?<![\w/])(?<!\d[,.])(?:{_IN_FIGURES}|\d\d?/\d\d?"
    rf"|\d\d?{_TH}(?: of)?[ -]?{_MONTH}\b(?:,? 20\d\d| ?[-'’](?:20)?\d\d)?"
    rf"|{_MONTH} \d\d?{_TH}(?:,? 20\d\d)?|{'|'.join(WEEKDAYS)})(?![\w/]|[,.]\d)"
)
_CLOCK = r"\d\d?:\d\d(?::\d\d)?(?: ?[ap]\.?m\b\.?)?"
_TIME = re.compile(
    rf"(?<![\w,.])(?:{_CLOCK}(?: ?hrs?\b)?|\d\d?(?:\.\d\d)? ?[ap]\.?m\b\.?|\d{{4}} ?hrs?\b)(?!\d)"
)
_PHONE = re.compile(
    r"(?:\b(?:ph|phone|mob|mobile|tel|contact|call)\b[ .:-]{0,3}(?:no\b[ .:-]{0,3})?)?"
    r"(?<![\d,])(?:\+\d\d[ -]?\d{5}[ -]?\d{5}|0\d{2,4}[ -]\d{6,8}|\d{9,})(?!\d)"
)
_STAMP = rf"(?:(?:{_IN_FIGURES}|\d\d?/\d\d?),? {_CLOCK}|{_CLOCK},? (?:{_IN_FIGURES}|\d\d?/\d\d?))"
# As chat programs copy and export a message. The sender's name says nothing about the figures.
_CHAT_PREFIX = re.compile(
    rf"(?:\[({_STAMP}|{_CLOCK})\]|({_STAMP}) -)(?: [^:]{{1,60}}:)?|[^\[]{{1,60}}, \[({_STAMP})\]$"
)


class Dated(NamedTuple):
    text: str  # without its dates, times and phone numbers
    is_today: bool
    other_day: str | None  # a date, as written, that is not the workbook's


def without_chat_prefix(text: str) -> tuple[str, str | None]:
    """Also gives its time stamp."""
    if found := _CHAT_PREFIX.match(text):
        return text[found.end() :], next(filter(None, found.groups()))
    return text, None


def dated(text: str, today: datetime.date | None) -> Dated:
    dates = _DATE.findall(text)
    others = [date for date in dates if not (today and _may_be(date, today))]
    text = _PHONE.sub(" ", _TIME.sub(" ", _DATE.sub(" ", text)))
    return Dated(text, bool(dates) and not others, others[0] if others else None)


def date_in_name(name: str, today: datetime.date | None) -> str | None:
    """Another day in a file's or a sheet's name, where dates run together."""
    text = re.sub(r"(?<=\d)_(?=\d)", "-", name)
    text = re.sub(r"(?<!\d)(20\d\d)([01]\d)([0-3]\d)(?!\d)", r"\1-\2-\3", text)
    text = re.sub(r"(?<!\d)([0-3]\d)([01]\d)(20\d\d)(?!\d)", r"\1-\2-\3", text)
    text = re.sub(r"(?<!\d)(?<!\d[-.])([0-3]?\d)[-.](0\d|1[0-2])(?![-.]?\d)", r"\1/\2", text)
    return dated(re.sub(r"_|(?<=[^\W\d])-|\.(?=[^\W\d])", " ", text), today).other_day


def loose_date(figures: list[str], today: datetime.date | None) -> Dated:
    """Of a line with nothing else, such as 19.04, or one in another language."""
    numbers = [int(number) for number in re.findall(r"\d+", " ".join(figures))[:3]]
    day = [today.day, today.month, today.year] if today else []
    is_today = bool(day) and numbers in (day[:1], day[:2], day[::2], day)
    return Dated("", is_today, None if is_today else " ".join(figures))


def _may_be(text: str, day: datetime.date) -> bool:
    """Day first, unless that cannot be: 4/20/21 is from a phone that is set to American dates."""
    if text in WEEKDAYS:
        return WEEKDAYS.index(text) == day.weekday()
    figures = [int(figure) for figure in re.findall(r"\d+", text)]
    if month := re.search(_MONTH, text):
        figures.insert(1, _MONTHS[month[0]])
    elif figures[0] > 31:
        figures.reverse()
    elif figures[1] > 12:
        figures[:2] = figures[1], figures[0]
    return figures[:2] == [day.day, day.month] and figures[2:] in ([], [day.year], [day.year % 100])
