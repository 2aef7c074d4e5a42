"""Steps from one day to the next at a desk, and what its sheets then show."""

import datetime

SURGE = 2500  # in Mysuru, it leaves 1,000 there, and 100 and 50 at two labs


def next_morning(desk, *samples):
    assert desk.press("next-day"), desk.said
    type_day(desk, *samples)
    return desk


def type_day(desk, *samples, date=None):
    for row, count in enumerate(samples or (1400, 90, 10), 2):
        desk.put("Districts", row, 5, count)
    if date:
        desk.put("Parameters", 2, 2, date)


def said_by(desk, *actions):
    for action in actions:
        assert desk.press(action), desk.said
    return desk.said


def past(desk, *headers):
    header, *rows = [row for row in desk.rows("Past days") if any(row)] or [[]]
    return [tuple(row[header.index(name)] for name in headers) for row in rows]


def summary(desk):
    return " ".join(str(row[0]) for row in desk.rows("Summary"))


def april(day):
    return datetime.datetime(2021, 4, day)
