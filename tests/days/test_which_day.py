"""Which day it is, in a workbook that has not been through Next day."""

import datetime
from dataclasses import replace

import pytest

from swabs_xl import Plan
from swabs_xl.domain.days.record import Issued
from swabs_xl.domain.days.which_day import WhichDay, which_day
from swabs_xl.domain.problem import with_date, with_settings
from tests.button import com
from tests.days.desks import CANCEL, NO, YES, ClickDesk, FileDesk
from tests.support import parameter_cell, small_problem, workbook_of

SAME, NEW, UNCLEAR = WhichDay
APRIL_19, ONE_DAY = datetime.date(2021, 4, 19), datetime.timedelta(1)
SURGE, NEXT_SAMPLES = (2500, 100, 0), (1400, 90, 10)  # the surge leaves 1,100 in Mysuru
DATE, SAME_DAY = parameter_cell("Date"), parameter_cell("Same day")


def day_with(samples, date):
    problem = with_date(small_problem(), date)
    districts = (
        replace(d, samples=0 if count == "?" else count, estimated=count == "?")
        for d, count in zip(problem.districts, samples, strict=True)
    )
    return replace(problem, districts=tuple(districts))


@pytest.mark.parametrize(
    ("days_later", "samples", "is_formula", "if_solved_today", "if_solved_before"),
    [
        (1, NEXT_SAMPLES, False, NEW, NEW),
        (1, NEXT_SAMPLES, True, NEW, NEW),
        (1, (2400, 100, 0), False, UNCLEAR, UNCLEAR),
        (1, SURGE, True, SAME, SAME),
        (0, NEXT_SAMPLES, False, SAME, UNCLEAR),
        (-1, NEXT_SAMPLES, False, SAME, UNCLEAR),
        (None, NEXT_SAMPLES, False, SAME, UNCLEAR),
        (0, (2400, 100, 0), False, SAME, SAME),
        (0, (2400, "?", "?"), False, SAME, SAME),
    ],
)
def test_the_table(days_later, samples, is_formula, if_solved_today, if_solved_before):
    now = day_with(samples, None if days_later is None else APRIL_19 + days_later * ONE_DAY)
    today = datetime.date(2026, 12, 29)
    for first_solved, answer in (
        (today, if_solved_today),
        (today - ONE_DAY, if_solved_before),
        (None, if_solved_before),
    ):
        issued = Issued(day_with(SURGE, APRIL_19), Plan({}, {}), first_solved=first_solved)
        assert which_day(issued, now, today, is_date_a_formula=is_formula) is answer
        for stated, answer in (True, SAME), (False, NEW):
            told = replace(now, settings=replace(now.settings, same_day=stated))
            assert which_day(issued, told, today, is_date_a_formula=is_formula) is answer


@pytest.fixture(params=["file", "click"])
def new_desk(request, tmp_path, monkeypatch, time_machine):
    time_machine.move_to(datetime.datetime(2021, 4, 19, 9))
    is_click = request.param == "click"
    add_in = list(com.add_in_modules(tmp_path)) if is_click else []

    def solved(name="day"):
        path = tmp_path / name / ("day.xlsm" if is_click else "day.xlsx")
        path.parent.mkdir()
        problem = with_settings(day_with(SURGE, APRIL_19), method="greedy")
        path.write_bytes(workbook_of(problem, macros=is_click))
        desk = ClickDesk(path, monkeypatch, add_in) if is_click else FileDesk(path)
        assert desk.press("solve")
        return desk

    return solved


def type_samples(desk, samples=NEXT_SAMPLES):
    for row, count in enumerate(samples, 2):
        desk.put("Districts", row, 5, count)


def figures(desk):
    return [desk.rows(title) for title in ("Districts", "Labs", "Past days", "Costs", "Backlog")]


def marks(desk):
    return [row[11] for row in desk.rows("Assignments")[1:] if row[11]]


def test_who_forgets_next_day_gets_the_same_figures(new_desk):
    clicked = new_desk("clicked")
    assert clicked.press("next-day")
    type_samples(clicked)
    assert clicked.press("solve")
    expected = figures(clicked)

    desk = new_desk()
    desk.put("Assignments", 3, 12, "Yes")
    type_samples(desk)
    desk.put(*DATE, "20 Apr 2021")
    assert desk.press("solve")
    assert "This is a new day, so 19 Apr 2021 was finished" in desk.said
    assert (figures(desk), marks(desk)) == (expected, [])
    assert desk.press("solve")
    assert (figures(desk), desk.said) == (expected, "")


def test_a_backlog_that_was_typed_since_stands_and_unchanged_samples_are_named(new_desk):
    desk = new_desk()
    type_samples(desk, (1400, 100, 10))
    desk.put("Labs", 3, 8, 7)
    desk.put(*DATE, "20 Apr 2021")
    assert desk.press("solve")
    assert (desk.rows("Districts")[1][5], desk.rows("Labs")[2][7]) == (1100, 7)
    assert "have not changed, so check them: Mandya." in desk.said


@pytest.mark.parametrize("is_new", [True, False])
@pytest.mark.parametrize("moved", ["the Samples", "the Date"])
def test_where_it_is_unclear_a_click_asks_and_a_command_refuses(
    new_desk, time_machine, moved, is_new
):
    desk = new_desk()
    time_machine.shift(ONE_DAY)
    assert desk.press("solve")  # this does not renew the day on which it was first solved
    if moved == "the Samples":
        type_samples(desk)
    else:
        desk.put(*DATE, "20 Apr 2021")
    before = figures(desk)
    if isinstance(desk, ClickDesk):
        assert not desk.press("solve", CANCEL)
        assert figures(desk) == before
        assert desk.press("solve", YES if is_new else NO)
    else:
        assert not desk.press("solve")
        assert f"cell B{SAME_DAY[1]}: A new day, or a correction of 19 Apr 2021?" in desk.said
        assert figures(desk) == before
        desk.put(*SAME_DAY, "No" if is_new else "Yes")
        assert desk.press("solve")
        assert not desk.rows("Parameters")[SAME_DAY[1] - 1][1]
    assert (bool(desk.rows("Past days")), desk.rows("Districts")[1][5]) == (is_new, 1100 * is_new)


def test_corrections_on_the_same_day_keep_the_marks(new_desk):
    desk = new_desk()
    desk.put("Assignments", 3, 12, "Yes")
    type_samples(desk, (2650, 106, 1))
    assert desk.press("solve")
    assert "replaces the earlier plan, and no backlog was carried" in desk.said
    assert "Yes" in marks(desk)
    assert not desk.rows("Past days")
