"""A lab's capacity on given days."""

import datetime

import pytest

import swabs_xl
from tests.days.desks import FileDesk
from tests.support import saved, small_book

HEADERS = ["Lab", "From", "Until", "Weekdays", "Capacity"]
TUESDAY = [["Parameter", "Value"], ["Date", "20 Apr 2021"]]


def desk_with(folder, *rows, parameters=TUESDAY, **sheets):
    book = small_book(Parameters=parameters, Calendar=[HEADERS, *rows] if rows else None, **sheets)
    return FileDesk(saved(book, folder))


def capacities(desk):
    return [lab.capacity_today for lab in swabs_xl.read(desk.saved()).labs]


def next_morning(desk):
    assert desk.press("next-day"), desk.said
    for row, count in enumerate((1500, 100, 0), 2):
        desk.put("Districts", row, 5, count)


def take(desk, *lines):
    (returns := desk.path.with_name("returns.txt")).write_text("\n".join(lines))
    assert desk.press("take", returns), desk.said


def summary(desk):
    return " ".join(str(row[0]) for row in desk.rows("Summary"))


@pytest.mark.parametrize(
    ("rows", "capacity"),
    [
        ([["Sugar", "20 Apr 2021", datetime.date(2021, 4, 20), None, 0]], 0),
        ([["Sugar", "21 Apr 2021", None, None, 0]], 600),
        ([["Sugar", None, "19 Apr 2021", None, 0]], 600),
        ([["Sugar", None, None, "Sat, Sun", 200]], 600),
        ([["Sugar", None, None, "Mon-Fri", 200]], 200),
        ([["Sugar", None, None, "Sundays to Wednesdays", 200]], 200),
        ([["Sugar", None, None, None, 0], [2, None, None, "Mon and Tue", 900]], 900),
    ],
)
def test_the_last_row_that_covers_the_date_holds(tmp_path, rows, capacity):
    assert capacities(desk_with(tmp_path, *rows)) == [500, capacity, 400, 50]


def test_open_no_still_closes_a_lab(tmp_path):
    desk = desk_with(tmp_path, ["Sugar", None, None, None, 900])
    desk.put("Labs", 1, 9, "Open")
    desk.put("Labs", 3, 9, "No")
    assert capacities(desk)[1] == 0


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["Sugar", "21 Apr 2021", "20 Apr 2021", None, 0], "C2", "Until is before From"),
        (["Salt", None, None, None, 0], "A2", "no lab 'Salt'"),
        (["Sugar", None, None, "Sat, Holiday", 0], "D2", "no weekday"),
        (["Sugar", "4/5/2021", None, None, 0], "B2", "month as a word"),
        (["Sugar", None, None, "Sun", None], "E2", "Capacity is empty"),
    ],
)
def test_bad_input_names_the_cell(tmp_path, row, cell, words):
    with pytest.raises(swabs_xl.InputError) as raised:
        capacities(desk_with(tmp_path, row))
    (found,) = raised.value.problems
    assert (found.sheet, found.cell, words in found.message) == ("Calendar", cell, True), found


def test_a_row_needs_the_date(tmp_path):
    with pytest.raises(swabs_xl.InputError, match="Type the Date on Parameters"):
        capacities(desk_with(tmp_path, ["Sugar", None, None, "Sun", 0], parameters=None))


def test_a_closure_is_announced_ends_by_itself_and_is_removed(tmp_path):
    sundays = ["Hill", None, None, "Sun", 10]
    desk = desk_with(tmp_path, ["Sugar", "21 Apr 2021", "21 Apr 2021", None, 0], sundays)
    assert desk.press("solve")
    assert "Tomorrow, Sugar is closed." in summary(desk)
    next_morning(desk)
    assert desk.press("solve")
    assert "Today, Sugar is closed. Tomorrow, Sugar is back at 600 tests." in summary(desk)
    assert "Sugar" not in [row[3] for row in desk.rows("Assignments")]
    next_morning(desk)
    assert capacities(desk) == [500, 600, 400, 50]
    assert [row for row in desk.rows("Calendar")[1:] if any(row)] == [sundays]


