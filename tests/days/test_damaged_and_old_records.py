"""A day record that is damaged, missing or from an older release."""

import shutil
from dataclasses import replace

import pytest

from swabs_xl import jobs
from swabs_xl.disk.files import read_file
from swabs_xl.domain.problem import with_date
from swabs_xl.workbook.record.storing import read_record
from swabs_xl.workbook.record.unsettled import unsettled_in
from tests.days.desks import FileDesk
from tests.days.mornings import april, next_morning, past, said_by
from tests.support import FIXTURES


def spoil(part):
    def change(book):
        row = next(row for row in book["Day record"].iter_rows() if row[0].value == part)
        row[1].value = row[1].value[:40] + row[1].value[44:]

    return change


@pytest.mark.parametrize(
    ("damage", "forgotten", "remembered", "action"),
    [
        (lambda book: book.remove(book["Day record"]), "earlier names", "comparison", "solve"),
        (lambda book: book["Day record"].delete_cols(2), "earlier names", "comparison", "next-day"),
        (
            lambda book: book["Day record"].delete_rows(3),
            "as it was issued",
            "earlier names",
            "check",
        ),
        (
            lambda book: book["Day record"].delete_rows(3),
            "as it was issued",
            "earlier names",
            "next-day",
        ),
        (spoil("places"), "earlier names", "plan as it was issued", "compare"),
        (spoil("night"), "the night before", "bounds", "solve"),
    ],
)
def test_a_damaged_record_costs_what_it_knew_and_says_so(
    morning, damage, forgotten, remembered, action
):
    said_by(morning, "solve")
    damage(morning.book)
    said = said_by(morning, action)
    assert (said.count("Warning"), forgotten in said, remembered in said) == (1, True, False)
    said_by(morning, *["next-day"] * (action != "next-day"))
    assert past(morning, "Waiting from before", "Adjusted") == [(100, 0), (1150, 0)]


def test_without_the_record_past_days_still_shows_that_samples_are_missing(morning):
    del morning.book["Day record"]
    morning.put("Districts", 2, 6, 0)
    assert "1,000 in the districts" in said_by(morning, "solve")
    morning.put("Districts", 2, 6, 969)
    assert ": 31 in the districts" in said_by(morning, "solve")


def test_without_the_record_our_own_rows_and_figures_stop_nothing(morning):
    del morning.book["Day record"]
    morning.put("Districts", 4, 2, "Coorg")
    morning.put("Labs", 5, 3, "Coorg")
    morning.put("Labs", 2, 7, 60)
    for _ in range(2):
        said = said_by(morning, "solve")
        assert ("this trip is passed over" in said, "both figures" in said) == (True, False)


@pytest.mark.parametrize("name", ["1-results", "2-results", "2-past-days", "2-auto"])
def test_an_old_workbook_is_remembered_as_it_was_solved(tmp_path, name):
    def opened():
        return FileDesk(tmp_path / shutil.copy(FIXTURES / f"format-{name}.xlsm", tmp_path))

    said_by(twin := opened(), "next-day")
    expected = twin.rows("Past days")
    desk = opened()
    desk.put("Labs", 3, 2, "Sugar Mills")
    next(r for r in desk.book["Parameters"].rows if r[0].value == "Private test cost")[1].value = 1
    assert said_by(desk, "next-day") == ""
    assert desk.rows("Past days") == expected


def test_a_record_that_is_older_than_past_days_is_named_and_files_no_day_twice(solved):
    older = [list(row) for row in solved.book["Day record"].values]
    said_by(next_morning(solved), "solve")
    sheet = next_morning(solved).book["Day record"]
    sheet.delete_rows(1, sheet.max_row)
    for row in older:
        sheet.append(row)
    assert "Day record is older than Past days" in said_by(solved, "solve")
    said_by(solved, "next-day")
    assert past(solved, "Date", "Adjusted") == [(april(day), 0) for day in (21, 22, 23)]


def test_rows_that_an_older_release_did_not_carry_are_entered_unless_written_off(tmp_path):
    desk = FileDesk(tmp_path / shutil.copy(FIXTURES / "format-3-not-carried.xlsx", tmp_path))
    desk.put("Not carried forward", 3, 6, "Yes")
    assert "were entered under Carried over and Backlog" in said_by(desk, "solve")
    assert (desk.rows("Districts")[1][5], desk.rows("Labs")[2][7]) == (1000, 0)
    assert "Not carried forward" not in desk.titles()
    said_by(desk, "solve", "next-day")
    assert past(desk, "Date", "Adjusted") == [(april(21), 0), (april(22), -50)]


def test_an_older_releases_day_in_doubt_was_a_draft(tmp_path):
    desk = FileDesk(tmp_path / shutil.copy(FIXTURES / "format-3-doubt.xlsx", tmp_path))
    assert said_by(desk, "solve") == said_by(desk, "next-day") == ""
    assert past(desk, "Date", "Samples", "Waiting from before") == [(april(21), 1500, 100)]


def test_unless_its_date_is_earlier_than_the_plans():
    book = jobs.open_book(read_file(FIXTURES / "format-3-doubt.xlsx"))
    stored = book.grid("Day record")
    record, _ = read_record(stored)
    later = replace(record.issued, problem=with_date(record.issued.problem, april(22).date()))
    _, unsettled = unsettled_in(book, stored, replace(record, issued=later))
    assert [day.date for day in unsettled.days] == [april(21).date()]
    assert unsettled.backlog == {("district", "1"): (0, 1000), ("lab", "2"): (0, 50)}
