import random

import openpyxl
import pytest

import swabs_xl
from tests.support import reasons_in, rows_of, saved, small_book, through_libreoffice


@pytest.fixture
def solved(run, day):
    return openpyxl.load_workbook(run("solve", day, "--json").json["output"])


def test_check_prices_edited_added_and_deleted_rows_and_changes_no_file(run, solved, tmp_path):
    sheet = solved["Assignments"]
    sheet["F2"] = 490  # from 500, of which 100 were overload
    sheet.delete_rows(6)  # Mandya's trip, with 50 samples
    sheet.append([None, "Mandya", None, "River", None, 30])  # overloads it
    path = saved(solved, tmp_path, "edited.xlsx")
    before, checked = path.read_bytes(), run("check", path, "--json").json
    assert (checked["backlog"], checked["overload_cost"]) == (30, (90 + 50 + 30) * 5000)
    assert "more than the solver's plan" in run("check", path).out
    assert path.read_bytes() == before


def test_check_names_each_broken_rule(run, solved, tmp_path):
    solved["Assignments"].append([1, None, 4, None, None, 5])
    checked = run("check", saved(solved, tmp_path, "edited.xlsx"))
    assert (checked.code, "breaks 3 rules" in checked.out) == (2, True)
    for words in "Hill gets 55 samples from other", "accounts for 1,505", "must be within 40 km":
        assert words in checked.err


def test_solving_again_never_makes_it_worse(run, day):
    first = run("solve", day, "--json").json
    again = run("solve", first["output"], "--time-limit", 0, "--json").json
    assert again["total_cost"] == first["total_cost"]
    assert run("solve", first["output"], "--method", "local", "--json").json["transport_cost"] == 0


def test_a_plan_that_no_longer_fits_keeps_its_trips(run, solved, tmp_path):
    solved["Labs"]["G3"] = 10
    again = run("solve", saved(solved, tmp_path, "less.xlsx"), "--time-limit", 0, "--json")
    assert (again.json["problems"], again.json["revised"], again.json["trip_km"] > 0) == (
        [],
        ["1"],
        True,
    )


def test_solving_says_so_when_it_cannot_use_the_edits(run, solved, tmp_path):
    solved["Assignments"]["F3"] = 5000
    (warning,) = run("solve", saved(solved, tmp_path, "edited.xlsx"), "--json").json["problems"]
    assert "changes on Assignments could not be used. Sugar gets 5,000" in warning["message"]


def test_dispatch_accounts_for_each_district_and_explains_a_relay(solved):
    rows = [row for row in solved["Dispatch"].iter_rows(min_row=4, values_only=True) if any(row)]
    starts = [k for k, row in enumerate(rows) if str(row[0]).startswith("District ")]
    blocks = [rows[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]
    assert [block[0][1:3] for block in blocks] == [("Mysuru", 1500), ("Mandya", 100), ("Kodagu", 0)]
    assert [sum(row[2] or 0 for row in block[1:]) for block in blocks] == [1500, 100, 0]
    last_labels = [[row[0] for row in block if row[0]][-1] for block in blocks]
    assert [label == "Why" for label in last_labels] == [True, True, False]
    assert "make room for the samples of Mysuru" in reasons_in(blocks[1])[-1]


def test_a_week_accounts_for_every_sample(run, day, tmp_path):
    dice, path = random.Random(1), day
    arrived, tested = sum(lab.backlog for lab in swabs_xl.read(day).labs), 0
    for number in range(7):
        book = openpyxl.load_workbook(path)
        for row in range(2, 5):
            assert number == 0 or book["Districts"].cell(row, 5).value is None
            arrived += book["Districts"].cell(row, 5, dice.randint(0, 1300)).value
        book["Labs"]["I1"], book["Labs"]["I2"] = "Open", "No" if number in (2, 3) else "Yes"
        today = saved(book, tmp_path, f"day{number}.xlsx")
        solved = run("solve", today, "--json").json["output"]
        for lab, load in zip(
            swabs_xl.read(today).labs, rows_of(solved, "Lab load")[1:], strict=False
        ):
            tested += min(lab.capacity * lab.open, lab.backlog + load[10] + load[11])
        path = tmp_path / f"after{number}.xlsx"
        assert run("next-day", solved, "-o", path).code == 0
        waiting = [row[5] for row in rows_of(path, "Districts")[1:]]
        waiting += [row[7] for row in rows_of(path, "Labs")[1:]]
        assert arrived == tested + sum(waiting)
    assert sum(waiting[:3]) > 0 < sum(waiting[3:])
    assert openpyxl.load_workbook(path).sheetnames == [
        "Districts",
        "Labs",
        "Past days",
        "Usual trips",
        "Day record",
    ]


def test_next_day_refuses_missing_old_and_broken_results(run, day, solved, tmp_path):
    def refusal(path):
        failed = run("next-day", path, "-o", tmp_path / "next.xlsx")
        assert (failed.code, (tmp_path / "next.xlsx").exists()) == (2, False)
        return failed.err

    assert "no results" in refusal(day)
    solved["Assignments"]["F3"] = 601
    solved["Districts"]["E4"] = 1
    path = saved(solved, tmp_path, "old.xlsx")
    assert "older than the inputs" in refusal(path)
    book = openpyxl.load_workbook(path)
    book["Districts"]["E4"] = 0
    assert "has room for 600" in refusal(saved(book, tmp_path, "broken.xlsx"))


def test_next_day_after_libreoffice_keeps_formulas_but_not_outdated_values(run, tmp_path):
    book = small_book(Notes=[["=SUM(Districts!E:E)", "=A1*2", None, "=Labs!G2"]])
    solved = run("solve", saved(book, tmp_path), "--json").json["output"]
    path = through_libreoffice(tmp_path / solved, "xlsx")
    assert run("next-day", path, "-o", tmp_path / "next.xlsx").code == 0
    assert rows_of(tmp_path / "next.xlsx", "Notes") == [[None, None, None, 500]]
    assert openpyxl.load_workbook(tmp_path / "next.xlsx")["Notes"]["B1"].value == "=A1*2"
