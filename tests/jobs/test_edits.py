"""An edited plan is never hidden or dropped unsaid, and one plan has one gap."""

import openpyxl
import pytest

from tests import invented
from tests.support import (
    figures_of,
    rows_of,
    saved,
    small_problem,
    through_libreoffice,
    workbook_of,
)


@pytest.fixture
def solved(run, tmp_path):
    (tmp_path / "day.xlsx").write_bytes(workbook_of(small_problem(), macros=False))
    return openpyxl.load_workbook(run("solve", tmp_path / "day.xlsx", "--json").json["output"])


def alarms(path):
    """Once a spreadsheet has worked the formulas out."""
    path = through_libreoffice(path, "xlsx")
    start = {row[0]: row[1] for row in rows_of(path, "Start")}["Results"]
    texts = [start, rows_of(path, "Summary")[1][0], rows_of(path, "Dispatch")[1][0]]
    texts.append(rows_of(path, "Messages")[0][3])
    return {text for text in texts if str(text).startswith("WARNING")}, texts, figures_of(path)


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "words", "adds_up"),
    [
        ("Assignments", "F2", 50, "edits on Assignments", "NO"),
        ("Assignments", "C3", 3, "edits on Assignments", "Yes"),
        ("Districts", "E2", 1501, "inputs have changed", "Yes"),
    ],
)
def test_start_summary_and_dispatch_warn(solved, tmp_path, sheet, cell, value, words, adds_up):
    solved[sheet][cell] = value
    (warning,), texts, summary = alarms(saved(solved, tmp_path, "edited.xlsx"))
    assert (texts, words in warning) == ([warning] * 4, True)
    assert summary["Check: samples = sent + left"] == adds_up


def test_check_writes_a_copy_of_the_edited_plan_without_any_warning(run, solved, tmp_path):
    solved["Assignments"]["F2"] = 50
    path, output = saved(solved, tmp_path, "edited.xlsx"), tmp_path / "mine.xlsx"
    checked = run("check", path, "-o", output, "--json").json
    assert (checked["output"], checked["backlog"]) == (str(output), 450)
    assert rows_of(output, "Assignments") == rows_of(path, "Assignments")
    assert ["Its own labs", "Palace (lab 1)", 50] in [
        row[:3] for row in rows_of(output, "Dispatch")
    ]
    warnings, _, summary = alarms(saved(openpyxl.load_workbook(output), tmp_path, "opened.xlsx"))
    assert (warnings, summary["Check: samples = sent + left"]) == (set(), "Yes")


def test_a_broken_rule_names_every_row_and_its_copy_has_problems(run, solved, tmp_path):
    solved["Assignments"].append([1, None, 2, None, None, 5])
    failed = run("check", saved(solved, tmp_path, "edited.xlsx"), "-o", tmp_path / "out.xlsx")
    assert failed.code == 2
    room, balance = (row[3] for row in rows_of(tmp_path / "out.xlsx", "Problems")[2:])
    assert room.endswith("Send it 5 fewer. See rows 3 and 7.")
    assert balance.endswith("Place 5 fewer. See rows 2, 3, 4 and 7.")


@pytest.mark.parametrize("checked_first", [False, True])
def test_a_solve_says_what_replacing_the_edits_saves(run, solved, tmp_path, checked_first):
    solved["Assignments"]["F2"] = 390
    path = saved(solved, tmp_path, "edited.xlsx")
    if checked_first:
        path = run("check", path, "-o", tmp_path / "mine.xlsx", "--json").json["output"]
    again = run("solve", path, "--json").json
    assert ["costs ₹5,12,000 less" in found["message"] for found in again["problems"]] == [True]
    assert run("solve", again["output"], "--method", "local", "--json").json["problems"] == []


def test_edits_that_a_change_of_inputs_spoils_are_named_too(run, solved, tmp_path):
    solved["Assignments"]["F2"], solved["Labs"]["G3"] = 390, 10
    (found,) = run("solve", saved(solved, tmp_path, "edited.xlsx"), "--json").json["problems"]
    assert "changes on Assignments could not be used" in found["message"]


def test_a_plans_gap_goes_by_the_best_bound_whichever_run_proved_it(run, tmp_path):
    book, header = tmp_path / "day.xlsx", ["Scenario", "Method"]
    book.write_bytes(workbook_of(invented.state(3, districts=8, labs=16), macros=False))
    sheets = openpyxl.load_workbook(book)
    sheets["Scenarios"].delete_rows(1, 9)
    sheets["Scenarios"]["A1"], sheets["Scenarios"]["B1"] = header
    sheets["Scenarios"]["A2"], sheets["Scenarios"]["B2"] = "Greedy", "greedy"
    sheets["Scenarios"]["A3"] = "Best"
    sheets.save(book)

    def then(path, *command):
        return run(command[0], path, *command[1:], "--set", "Target gap=1", "--json").json["output"]

    greedy = ("solve", "--method", "greedy")
    loosely = run(*greedy, book, "--json").json["gap"]
    compared = then(then(book, *greedy), "compare")
    by_compare = run("check", compared, "-o", tmp_path / "checked.xlsx", "--json").json
    by_solve = run(*greedy, then(book, "solve"), "--json").json
    for figures in by_compare, by_solve:
        rows = rows_of(figures["output"], "Bounds")
        shown = next(row[3] for row in rows if row[0] == "Best proven bound")
        assert figures["gap"] <= shown < figures["gap"] + 1e-5 < loosely
