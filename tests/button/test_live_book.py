"""The Python side of the buttons, on a workbook that is open in LibreOffice."""

import datetime
import threading
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import openpyxl
import pytest
from openpyxl.styles import Font

import swabs_xl
from swabs_xl.solver import solve
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.grid import Unreadable
from swabs_xl.workbook.books.live import cells, live_book
from swabs_xl.workbook.books.live.live_book import LiveBook
from swabs_xl.workbook.reading.inputs.problem import read_book
from tests.support import FIXTURES, labelled, parameter_cell, small_problem


def called_from(desktop, path):
    desktop.open(path, add_in=False)
    desktop.book = desktop.caller()
    return desktop


@pytest.fixture
def opened(desktop, small):
    return called_from(desktop, small)


@pytest.fixture
def solved(desktop, run, small):
    """By the command, which is much quicker than the button."""
    return called_from(desktop, run("solve", small, "--json").json["output"])


def summary(desktop):
    return labelled(desktop.rows)


def test_reads_percentages_merges_and_hidden_rows_as_the_file_reader_does(opened, tmp_path):
    title, row, column = parameter_cell("Target gap")
    opened.type_in(title, row, column, 0.005)
    opened.office.paint([title, row, column, row, column], "number_format", "0.0%")
    opened.type_in("Labs", 4, 3, "")
    opened.office.paint(["Labs", 3, 3, 4, 3], "merged", True)
    opened.office.paint(["Labs", 5, 1, 5, 1], "hidden", True)
    problem = read_book(LiveBook(opened.book)).problem
    assert problem.settings.target_gap == 0.005
    assert problem.labs == small_problem().labs
    assert [warning.cell for warning in problem.warnings] == ["A5"]
    opened.office.save_as((tmp_path / "saved.xlsx").as_uri())
    assert swabs_xl.read(tmp_path / "saved.xlsx") == problem


@pytest.mark.parametrize("gone", ["ab", "c"])
def test_the_macro_finds_each_sheet_after_others_were_deleted(opened, gone):
    heights = {title: height for height, title in enumerate("abcdefg", 1)}

    def add(titles):
        for title in titles:
            opened.office.add_sheet(title, opened.office.titles()[-1])
            opened.type_in(title, heights[title], 1, 1)

    add("abc")
    for title in gone:
        opened.office.delete_sheet(title)
    add("defg")
    book = LiveBook(opened.book)
    for title in sorted(heights.keys() - set(gone)):
        assert list(book.grid(title).rows) == [heights[title]], title


def test_an_untidy_workbook_gets_the_same_findings_as_its_file(desktop, small, tmp_path):
    book = openpyxl.load_workbook(small, keep_vba=True)
    book.copy_worksheet(book["Districts"])
    book["Districts"].sheet_state = "hidden"
    book["Districts"].append([4, "State Total", 12.4, 76.4, 1600])
    book["Labs"]["J1"], book["Labs"]["J3"] = "Status", "Closed"
    for cell in book["Labs"][5]:
        cell.font = Font(strike=True)
    book.save(tmp_path / "untidy.xlsm")
    desktop.open(tmp_path / "untidy.xlsm", add_in=False)
    live = read_book(LiveBook(desktop.caller())).problem
    filed = read_book(FileBook((tmp_path / "untidy.xlsm").read_bytes(), "untidy.xlsm")).problem
    assert (live, live.warnings) == (filed, filed.warnings)
    assert (len(live.districts), len(live.labs), len(live.warnings)) == (3, 3, 4)


def test_start_warns_once_an_input_has_changed_but_not_a_search_setting(opened):
    swabs_xl.run_button("solve")
    opened.type_in(*parameter_cell("Time limit"), 5)
    for place, value, before in [
        (("Districts", 2, 5), 1501, 1500),
        (("Labs", 2, 2), "'palace", "'Palace"),
        (("Blocked routes", 2, 1), "'Mysuru", ""),
        (parameter_cell("Government test cost"), 801, 800),
        (parameter_cell("Trip pricing"), "'Route", "'Centre"),
        (("Usual trips", 2, 1), "'Mysuru", ""),
        (("Distances", 2, 4), 7, ""),
    ]:
        assert "as they stand" in opened.status("Results")
        opened.type_in(*place, value)
        assert opened.status("Results").startswith("WARNING")
        opened.type_in(*place, before)


def test_a_headless_copy_warns_too_without_any_macro(solved):
    solved.office.calculate()
    assert "as they stand" in solved.status("Results")
    solved.type_in("Labs", 6, 1, 5)
    assert solved.status("Results").startswith("WARNING")


def test_checking_keeps_the_edits_and_refreshes_the_rest(solved):
    solver_cost = summary(solved)["Total cost"]
    solved.type_in("Assignments", 2, 6, solved.rows("Assignments")[1][5] - 110)
    solved.type_in("Assignments", 2, 11, "'my note")
    edited = solved.rows("Assignments")
    for _ in range(2):
        swabs_xl.run_button("check")
        assert solved.rows("Assignments") == edited
        assert summary(solved)["Backlog"] == 110 * 10_000
        extra = 110 * (10_000 - 800) - 100 * 5000
        assert summary(solved)["Total cost"] == pytest.approx(solver_cost + extra)
        assert "₹5,12,000 more than the solver's plan" in solved.status()

    solved.type_in("Assignments", 3, 6, 700)
    swabs_xl.run_button("check")
    assert solved.office.active() == "Problems"
    assert any(row[2] and "Sugar gets 750 samples" in row[3] for row in solved.rows("Problems"))
    assert summary(solved)["Backlog"] == 110 * 10_000


