"""The next morning's Backlog says what each lab did."""

import shutil

import pytest

from tests.benchmark import fortnight
from tests.days.desks import FileDesk
from tests.support import FIXTURES, needs_cases, saved, small_book

# On the first day, Palace holds 600 and can test 500, Sugar 650 and 600, River 400, and Hill 50.
PALACE, SUGAR, RIVER, HILL = range(2, 6)
BACKLOG = 8


@pytest.fixture
def desk(tmp_path):
    rules = [["Parameter", "Value"], ["Date", "21 Apr 2021"], ["Shelf life", 2]]
    desk = FileDesk(saved(small_book(Parameters=rules), tmp_path))
    desk.put("Districts", 2, 5, 2500)
    assert desk.press("solve")
    return next_morning(desk)


def next_morning(desk):
    assert desk.press("next-day"), desk.said
    for row, count in enumerate((1500, 100, 0), 2):
        desk.put("Districts", row, 5, count)
    return desk


def solve(desk, run, **backlogs):
    for name, backlog in backlogs.items():
        desk.put("Labs", globals()[name.upper()], BACKLOG, backlog)
    assert desk.press("solve"), desk.said
    return run("check", desk.path, "--json").json


def last_day(desk):
    header, *rows = [row for row in desk.rows("Past days") if row[0]]
    names = "Tested", "Waiting at labs", "Planned tests", "Adjusted"
    return tuple(rows[-1][header.index(name)] for name in names)


def test_labs_that_do_as_planned_change_nothing(desk, run):
    figures = solve(desk, run)
    assert (last_day(desk), desk.said) == ((1550, 150, 1550, 0), "")
    assert (figures["expected_tested"], figures["trend"]) == (figures["tested"], "growing")
    assert "taken as done as planned" in " ".join(str(row[0]) for row in desk.rows("Review"))


def test_yesterday_follows_the_backlog_however_often_it_is_typed(desk, run):
    for backlog, done in (400, 250), (400, 250), (0, 650), (50, 600):
        review = solve(desk, run, sugar=backlog)["review"]
        assert review["labs"]["2"] == {
            "sent": 650,
            "planned": 600,
            "done": done,
            "owed": 800 * done,
        }
        assert last_day(desk) == (950 + done, 750 - done, 1550, 0)


def test_what_cannot_be_explained_is_named_and_adjusted(desk, run):
    assert solve(desk, run, river=470)["review"]["labs"]["3"]["done"] == 0
    assert "70 more at River than it ever held" in desk.said
    assert last_day(next_morning(desk))[3] == 70


def test_moved_samples_are_not_done_and_keep_their_districts(desk, run):
    solve(desk, run, palace=60, hill=40)
    assert (last_day(desk), desk.said) == ((1550, 150, 1550, 0), "")
    assert {row[1]: row[2] for row in desk.rows("Backlog")[1:4]}["Kodagu"] == 0


def test_slow_labs_are_named_and_lower_the_forecast_but_do_not_steer(desk, run):
    held = {"sugar": 650, "river": 400}
    for day in range(3):
        figures = solve(desk, run, sugar=held["sugar"] - 300, river=held["river"])
        assert (figures["expected_tested"] == figures["tested"]) == (day == 0)
        said = desk.said
        for lab, row in ("sugar", SUGAR), ("river", RIVER):
            sent = sum(r[5] for r in desk.rows("Assignments")[1:] if r[3] == lab.title())
            held[lab] = desk.rows("Labs")[row - 1][BACKLOG - 1] + sent
        next_morning(desk)
    assert said.index("tested nothing on the last two days: River") < said.index("300 at Sugar")
    assert "400 at River" in said.partition("Shelf life")[2]
    assert (figures["tested"], figures["expected_tested"]) == (1550, 850)
    desk.put("Labs", SUGAR, 7, 300)
    solve(desk, run)
    assert "at Sugar (not" not in desk.said


def test_an_older_releases_day_stays_as_it_was_filed(tmp_path, run):
    desk = FileDesk(tmp_path / shutil.copy(FIXTURES / "format-3-waits.xlsm", tmp_path))
    before = [row[:12] for row in desk.rows("Past days") if row[0]]
    assert solve(desk, run, sugar=333)["review"] == {"days": 0, "labs": {}}
    assert [row[:12] for row in desk.rows("Past days") if row[0]] == before


@needs_cases
def test_real_days_agree_with_a_ledger_of_their_own(tmp_path):
    case, samples, tests = fortnight.west_bengal(3)
    *_, (_, figures, real) = fortnight.play(case, tmp_path, samples, tests, "--method=greedy")
    assert abs(figures["expected_tested"] - real) < abs(figures["tested"] - real) / 4
