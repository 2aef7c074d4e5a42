from pathlib import Path

import openpyxl
import pytest

import swabs_xl
from swabs_xl.workbook.books.live.live_book import LiveBook
from tests.button.test_clicks import comparable
from tests.support import FIXTURES, parameter_cell, rows_of, through_libreoffice

INPUTS = ["Districts", "Labs", "Parameters", "Usual trips"]


@pytest.fixture
def book(run, tmp_path):
    """The small problem in today's template."""
    path = tmp_path / "day.xlsm"
    run("new", path, "--from", FIXTURES / "format-2.xlsm", "--set", "Date=30 Dec 2026")
    return path


@pytest.fixture
def solved(desktop, run, book):
    desktop.open(run("solve", book, "--json").json["output"])
    desktop.caller()
    return desktop


def readable(copy):
    """By the advice with which LibreOffice's copy is refused."""
    assert copy.suffix == ".xls"
    with pytest.raises(swabs_xl.InputError, match=r"cannot be read\. Open it .* Save As"):
        swabs_xl.read(copy)
    return through_libreoffice(copy, "xlsx")


def sheets_of(desktop):
    return {title: desktop.rows(title) for title in desktop.office.titles() if title != "Start"}


def test_two_days_of_clicks_give_the_same_workbook_as_the_commands(desktop, run, book, tmp_path):
    desktop.open(book)
    desktop.click("Next day")
    desktop.dismiss_message("alt+n")
    assert desktop.status() == "Not solved yet."
    for number, samples in enumerate([(2500, 100, 0), (0, 1800, 300)]):
        typed = openpyxl.load_workbook(book, keep_vba=True)
        for row, count in enumerate(samples, 2):
            desktop.type_in("Districts", row, 5, count)
            typed["Districts"].cell(row, 5).value = count
        typed.save(book)
        desktop.click("Solve")
        desktop.wait_for_python()
        desktop.click("Next day")
        desktop.dismiss_message()
        desktop.wait_for_python()
        solved, book = run("solve", book, "--json").json["output"], tmp_path / f"{number}.xlsm"
        run("next-day", solved, "-o", book)
        assert desktop.office.active() == "Districts"
        titles = desktop.office.titles(), openpyxl.load_workbook(book).sheetnames
        assert len({tuple(t for t in listed if t != "Day record") for listed in titles}) == 1
        assert not desktop.office.get("Day record", "IsVisible")
        for title in *INPUTS, "Past days":
            assert comparable(desktop.rows(title)) == comparable(rows_of(book, title)), title
        copy = desktop.copies()[number]
        assert f"The finished day is saved as {copy.name}, in {copy.parent}." in desktop.status()
    copy = readable(copy)
    assert comparable(rows_of(copy, "Dispatch")) == comparable(rows_of(solved, "Dispatch"))
    assert swabs_xl.read(copy) == swabs_xl.read(solved)
    assert [copy.stem[-10:] for copy in desktop.copies()] == [
        "2026-12-30",
        "2026-12-31",
    ]
    assert (desktop.office.picture_count("Past days"), desktop.status("Results")) == (
        1,
        "None yet.",
    )


@pytest.mark.parametrize("ending", ["xlsm", "xls"])
def test_a_second_click_carries_nothing_and_replaces_no_copy(solved, ending):
    taken = solved.folder / f"{solved.pipe} 2026-12-30.{ending}"
    taken.write_text("an earlier copy")
    swabs_xl.run_button("next-day")
    before = sheets_of(solved)
    swabs_xl.run_button("next-day")
    assert "nothing to carry forward" in solved.noted("alert")[0]
    assert (sheets_of(solved), len(solved.copies())) == (before, 2)
    assert taken.read_text() == "an earlier copy"


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda d: d.type_in("Districts", 2, 5, 7), "older than the inputs"),
        (lambda d: d.type_in("Assignments", 3, 6, 5000), "cannot be carried forward. Click Check"),
        (lambda d: d.office.protect("Labs"), "The sheet Labs is protected"),
    ],
    ids=["stale", "broken", "protected"],
)
def test_a_refusal_is_one_message_and_changes_nothing(solved, spoil, words):
    spoil(solved)
    before = [solved.rows(title) for title in (*INPUTS, "Assignments")], solved.office.titles()
    swabs_xl.run_button("next-day")
    (message,) = solved.noted("alert")
    assert words in message
    assert solved.status() == f"Not done. {message}"
    assert before == ([solved.rows(t) for t in (*INPUTS, "Assignments")], solved.office.titles())
    assert not any(solved.copies())


@pytest.mark.parametrize(
    ("path", "words"),
    [(None, "in no folder"), (Path("/proc/day.xlsm"), "Nothing can be saved in /proc")],
)
def test_without_a_copy_nothing_is_carried(solved, monkeypatch, path, words):
    monkeypatch.setattr(LiveBook, "path", path)
    swabs_xl.run_button("next-day")
    assert words in solved.status()
    assert solved.rows("Districts")[1][4] == 1500


def test_a_failure_half_way_points_to_the_copy_and_stops_every_button(
    solved, monkeypatch, run, tmp_path
):
    write = LiveBook.write_cells
    with monkeypatch.context() as patch:
        patch.setattr(
            LiveBook,
            "write_cells",
            lambda b, title, v: 1 / 0 if title == "Labs" else write(b, title, v),
        )
        swabs_xl.run_button("next-day")
    (copy,) = solved.copies()
    assert f"open {copy}" in solved.status("Results")
    swabs_xl.run_button("next-day")
    assert "Next day did not finish" in solved.noted("alert")[1]
    swabs_xl.run_button("solve")
    assert "Next day did not finish" in solved.rows("Problems")[1][3]
    assert run("next-day", readable(copy), "-o", tmp_path / "next.xlsx").code == 0


def test_hidden_rows_are_carried_and_a_new_date_raises_no_alarm(solved):
    solved.office.paint(["Labs", 3, 1, 3, 1], "hidden", True)
    solved.type_in(*parameter_cell("Date"), "'1 March 2027")
    solved.office.calculate()
    assert solved.status("Results").startswith("Made on")
    waiting = {row[0]: row[8] for row in solved.rows("Lab load")[1:] if row[1] and row[8]}
    swabs_xl.run_button("next-day")
    assert {row[0]: row[7] for row in solved.rows("Labs")[1:] if row[7]} == waiting
    assert "Samples for 1 Mar 2027" in solved.status()