def test_the_outlook_heeds_a_coming_closure_though_there_is_room_before_it(run, tmp_path):
    desk = desk_with(tmp_path, ["Sugar", "23 Apr 2021", "23 Apr 2021", None, 0])
    desk.put("Districts", 2, 5, 1100)  # 1,200 a day, and 1,550 tests, or 950 without Sugar
    assert run("solve", desk.saved(), "--json").json["outlook"] == [0, 0, 250, 0, 0, 0, 0]


def test_a_scenario_with_another_date_has_that_days_capacity(run, tmp_path):
    scenarios = [["Scenario", "Date"], ["Today", None], ["Sunday", "25 Apr 2021"]]
    desk = desk_with(tmp_path, ["Sugar", None, None, "Sun", 0], Scenarios=scenarios)
    today, sunday = run("compare", desk.saved(), "--json").json["scenarios"]
    assert today["tested"] - sunday["tested"] == 600


def test_days_under_a_row_do_not_set_the_pace(run, tmp_path):
    desk = desk_with(tmp_path, ["Sugar", None, "21 Apr 2021", None, 100])
    for _ in range(2):
        assert desk.press("solve")
        next_morning(desk)
        desk.put("Labs", 3, 8, desk.rows("Labs")[2][7] + 50)
    figures = run("solve", desk.saved(), "--json").json
    assert figures["expected_tested"] == figures["tested"]


@pytest.mark.parametrize("parameters", [TUESDAY, None], ids=["dated", "undated"])
def test_a_line_for_today_holds_no_longer(tmp_path, parameters):
    desk = desk_with(tmp_path, parameters=parameters)
    take(desk, "Sugar closed today", "River capacity 150 today", "Hill capacity 70")
    assert capacities(desk) == [500, 0, 150, 70]
    assert [row[6] for row in desk.rows("Labs")[1:]] == [500, 600, 400 if parameters else 150, 70]
    assert desk.press("solve")
    assert "not taken" not in desk.said
    next_morning(desk)
    assert capacities(desk) == [500, 600, 400, 70]


@pytest.mark.parametrize("parameters", [TUESDAY, None], ids=["dated", "undated"])
def test_a_later_line_opens_a_lab_that_was_closed_for_today(tmp_path, parameters):
    desk = desk_with(tmp_path, parameters=parameters)
    take(desk, "Sugar closed today", "River closed today")
    take(desk, "Sugar open", "River closed")
    assert capacities(desk) == [500, 600, 0, 50]
    assert desk.press("solve")
    next_morning(desk)
    assert capacities(desk) == [500, 600, 0, 50]


@pytest.mark.parametrize("parameters", [TUESDAY, TUESDAY[:1]], ids=["dated", "undated"])
def test_after_a_forgotten_next_day_only_the_new_days_closure_holds(tmp_path, parameters):
    desk = desk_with(tmp_path, parameters=parameters)
    take(desk, "Sugar closed today")
    assert desk.press("solve")
    take(desk, "Mysuru 1400", "Mandya 90", "River closed today")
    desk.put("Parameters", 5, 1, "Same day")
    desk.put("Parameters", 5, 2, "No")
    assert desk.press("solve"), desk.said
    assert capacities(desk) == [500, 600, 0, 50]


def test_a_lab_that_stays_closed_on_labs_is_named_once_a_day(tmp_path):
    desk, named = desk_with(tmp_path), []
    take(desk, "Hill closed")
    for _ in range(3):
        for _ in range(2):
            assert desk.press("solve")
            named.append(desk.said.count("Closed for days: Hill (50 a day)"))
        next_morning(desk)
    assert named == [0, 0, 0, 0, 1, 0]
