"""What the workbook remembers from one click to the next, and from day to day."""

import datetime
import re
import shutil
import zipfile
from dataclasses import replace

import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.styles import Font

import swabs_xl
from swabs_xl import jobs
from swabs_xl.disk.files import read_file
from swabs_xl.domain.problem import with_date
from swabs_xl.workbook.record.storing import read_record
from swabs_xl.workbook.record.unsettled import unsettled_in
from tests.days.desks import FileDesk
from tests.support import FIXTURES, saved, small_book

SURGE = 2500  # in Mysuru, it leaves 1,000 there, and 100 and 50 at two labs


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


def test_an_office_that_replaces_the_example_inherits_nothing(solved):
    for title, column in ("Districts", 3), ("Labs", 5):
        for row in solved.book[title].iter_rows(min_row=2):
            row[column - 1].value += 15
            row[1].value += " Nagar"
    for row in solved.book["Labs"].iter_rows(min_row=2):
        row[2].value += " Nagar"
    type_day(solved, date="24 Dec 2026")
    assert said_by(solved, "solve") == said_by(solved, "next-day") == ""
    assert len(past(solved, "Date")) == 1


def without_mysuru(book):
    book["Districts"].delete_rows(2)
    book["Labs"].delete_rows(2)


@pytest.mark.parametrize(
    ("change", "words", "adjusted"),
    [
        (lambda book: book["Labs"].delete_rows(3), "50 at Sugar (its row is deleted)", -50),
        (without_mysuru, "1,000 in Mysuru (its row is deleted) and 100 at Palace", -1100),
        (lambda book: book["Districts"].delete_cols(6), "1,000 in Mysuru (Carried over was", -1000),
        (lambda book: book["Districts"].cell(2, 6, 950), "50 in Mysuru", -50),
    ],
)
def test_samples_that_are_taken_out_are_named_for_that_day(morning, change, words, adjusted):
    change(morning.book)
    for action in "solve", "check", "compare":
        assert words in said_by(morning, action)
    assert f"but {-adjusted:,} more are missing" in summary(morning)
    assert "The backlog is" not in summary(morning)
    assert words in said_by(morning, "next-day")
    assert past(morning, "Adjusted") == [(0,), (adjusted,)]
    for row in morning.book["Districts"].iter_rows(min_row=2):
        row[4].value = 5
    assert said_by(morning, "solve") == ""


def moved_to_river(book):
    book["Labs"]["H4"].value += book["Labs"]["H3"].value
    book["Labs"].delete_rows(3)


def renumbered(book):
    book["Labs"].delete_rows(4)
    book["Labs"]["A2"], book["Labs"]["A3"], book["Labs"]["A4"] = 2, 3, 1


@pytest.mark.parametrize(
    ("change", "tested"),
    [(lambda book: book["Labs"].cell(2, 8, 30), 1620), (moved_to_river, 1550), (renumbered, 1550)],
)
def test_a_labs_own_figure_and_samples_that_moved_earn_no_warning(morning, change, tested):
    change(morning.book)
    assert said_by(morning, "solve") == said_by(morning, "next-day") == ""
    assert (past(morning, "Tested")[0], past(morning, "Adjusted")[1]) == ((tested,), (0,))


def test_names_addresses_and_prices_do_not_end_a_days_plan(new_desk):
    twin = new_desk()
    said_by(twin, "next-day")
    expected = twin.rows("Past days"), [row[7] for row in twin.rows("Labs")]
    book = (desk := new_desk()).book
    book["Labs"]["B3"], book["Districts"]["B3"] = "Sugar Mills", "Mandya City"
    book["Labs"]["I1"], book["Labs"]["I2"] = "Address", "Sayyaji Road"
    book["Parameters"].append(["Government test cost", 1])
    book["Parameters"].append(["Overload limit", 0])
    assert said_by(desk, "next-day") == ""
    assert (desk.rows("Past days"), [row[7] for row in desk.rows("Labs")]) == expected
    assert ["Mysuru", "Mandya City", None] in desk.rows("Usual trips")


def test_a_new_name_keeps_the_bounds_and_the_solvers_cost(solved, run):
    solved.put("Labs", 3, 2, "Sugar Mills")
    for _ in range(2):
        assert said_by(solved, "check") == ""
        assert "same as the solver's plan" in solved.printed
    assert run("check", solved.path, "--json").json["gap"] == 0


def test_corrected_counts_are_sent_to_check_my_changes_with_the_rows_to_lower(solved):
    solved.put("Districts", 2, 5, 1350)
    assert not solved.press("next-day")
    assert "Mysuru's Samples from 2,500 to 1,350" in solved.said
    assert "use Check my changes" in solved.said
    assert "olve" not in solved.said
    assert not solved.press("check")
    assert "Place 150 fewer. See rows 2, 3 and 4." in solved.said
    solved.put("Assignments", 2, 6, 350)
    assert said_by(solved, "check") == said_by(solved, "next-day") == ""
    assert past(solved, "Samples", "Waiting at headquarters") == [(1450, 0)]


def test_a_plan_outlives_its_sheet(solved):
    plan = solved.rows("Assignments")
    del solved.book["Assignments"]
    assert "as it was last issued" in said_by(solved, "check")
    assert solved.rows("Assignments") == plan
    del solved.book["Assignments"]
    assert "as it was last issued" in said_by(solved, "next-day")
    assert solved.rows("Districts")[1][5] == 1000


