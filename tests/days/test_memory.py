"""What the workbook remembers when places, counts and plans are changed."""

import pytest

import swabs_xl
from tests.days.mornings import SURGE, next_morning, past, said_by, summary, type_day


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


def test_a_lab_that_takes_over_a_row_does_not_get_its_waiting_samples(solved):
    for column, value in (2, "Bidar Civil"), (5, 17.9), (6, 77.5):
        solved.put("Labs", 3, column, value)
    assert "row is deleted: 50 at Sugar" in said_by(solved, "next-day")
    assert solved.rows("Labs")[2][7] == 0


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
