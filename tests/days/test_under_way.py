"""A day that is under way: fixed rows, and revisions."""

import shutil
from email import message_from_bytes, policy

import pytest

import swabs_xl
from tests.days.desks import FileDesk
from tests.mail.messages import attached, letter, text_of, workbook
from tests.support import FIXTURES, saved, small_book

SAMPLES, FIXED = 6, 12
RULES = [["Parameter", "Value"], ["Date", "20 Apr 2021"], ["Change cost", 50_000]]
# Mysuru sends 500 to Palace, 600 to Sugar and 400 to River; Mandya 50 to Sugar and 50 to Hill.


@pytest.fixture
def desk(tmp_path):
    desk = FileDesk(saved(small_book(Parameters=RULES), tmp_path))
    assert desk.press("solve")
    return desk


def plan(desk):
    return [
        (r[1], r[3], r[SAMPLES - 1], r[FIXED - 1])
        for r in desk.rows("Assignments")[1:]
        if r[5] is not None
    ]


def close(desk, row):
    desk.put("Labs", 1, 9, "Open")
    desk.put("Labs", row, 9, "No")


def dispatch(desk):
    """What stands before the cards, and each card."""
    parts = {"": []}
    for row in filter(any, desk.rows("Dispatch")):
        if str(row[0]).startswith("District "):
            parts[row[1]] = []
        parts[list(parts)[-1]].append(row)
    return " ".join(row[0] for row in parts.pop("")), parts


def test_one_mark_fixes_the_trip_and_samples_wait_at_a_closed_lab(desk):
    desk.put("Assignments", 4, FIXED, " yes")
    close(desk, 3)
    assert desk.press("solve")
    assert plan(desk)[1:3] == [("Mysuru", "Sugar", 600, "Yes"), ("Mysuru", "River", 400, "Yes")]
    assert desk.said.count("Warning") == 1
    assert (
        "cell L3: Sugar is closed, but gets 600 samples. They will wait there. To divert"
        in desk.said
    )
    assert "plan with these fixed rows" in desk.printed
    assert "Mysuru Sugar is CLOSED, so the 600 sent there will wait." in dispatch(desk)[0]
    assert swabs_xl.read(desk.path).fixed == {("1", "2"): 600, ("1", "3"): 400}
    assert desk.press("check")
    assert desk.press("next-day")
    assert desk.rows("Labs")[2][7] == 600
    for row in 2, 3, 4:
        desk.put("Districts", row, 5, 100)
    assert desk.press("solve")
    assert (desk.said, {row[3] for row in plan(desk)}) == ("", {None})
    assert "REVISION" not in dispatch(desk)[0]


def test_a_van_is_diverted_as_the_warning_says(desk):
    desk.put("Assignments", 6, FIXED, "Yes")
    close(desk, 5)
    desk.press("solve")
    row = 2 + plan(desk).index(("Mandya", "Hill", 50, "Yes"))
    desk.put("Assignments", row, 3, None)
    desk.put("Assignments", row, 4, "Palace")
    assert desk.press("solve")
    assert (desk.said, ("Mandya", "Palace", 50, "Yes") in plan(desk)) == ("", True)


def test_more_for_a_fixed_own_lab_goes_on_a_second_row(desk):
    desk.put("Assignments", 2, SAMPLES, 300)
    desk.put("Assignments", 2, FIXED, "Yes")
    for _ in range(2):
        assert desk.press("solve")
        assert plan(desk)[:2] == [("Mysuru", "Palace", 300, "Yes"), ("Mysuru", "Palace", 200, None)]
        assert (desk.said, "REVISION" in dispatch(desk)[0]) == ("", False)


def test_a_fixed_row_of_nothing_decides_that_there_is_no_trip(desk):
    desk.put("Assignments", 6, SAMPLES, 0)
    desk.put("Assignments", 6, FIXED, "Yes")
    for _ in range(2):
        assert desk.press("solve")
        assert [row for row in plan(desk) if row[1] == "Hill"] == [("Mandya", "Hill", 0, "Yes")]


