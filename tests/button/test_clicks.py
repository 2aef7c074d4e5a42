"""Real mouse clicks on the shipped template, whose macro runs unmodified in LibreOffice."""

import re
from itertools import pairwise

import openpyxl
import pytest

from swabs_xl.workbook.books.file.page_writing import write_value
from swabs_xl.workbook.books.live.page_writing import as_typed
from tests import invented
from tests.support import ROOT, parameter_cell, rows_of, wait_until, workbook_of

TEMPLATE = ROOT / "workbook_template.xlsm"
METHOD, TIME_LIMIT = parameter_cell("Method"), parameter_cell("Time limit")
SHEETS = [
    "Summary",
    "Map",
    "Dispatch",
    "Assignments",
    "Costs",
    "Backlog",
    "Lab load",
    "Bounds",
    "Messages",
    "Review",
]


def comparable(rows):
    """Without the clock, and without the empty cells at the edges."""
    return {
        (down, across): pytest.approx(value)
        if isinstance(value, float)
        else re.sub(r"\d+ \w+ \d{4}, \d\d:\d\d", "", value)
        if isinstance(value, str)
        else value
        for down, row in enumerate(rows)
        for across, value in enumerate(row)
        if value not in (None, "") and row[0] != "Seconds"
    }


def test_a_click_fills_the_same_sheets_as_the_headless_mode(desktop, run, tmp_path):
    desktop.open(TEMPLATE)
    same = openpyxl.load_workbook(TEMPLATE, keep_vba=True)
    for (title, row, column), value in {
        METHOD: "greedy",  # so that both modes find the same plan
        ("Districts", 2, 5): 4321,
        ("Labs", 2, 2): "=1+1",
        ("Labs", 3, 2): "1-2",
    }.items():
        desktop.type_in(title, row, column, as_typed(value))  # and never saved
        write_value(same[title].cell(row, column), value)
    same.save(tmp_path / "same.xlsm")
    desktop.click("Solve")
    desktop.wait_for_python()
    assert desktop.status().startswith("Solved on")
    assert desktop.office.active() == "Summary"
    headless = run("solve", tmp_path / "same.xlsm", "--json").json["output"]
    desktop.office.save_as((tmp_path / "live.xlsx").as_uri())
    live, file = openpyxl.load_workbook(tmp_path / "live.xlsx"), openpyxl.load_workbook(headless)
    assert live.sheetnames == file.sheetnames
    for title in SHEETS:
        assert comparable(desktop.rows(title)) == comparable(rows_of(headless, title)), title
        assert len(live[title]._images) == len(file[title]._images)
    for title, address in ("Costs", "I2"), ("Costs", "A1"), ("Dispatch", "C5"), ("Lab load", "I2"):
        cells = live[title][address], file[title][address]
        looks = [(bool(c.font.b), c.fill.fgColor.rgb[2:], c.alignment.horizontal) for c in cells]
        assert looks[0] == looks[1]
    (chart,), (expected,) = live["Summary"]._images, file["Summary"]._images
    assert abs(chart.anchor._from.row - expected.anchor._from.row) <= 1
    for title in "Dispatch", "Assignments":
        assert live[title].freeze_panes == file[title].freeze_panes
        assert live[title].auto_filter.ref == file[title].auto_filter.ref
        assert "&P" in live[title].oddFooter.center.text
    assert "₹" in live["Costs"]["I2"].number_format
    assert (desktop.folder / "stderr").read_text() == ""  # macOS would show it as a failure


def test_the_status_bar_shows_progress_and_a_second_click_is_ignored(desktop, tmp_path):
    day = invented.state(1, districts=14, labs=30)
    (path := tmp_path / "day.xlsm").write_bytes(workbook_of(day, macros=True))
    desktop.open(path)
    desktop.type_in(*parameter_cell("Target gap"), 0)
    desktop.type_in(*TIME_LIMIT, 2)
    button = desktop.office.button_middle("Solve")
    desktop.click("Solve")
    wait_until(lambda: any("best cost" in str(text) for text in desktop.noted("status")))
    desktop.click_at(*button)
    desktop.wait_for_python()
    assert (desktop.folder / "starts").read_text() == "\n"
    *shown, last = desktop.noted("status")
    assert any(re.search(r"\d s, best cost ₹[\d,]+, gap", text) for text in shown)
    assert last is False
    assert desktop.office.is_automatic()
    assert desktop.status().startswith("Solved on")


def test_bad_input_lands_on_problems_with_links(desktop):
    desktop.open(TEMPLATE)
    desktop.type_in("Districts", 3, 5, -4)
    desktop.type_in("Districts", 4, 6, "=1/0")
    desktop.click("Solve")
    desktop.wait_for_python()
    assert desktop.office.active() == "Problems"
    assert desktop.status().startswith("Not done: 2 problems")
    _, first, second = desktop.rows("Problems")
    assert (first[1:3], second[1:3]) == (["Districts", "E3"], ["Districts", "F4"])
    assert "negative" in first[3]
    assert "#DIV/0!" in second[3]
    desktop.office.save_as((desktop.folder / "problems.xlsx").as_uri())
    link = openpyxl.load_workbook(desktop.folder / "problems.xlsx")["Problems"]["C2"].value
    assert link == '=HYPERLINK("#\'Districts\'!E3","E3")'


@pytest.mark.parametrize(
    ("missing", "words"), [("add_in", "add-in is missing"), ("python", "swabs-xl is missing")]
)
def test_a_missing_part_is_explained(desktop, missing, words):
    desktop.open(TEMPLATE, **{missing: False})
    desktop.click("Solve")
    desktop.dismiss_message()
    assert words in desktop.status()
    assert "swabs-xl solve FILE" in desktop.status()


def test_a_pc_that_forbids_starting_programs_is_explained(desktop):
    desktop.open(TEMPLATE)
    (desktop.folder / "forbidden").touch()
    desktop.click("Solve")
    desktop.dismiss_message()
    assert "forbids Office to start" in desktop.status()


def test_check_and_compare_work_after_two_headless_solves(desktop, run, small, tmp_path):
    paths = [small, tmp_path / "once.xlsm", tmp_path / "twice.xlsm"]
    for source, output in pairwise(paths):
        assert run("solve", source, "-o", output, "--time-limit", 0).code == 0
    desktop.open(paths[-1])
    desktop.type_in(*TIME_LIMIT, 0)
    for caption, status in (
        ("Check my changes", "Checked"),
        ("Compare", "Compared 5"),
    ):
        desktop.click(caption)
        desktop.wait_for_python()
        assert desktop.status().startswith(status)
    assert desktop.office.active() == "Comparison"
    assert not [title for title in desktop.office.titles() if "(" in title or "draft" in title]
