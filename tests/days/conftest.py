"""A desk with a solved surge, and the morning after it."""

import pytest

from tests.days.desks import FileDesk
from tests.days.mornings import SURGE, next_morning
from tests.support import saved, small_book


@pytest.fixture
def new_desk(tmp_path):
    def with_day(date="21 Apr 2021", samples=SURGE, *rules, **sheets):
        rows = [["Parameter", "Value"], ["Date", date], *rules]
        book = small_book(Parameters=rows, Scenarios=[["Scenario"], ["As it is"]], **sheets)
        desk = FileDesk(saved(book, tmp_path))
        desk.put("Districts", 2, 5, samples)
        assert desk.press("solve")
        return desk

    return with_day


@pytest.fixture
def solved(new_desk):
    return new_desk()


@pytest.fixture
def morning(solved):
    return next_morning(solved)
