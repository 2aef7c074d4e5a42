import datetime

import pytest

from tests.days.desks import FileDesk
from tests.support import small_problem, workbook_of


@pytest.fixture
def first_day(tmp_path):
    day = small_problem(date=datetime.date(2021, 4, 19))
    (tmp_path / "day.xlsx").write_bytes(workbook_of(day, macros=False))
    return FileDesk(tmp_path / "day.xlsx")


@pytest.fixture
def desk(first_day):
    """On the morning of 20 April, with Samples empty."""
    assert first_day.press("solve")
    assert first_day.press("next-day")
    return first_day