@pytest.mark.parametrize(
    "change",
    [lambda book: book["Labs"].cell(3, 2, "Sugar Mills"), lambda book: book["Labs"].delete_rows(5)],
)
@pytest.mark.parametrize("is_edited", [False, True])
def test_edits_and_only_edits_are_said_to_be_replaced(solved, change, is_edited):
    solved.book["Assignments"]["F2"].value -= 110 * is_edited
    change(solved.book)
    assert ("were replaced by a new plan" in said_by(solved, "solve")) == is_edited


def test_a_renamed_place_is_known_by_its_old_name_on_every_sheet(new_desk):
    desk = new_desk(
        "21 Apr 2021",
        SURGE,
        ["Trip pricing", "Route"],
        Blocked_routes=[["From district", "To lab"], ["Mandya", "Palace"]],
        Distances=[["From district", "To lab", "Distance (km)"], ["Mandya", "Hill", 130]],
    )
    before = swabs_xl.read(next_morning(desk).saved())
    desk.put("Districts", 3, 2, "Mandya City")
    desk.put("Labs", 2, 2, "Palace Road")
    for _ in range(2):
        assert said_by(desk, "solve") == ""
        after = swabs_xl.read(desk.path)
        assert [lab.district_id for lab in after.labs] == ["1", "2", "2", "3"]
        for name in "blocked_routes", "km_from_districts":
            assert getattr(after, name) == getattr(before, name) != type(getattr(after, name))()
        assert ("1", "2") in after.usual_trips
        next_morning(desk)


def test_another_district_under_an_old_id_does_not_get_its_labs(morning):
    for column, value in (2, "Bidar"), (3, 17.9), (4, 77.5):
        morning.put("Districts", 3, column, value)
    assert not morning.press("solve")
    assert "Labs, cell C3: There is no district 'Mandya'" in morning.said
    assert "Usual trips" not in morning.said


def test_a_trip_to_a_deleted_district_is_passed_over_but_a_slip_is_not(morning):
    morning.book["Districts"].delete_rows(4)
    morning.book["Labs"].delete_rows(5)
    assert said_by(morning, "solve") == ""
    morning.book["Usual trips"].append(["Mysuru", "Mandia"])
    assert not morning.press("solve")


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


def close(desk, *rows):
    desk.put("Labs", 1, 9, "Open")
    for row in range(2, 6):
        desk.put("Labs", row, 9, "No" if row in rows else "Yes")


def test_a_usual_trip_outlasts_a_closure_but_not_a_day_without_need(morning):
    for _ in range(2):
        close(morning, 3, 4)
        said_by(morning, "solve")
        assert ["Mysuru", "Mandya", None] in next_morning(morning).rows("Usual trips")
    close(morning)
    morning.book["Parameters"].append(["Change cost", 50_000])
    said_by(morning, "solve")
    assert "Mysuru does not usually send to Mandya" not in str(morning.rows("Dispatch"))
    next_morning(morning).book["Labs"]["G2"] = 50_000
    said_by(morning, "solve", "next-day")
    assert ["Mysuru", "Mandya", None] not in morning.rows("Usual trips")


def test_our_own_figures_are_not_doubted_but_a_slip_is(new_desk):
    desk = new_desk("21 Apr 2021", 50_000, ["Confirmed", "counts"])
    desk.put("Labs", 2, 7, 60)
    desk.put("Labs", 2, 8, 0)
    assert desk.press("solve", "--set", "Confirmed=counts")
    assert next_morning(desk).rows("Labs")[1][6:8] == [60, 100]
    assert said_by(desk, "solve") == ""
    desk.put("Labs", 2, 8, 1000)
    assert "Check both figures" in said_by(desk, "solve")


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


def test_a_lab_that_takes_over_a_row_does_not_get_its_waiting_samples(solved):
    for column, value in (2, "Bidar Civil"), (5, 17.9), (6, 77.5):
        solved.put("Labs", 3, column, value)
    assert "row is deleted: 50 at Sugar" in said_by(solved, "next-day")
    assert solved.rows("Labs")[2][7] == 0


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


def test_a_date_that_is_only_typed_as_a_formula_moves_on(solved):
    with_date_formula(solved, 21, "DATE(2021,4,21)")
    said_by(solved, "next-day")
    assert solved.rows("Parameters")[1][1] == "22 Apr 2021"


def test_an_estimate_is_scaled_once(new_desk):
    desk = next_morning(new_desk("21 Apr 2021", 1000, ["Sample factor", 1.5]), "?", 90, 10)
    said_by(desk, "solve", "next-day")
    assert past(desk, "Samples")[-1] == (1500 + 135 + 15,)


def test_a_revised_district_with_a_new_id_gets_one_message(solved, run, tmp_path):
    close(solved, 3)
    said_by(solved, "solve")
    solved.put("Districts", 2, 1, 77)
    said_by(solved, "solve")
    assert [row[0] for row in solved.rows("Dispatch") if row[1] == "Mysuru"].count(
        "District 1"
    ) == 0
    run("messages", solved.path, "-o", tmp_path / "out")
    assert sum("mysuru" in path.name.lower() for path in (tmp_path / "out").iterdir()) == 1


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
