"""Each day is filed on Past days once, under its own date and with its own figures."""

import datetime
import re
import zipfile

import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

from tests.days.mornings import SURGE, april, next_morning, past, said_by, summary, type_day


@pytest.mark.parametrize(
    ("date", "words", "ago"),
    [
        ("22 Apr 2021", None, "100 yesterday"),
        ("23 Apr 2021", "no plan was finished for 22 Apr 2021.", "100 on 21 Apr"),
        ("25 Apr 2021", "finished for 22 Apr 2021 to 24 Apr 2021.", "100 on 21 Apr"),
        ("25 May 2021", "finished for 22 Apr 2021 to 24 May 2021.", "100 on 21 Apr"),
        (
            "21 Apr 2021",
            "21 Apr 2021 is on Past days already",
            "1,150 samples waited this morning.",
        ),
    ],
)
def test_days_are_counted_by_date(morning, date, words, ago):
    type_day(morning, date=date)
    said = said_by(morning, "solve")
    assert (words in said if words else not said, ago in summary(morning)) == (True, True)


def with_date_formula(desk, shown, formula="TODAY()"):
    """As a spreadsheet saves it on that day."""
    desk.put("Parameters", 2, 2, f"={formula}")
    source, desk.path = desk.saved(), desk.path.with_name(f"on-{shown}.xlsx")
    serial = (april(shown) - datetime.datetime(1899, 12, 30)).days
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(desk.path, "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                re.sub(
                    rb"((?:TODAY|DATE)\([\d,]*\)</f>)<v.*?</c>",
                    rb"\1<v>%d</v></c>" % serial,
                    old.read(name),
                ),
            )


@pytest.mark.parametrize("today", [15, 28])
@pytest.mark.parametrize("is_corrected", [False, True])
def test_a_date_that_moves_by_itself_files_the_day_that_was_solved(new_desk, today, is_corrected):
    desk = new_desk("14 Apr 2021")
    desk.put("Districts", 2, 5, SURGE + is_corrected)
    with_date_formula(desk, today)
    assert said_by(desk, *["check"] * is_corrected, "next-day") == ""
    assert past(desk, "Date", "Samples") == [(april(14), 2600 + is_corrected)]
    assert f"Samples for {today} Apr 2021" in desk.printed
    assert desk.rows("Parameters")[1][1] == "=TODAY()"


def test_tomorrows_date_may_be_typed_before_next_day(solved):
    solved.put("Parameters", 2, 2, "22 Apr 2021")
    said_by(solved, "next-day")
    assert (past(solved, "Date"), solved.rows("Parameters")[1][1]) == (
        [(april(21),)],
        "22 Apr 2021",
    )


def test_the_users_columns_on_past_days_keep_their_looks_formulas_and_charts(morning):
    sheet = morning.book["Past days"]
    sheet["L1"], sheet["L2"], sheet["M1"], sheet["M2"] = "Share", "=D2/B2", "Audit", april(30)
    sheet["L2"].number_format, sheet["M2"].font = "0.0%", Font(italic=True)
    sheet.column_dimensions["L"].width = 33
    sheet.add_chart(chart := BarChart(), "P2")
    chart.add_data(Reference(sheet, 2, 1, 2, 2))
    said_by(morning, "solve", "next-day")
    sheet = morning.book["Past days"]
    assert (sheet["L2"].value, sheet["L2"].number_format) == ("=D2/B2", "0.0%")
    assert (sheet["M2"].value, sheet["M2"].font.i) == (april(30), True)
    assert (sheet.column_dimensions["L"].width, len(sheet._charts)) == (33, 1)
    assert [image.anchor._from.row for image in sheet._images] == [4]
    assert (sheet["A3"].value, sheet["A3"].number_format) == (april(22), "d mmm yyyy")


def test_past_days_adds_up_again_after_a_row_is_corrected(morning):
    said_by(morning, "solve")
    next_morning(morning).book["Past days"]["E2"].value -= 30
    said_by(morning, "solve", "next-day")
    assert past(morning, "Adjusted") == [(0,), (30,), (0,)]


@pytest.mark.parametrize(("date", "samples"), [("22 Apr 2021", (2540,)), (None, (2505, 105, 5))])
def test_following_next_days_advice_files_one_corrected_day(new_desk, date, samples):
    desk = new_desk(date and "21 Apr 2021")
    type_day(desk, *samples, date=date)
    assert not desk.press("next-day")
    assert ("corrected from 21 Apr 2021 to 22 Apr 2021" in said_by(desk, "check")) == bool(date)
    said_by(desk, "next-day")
    assert past(desk, "Date", "Samples") == [(april(22), 2640) if date else ("Day 1", 2615)]


@pytest.mark.parametrize("date", ["21 Apr 2021", None])
def test_past_days_may_be_sorted_and_summed_up(new_desk, date):
    desk = new_desk(date)
    for samples in 3000, 100, 900:
        said_by(next_morning(desk, samples, 0, 0), "solve")
    sheet = desk.book["Past days"]
    for number, row in enumerate(sorted(list(sheet.values)[1:4], key=lambda row: row[1]), 2):
        for column, value in enumerate(row, 1):
            sheet.cell(number, column).value = value
    sums = ["Week 1", 5800, 1, 2, 3, 4]
    for column, value in enumerate(sums, 1):
        sheet.cell(5, column).value = value
    assert said_by(desk, "solve") == said_by(desk, "next-day") == ""
    assert past(desk, "Adjusted") == [(0,), (0,), (0,), (None,), (0,)]
    assert desk.rows("Past days")[4][:6] == sums


def test_a_date_that_is_only_typed_as_a_formula_moves_on(solved):
    with_date_formula(solved, 21, "DATE(2021,4,21)")
    said_by(solved, "next-day")
    assert solved.rows("Parameters")[1][1] == "22 Apr 2021"


def test_an_estimate_is_scaled_once(new_desk):
    desk = next_morning(new_desk("21 Apr 2021", 1000, ["Sample factor", 1.5]), "?", 90, 10)
    said_by(desk, "solve", "next-day")
    assert past(desk, "Samples")[-1] == (1500 + 135 + 15,)
