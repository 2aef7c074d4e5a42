import re
import shutil
from datetime import datetime

import openpyxl
import pytest

import swabs_xl
from tests.benchmark.chain import chain
from tests.support import CASES, FIXTURES, needs_cases, rows_of, saved, small_book

DATED = [["Parameter", "Value"], ["Date", "31.12.2026"]]
TRIPS = ["From district", "To district"]


@pytest.fixture
def solve(run, tmp_path):
    def solved(book, name="solved.xlsx"):
        answer = run("solve", saved(book, tmp_path), "-o", tmp_path / name, "--json").json
        book = openpyxl.load_workbook(answer["output"])
        book.messages = [problem["message"] for problem in answer["problems"]]
        return book

    return solved


@pytest.fixture
def next_day(run, tmp_path):
    def carried(book):
        (tmp_path / "next.xlsx").unlink(missing_ok=True)
        done = run("next-day", saved(book, tmp_path, "over.xlsx"), "-o", tmp_path / "next.xlsx")
        assert done.code == 0, done.err
        book = openpyxl.load_workbook(tmp_path / "next.xlsx")
        book.messages = done.err
        return book

    return carried


def filled(sheet):
    return [list(row) for row in sheet.iter_rows(values_only=True) if any(row)]


def figures(path):
    return [row[1:10] for row in rows_of(path, "Past days") if any(row)]


def with_samples(book, *samples):
    for row, count in enumerate(samples, 2):
        book["Districts"].cell(row, 5).value = count
    return book


def test_the_date_heads_the_sheets_and_every_printed_page_and_moves_on(solve, next_day):
    book = solve(small_book(Parameters=DATED))
    for title in "Summary", "Dispatch", "Map":
        assert book[title]["A1"].value.endswith("for Thursday, 31 Dec 2026")
    results = [
        s for s in book.worksheets[2:] if s.sheet_state == "visible" and s.title != "Parameters"
    ]
    assert {sheet.oddFooter.left.text for sheet in results} == {"&A, for 31 Dec 2026"}
    assert next_day(book)["Parameters"]["B2"].value == "1 Jan 2027"


def test_another_date_alone_leaves_the_results_current(solve, next_day):
    book = solve(small_book(Parameters=DATED))
    watched = " ".join(cell.value for cell in book["Run record"][2])
    assert re.findall(r"Parameters'!(B\w+:\w+)", watched) == ["B1:B1", "B3:B10"]
    book["Parameters"]["B2"] = "28 Feb 2028"
    book["Parameters"].append(["Same day", "Yes"])
    assert next_day(book)["Parameters"]["B2"].value == "29 Feb 2028"


def test_usual_trips_become_those_of_the_edited_plan(solve, next_day):
    rows = [[*TRIPS, "Remarks"], ["Kodagu", "Mysuru", "by jeep"], [3, 2], [1, 2, "the early van"]]
    book = solve(small_book(Usual_trips=rows))
    assert filled(next_day(book)["Usual trips"])[1:] == [
        [None, None, "by jeep"],
        ["Mandya", "Kodagu", None],
        [1, 2, "the early van"],
    ]
    book = solve(small_book(Usual_trips=rows))
    book["Assignments"].delete_rows(6)  # Mandya's trip
    assert [row for row in filled(next_day(book)["Usual trips"])[1:] if row[0]] == rows[3:]


@pytest.mark.parametrize("rows", [None, [], [TRIPS]])
def test_usual_trips_is_made_if_need_be(solve, next_day, rows):
    sheet = next_day(solve(small_book(Usual_trips=rows)))["Usual trips"]
    assert [row[:2] for row in filled(sheet)] == [TRIPS, ["Mysuru", "Mandya"], ["Mandya", "Kodagu"]]


def test_sheets_that_only_share_our_names_are_left_alone(solve, next_day):
    own = [["Holidays"], ["Goa"]]
    book = next_day(solve(small_book(Usual_trips=own, Past_days=own)))
    assert filled(book["Usual trips"]) == filled(book["Past days"]) == own
    assert "trips are not kept" in book.messages
    assert len(filled(book["Past days (results)"])) == 2