@pytest.mark.parametrize(
    ("title", "row", "column", "value", "words"),
    [
        ("Assignments", 2, FIXED, "gone", "cell L2: Fixed is 'gone'. Choose Yes or No."),
        ("Assignments", 2, FIXED, "Closed", "cell L2: Fixed is 'Closed'."),
        (
            "Districts",
            2,
            5,
            900,
            "cell F4: Mysuru has 900 samples, but 1,000 are fixed, in rows 3 and 4. Lower",
        ),
        ("Assignments", 4, SAMPLES, "lots", "cell F4"),
        ("Assignments", 4, 3, 77, "cell C4: There is no lab '77'"),
    ],
)
@pytest.mark.parametrize("action", ["solve", "check", "compare"])
def test_bad_marks_get_the_cell_and_leave_the_plan(desk, action, title, row, column, value, words):
    desk.put("Assignments", 3, FIXED, "Yes")
    desk.put(title, row, column, value)
    typed = desk.saved()
    assert not desk.press(action)
    assert (words in desk.said, desk.path) == (True, typed)


def test_a_bound_holds_only_while_its_rows_stay_fixed(desk, run):
    free = run("check", desk.path, "--json").json["lower_bound"]
    desk.put("Assignments", 3, SAMPLES, 100)
    desk.put("Assignments", 3, FIXED, "Yes")
    desk.press("solve")
    assert run("check", desk.path, "--json").json["lower_bound"] > free + 1e6
    assert "only while they stay fixed" in desk.rows("Bounds")[3][-1]
    for row in range(2, 8):
        desk.put("Assignments", row, FIXED, None)
    assert run("check", desk.saved(), "--json").json["lower_bound"] == free


def test_revisions_name_every_call_and_leave_other_cards_as_they_were(desk, run):
    first = dispatch(desk)[1]
    assert desk.press("solve")
    assert (dispatch(desk)[1], "REVISION" in dispatch(desk)[0]) == (first, False)
    desk.put("Assignments", 2, SAMPLES, 480)
    assert desk.press("check")
    head, cards = once = dispatch(desk)
    assert "REVISION 1, made on" in head
    assert "Mysuru Send 480 to Palace (was 500). Keep 20 at headquarters (was none)." in head
    assert cards["Mysuru"][1][0] == "REVISED"
    assert cards["Mysuru"][1][1].endswith("Keep 20 at headquarters (was none).")
    assert [cards[name] for name in ("Mandya", "Kodagu")] == [first["Mandya"], first["Kodagu"]]
    assert desk.press("check")
    assert dispatch(desk) == once
    desk.put("Districts", 4, 5, 5)
    assert desk.press("check")
    head, later = dispatch(desk)
    assert head.index("REVISION 2") < head.index("Kodagu") < head.index("earlier today (revision 1")
    assert later["Mysuru"] == cards["Mysuru"]
    said = " ".join(str(row[0]) for row in desk.rows("Summary"))
    assert "Phone Kodagu. Earlier revisions also changed Mysuru." in said
    assert run("check", desk.path, "--json").json["revised"] == ["3", "1"]


def test_a_card_keeps_its_words_though_another_districts_trip_is_gone(desk):
    before = dispatch(desk)[1]["Mandya"]
    desk.book["Assignments"].delete_rows(3, 2)
    assert desk.press("check")
    assert [row[0] for row in before if row[0]][-1] == "Why"
    assert dispatch(desk)[1]["Mandya"] == before


@pytest.mark.parametrize("name", ["format-1-results", "format-2-results", "format-3-results"])
def test_an_older_workbook_gets_the_column_and_keeps_its_marks(tmp_path, name):
    desk = FileDesk(tmp_path / shutil.copy(FIXTURES / f"{name}.xlsm", tmp_path))
    assert desk.press("check")
    header, _, row, *_ = desk.rows("Assignments")
    assert header[-1] == "Fixed"
    desk.put("Assignments", 3, len(header), "Yes")
    desk.put("Labs", 3, 9, "No")
    assert desk.press("solve")
    assert (row[1], "Sugar", row[5], "Yes") in plan(desk)
    assert "REVISION 1" in dispatch(desk)[0]