def test_solving_again_leaves_no_old_row_and_keeps_references(solved):
    solved.type_in("Scenarios", 1, 9, "=Costs!C2")
    solved.type_in("Districts", 2, 5, 10)
    swabs_xl.run_button("solve")
    assert [row[5] for row in solved.rows("Assignments")[1:]] == [10, 100]
    assert solved.rows("Scenarios")[0][8] == 10
    assert solved.office.picture_count("Map") == 1


def test_edits_are_flagged_at_once_and_a_check_clears_that(opened):
    swabs_xl.run_button("solve")
    opened.type_in("Assignments", 2, 6, 50)
    assert "edits on Assignments" in opened.status("Results")
    assert opened.rows("Dispatch")[1][0] == opened.status("Results")
    assert summary(opened)["Check: samples = sent + left"] == "NO"
    swabs_xl.run_button("check")
    assert "as they stand" in opened.status("Results")
    assert summary(opened)["Check: samples = sent + left"] == "Yes"


def test_a_failure_leaves_the_last_results_and_excels_state(solved, monkeypatch):
    solved.type_in("Districts", 2, 5, 10)
    titles, before = solved.office.titles(), summary(solved)
    fill = live_book.PageWriter.fill

    def fail_late(writer, page):
        fill(writer, page)
        assert page.name != "Bounds"

    monkeypatch.setattr(live_book.PageWriter, "fill", fail_late)
    swabs_xl.run_button("solve")
    assert (solved.office.titles(), summary(solved)) == (titles, before)
    assert (solved.office.is_automatic(), solved.book.app.screen_updating) == (True, True)
    assert solved.noted("status")[-1] is False
    assert "inputs have changed" in solved.status("Results")
    reason, file_route = solved.noted("alert")[0].split("\n")
    assert "swabs-xl solve FILE" in file_route
    log = Path(reason.rpartition(": ")[2])
    assert "AssertionError" in log.read_text()
    log.unlink()


def test_results_are_protected_and_one_with_a_password_is_named(solved):
    swabs_xl.run_button("solve")
    titles = "Summary", "Dispatch", "Costs", "Assignments", "Districts"
    assert list(map(solved.office.is_protected, titles)) == [True, True, True, False, False]
    solved.office.unprotect("Costs", "")
    solved.office.protect("Costs", "theirs")
    swabs_xl.run_button("solve")
    assert "The sheet Costs is protected" in solved.status()


def test_a_second_python_starts_no_second_solve(opened, monkeypatch):
    solves = []

    def click_again_while_solving(problem, *_):
        solves.append(problem)
        second = threading.Thread(target=swabs_xl.run_button, args=["solve"])
        second.start()
        second.join()
        return solve(problem)

    monkeypatch.setattr("swabs_xl.solver.solve", click_again_while_solving)
    swabs_xl.run_button("solve")
    assert len(solves) == 1


def test_a_click_needs_no_temporary_folder(opened, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/dev/null")
    swabs_xl.run_button("solve")
    assert opened.status().startswith("Solved on")


@pytest.mark.parametrize("name", ["format-1.xlsm", "format-2.xlsm"])
def test_a_click_on_an_older_macro_makes_an_upgraded_copy(desktop, name):
    desktop.open(FIXTURES / name)
    desktop.type_in("Districts", 2, 5, 1234)
    desktop.click("Solve")
    desktop.wait_for_python()
    (copy,) = desktop.copies()
    assert f"Open {copy}, and go on there" in desktop.noted("alert")[0]
    assert swabs_xl.read(copy).districts[0].samples == 1234
    assert "Summary" not in desktop.office.titles()


MISSING_VALUE = object()


@pytest.mark.parametrize(
    ("shape", "raw", "expected"),
    [
        ((1, 1), 5.0, {1: {1: 5.0}}),
        ((1, 3), ((None, "a", 2.0),), {1: {2: "a", 3: 2.0}}),  # Windows
        ((1, 3), ["", "a", 2.0], {1: {2: "a", 3: 2.0}}),  # macOS
        ((2, 1), [[True], [Decimal("800.5")]], {1: {1: True}, 2: {1: 800.5}}),
        ((1, 1), datetime.datetime(2026, 1, 2), {1: {1: datetime.datetime(2026, 1, 2)}}),
        ((1, 3), [-2146826246, -2146826243, MISSING_VALUE], None),  # #N/A, #SPILL!, any on macOS
    ],
)
def test_values_as_each_platform_hands_them_over(shape, raw, expected):
    sheet = SimpleNamespace(range=lambda *_: SimpleNamespace(raw_value=raw))
    answers = {"DescribeSheet": "{} {}||".format(*shape)}
    helpers = SimpleNamespace(ask=lambda name, *_: answers.get(name, ""))
    rows = cells.read_grid(sheet, "Labs", helpers).rows
    if expected:
        assert rows == expected
    else:
        assert [type(value) for value in rows[1].values()] == [Unreadable] * 3
        assert "#N/A" in rows[1][1].reason