def test_past_days_grows_by_a_row_survives_solves_and_keeps_the_users_column(solve, next_day):
    book = next_day(solve(with_samples(small_book(), 2500)))
    (_, first) = filled(book["Past days"])
    assert first[:7] == ["Day 1", 2600, 100, 1550, 1000, 150, 2]
    book["Past days"]["N1"], book["Past days"]["N2"] = "Remarks", "'=rain"
    book["Past days"]["A3"], book["Past days"]["B3"] = "Total", 2600
    book = solve(with_samples(book, 0, 0, 0))
    assert not book.messages
    said = " ".join(str(row[0]) for row in filled(book["Summary"]))
    assert "growing: 1,150 samples waited this morning, against 100 yesterday morning." in said
    sheet = next_day(book)["Past days"]
    assert [row[:6] + row[13:] for row in filled(sheet)[1:]] == [
        [*first[:6], "'=rain"],
        ["Day 2", 0, 1150, 1150, 0, 0, None],
    ]
    assert len(sheet._images) == 1


def test_a_second_next_day_carries_nothing(run, solve, next_day, tmp_path):
    path = saved(next_day(solve(small_book())), tmp_path, "again.xlsx")
    refused = run("next-day", path, "-o", tmp_path / "twice.xlsx")
    assert (refused.code, refused.err.count("\n")) == (2, 1)
    assert "nothing to carry forward" in refused.err


@pytest.mark.parametrize("name", sorted(path.name for path in FIXTURES.glob("format-*.xlsm")))
def test_every_released_workbook_upgrades_to_the_same_inputs(run, tmp_path, name):
    old, new = shutil.copy(FIXTURES / name, tmp_path), tmp_path / "new.xlsm"
    done = run("new", new, "--from", old)
    was_solved = "Run record" in openpyxl.load_workbook(old).sheetnames
    others = done.err.count("lines were left behind") + done.err.count("has not reported")
    assert done.err.count("\n") - others == done.err.count("results were left behind") == was_solved
    assert swabs_xl.read(new) == swabs_xl.read(old)
    assert (tmp_path / name).read_bytes() == (FIXTURES / name).read_bytes()
    if "Past days" in openpyxl.load_workbook(old).sheetnames:
        assert figures(new) == figures(old)
    if was_solved:
        cost = run("check", old, "--json").json["total_cost"]
        assert run("check", new, "--json").json["total_cost"] == cost
        assert run("solve", new, "--json").json["total_cost"] == pytest.approx(cost)


def test_upgrading_takes_a_day_without_samples_and_names_what_it_leaves(
    run, solve, next_day, tmp_path
):
    scenarios = [["Scenario", "Closed labs"], ["Shut", "Hill"]]
    book = next_day(solve(small_book(Parameters=DATED, Scenarios=scenarios, Mine=[[1]])))
    book["Labs"]["J1"], book["Labs"]["J2"], book["Labs"]["K2"] = "Officer", 100, "=1+1"
    new = tmp_path / "new.xlsm"
    done = run("new", new, "--from", saved(book, tmp_path), "--set", "Seed=4")
    for words in "Mine: This sheet was left", "column 'Officer' and the column K", "The formulas":
        assert words in done.err
    for title in "Districts", "Past days", "Usual trips":
        assert [row[: book[title].max_column] for row in rows_of(new, title) if any(row)] == filled(
            book[title]
        )
    assert rows_of(new, "Scenarios")[1] == ["Shut", None, None, None, "Hill", None]
    values = {row[0]: row[1] for row in rows_of(new, "Parameters")}
    assert (values["Date"], values["Seed"], values["Trip pricing"]) == ("1 Jan 2027", 4, "Centre")


def test_upgrading_refuses_a_cell_that_it_would_lose(run, tmp_path):
    path = saved(with_samples(small_book(), None, "about 90"), tmp_path)
    refused = run("new", tmp_path / "new.xlsm", "--from", path)
    assert (refused.code, "E3" in refused.err, "E2" in refused.err) == (2, True, False)
    assert not (tmp_path / "new.xlsm").exists()


@needs_cases
def test_real_days_chain_with_every_sample_accounted_for(tmp_path):
    days, last = chain(CASES / "rajasthan-icmr", tmp_path, 0.5, most_days=2)
    assert (len(days), rows_of(last, "Past days")[2][0]) == (1, datetime(2020, 7, 3))