@pytest.mark.parametrize(("closes", "was_edited"), [(True, False), (False, False), (False, True)])
def test_by_email_the_rest_is_planned_and_the_reply_names_whom_to_phone(
    desk, run, tmp_path, closes, was_edited
):
    if was_edited:
        desk.put("Assignments", 2, SAMPLES, 480)
        assert desk.press("check")
    desk.put("Assignments", 3, FIXED, "Yes")
    close(desk, 5) if closes else desk.put("Assignments", 3, SAMPLES, 550)
    (tmp_path / "in.eml").write_bytes(letter((workbook(desk.book), "day.xlsx")).as_bytes())
    run("reply", tmp_path / "in.eml", "-o", tmp_path / "out.eml")
    reply = message_from_bytes((tmp_path / "out.eml").read_bytes(), policy=policy.default)
    assert f"Phone {'Mandya' if closes else 'Mysuru'}." in " ".join(text_of(reply).split())
    assert attached(reply)["day-solved.xlsx"]["Assignments"]["L4"].value == "Yes"
    assert attached(reply)["day-solved.xlsx"]["Assignments"]["F2"].value >= 500


def test_losing_the_column_frees_no_van(desk):
    desk.put("Assignments", 3, FIXED, "Yes")
    assert desk.press("solve")
    desk.put("Assignments", 1, FIXED, "Gone")
    assert not desk.press("solve")
    assert "the column Fixed is gone" in desk.said


def test_a_row_that_is_fixed_to_a_deleted_lab_says_how_to_close_it(desk):
    desk.put("Assignments", 6, FIXED, "Yes")
    desk.book["Labs"].delete_rows(5)
    assert not desk.press("solve")
    assert "put its row back on Labs and set Open to No" in desk.said


def test_a_new_id_is_no_reason_to_phone(desk):
    desk.put("Labs", 3, 1, 902)
    assert desk.press("solve")
    assert "REVISION" not in dispatch(desk)[0]


def test_compare_leaves_the_warning_about_a_closed_lab(desk):
    desk.put("Assignments", 6, FIXED, "Yes")
    close(desk, 5)
    assert desk.press("solve")
    assert desk.press("compare")
    assert "Hill is closed, but gets 50 samples" in str(desk.rows("Problems"))


def test_a_marked_edit_in_an_older_workbook_is_not_called_lost(tmp_path):
    desk = FileDesk(tmp_path / shutil.copy(FIXTURES / "format-2-auto.xlsm", tmp_path))
    column = len(desk.rows("Assignments")[0]) + 1
    for row, at, value in (1, column, "Fixed"), (3, column, "Yes"), (3, SAMPLES, 100):
        desk.put("Assignments", row, at, value)
    desk.put("Labs", 4, 9, "No")
    assert desk.press("solve")
    assert "replaced" not in desk.said


def test_marks_on_a_copy_are_refused_and_empty_checkboxes_are_not(desk):
    for row in range(2, 50):
        desk.put("Assignments", row, FIXED, False)
    assert desk.press("check"), desk.said
    copy = desk.book.copy_worksheet(desk.book["Assignments"])
    copy.title, copy.cell(3, FIXED).value = "Assignments (2)", True
    assert (desk.press("solve"), "Assignments (2), cell L3" in desk.said) == (False, True)


def test_at_noon_the_district_bound_for_a_closed_lab_heads_the_calls(desk, run):
    for row in range(2, len(plan(desk)) + 2):
        desk.put("Assignments", row, FIXED, "Yes")
    close(desk, 4)
    assert run("solve", desk.saved(), "--json").json["revised"] == ["1"]
    assert desk.press("solve")
    summary = " ".join(str(row[0]) for row in desk.rows("Summary"))
    assert ("Phone Mysuru" in summary, "own labs only" in summary) == (True, False)
    assert "This lab is CLOSED" in str(desk.rows("Dispatch"))
