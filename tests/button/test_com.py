"""Each button, from our macro through the add-in's to xlwings' Windows engine, and back."""

import atexit
import random
import shutil
from dataclasses import replace

import openpyxl
import pytest

import swabs_xl
from swabs_xl.workbook.books.live import patience
from swabs_xl.workbook.books.live.helpers import HelperError, Helpers
from swabs_xl.workbook.books.live.sheets import Sheets
from swabs_xl.workbook.books.tabs import ORDER
from tests.button import com
from tests.button.test_clicks import comparable
from tests.support import FIXTURES, ROOT, office_problem, rows_of, small_problem, workbook_of

YES, NO = 6, 7


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    return list(com.add_in_modules(tmp_path_factory.mktemp("add-in")))


@pytest.fixture
def opened(monkeypatch, tmp_path, add_in):
    def open_in_excel(source=None, name="day.xlsm"):
        if isinstance(source, swabs_xl.Problem | None):
            (tmp_path / name).write_bytes(workbook_of(source or small_problem(), macros=True))
        else:
            shutil.copy(source, tmp_path / name)
        return com.Excel(tmp_path / name, monkeypatch, add_in)

    return open_in_excel


def assert_same_sheets(excel, path):
    titles = openpyxl.load_workbook(path, read_only=True).sheetnames
    names = [sheet.name for sheet in excel.app.sheets()]
    assert sorted(names) == sorted(titles)
    assert [name for name in names if name in ORDER] == [name for name in titles if name in ORDER]
    for title in titles:
        if not title.endswith(" record") and title != "Start":
            assert comparable(excel.rows(title)) == comparable(rows_of(path, title)), title


def test_every_button_gives_the_sheets_of_the_commands(opened, run, tmp_path):
    excel = opened(office_problem(), "day=1 (Mysuru's).xlsm")
    solved, checked, compared, tomorrow = (tmp_path / f"{step}.xlsm" for step in range(4))
    excel.click("SolveClicked")
    run("solve", tmp_path / excel.book.name, "-o", solved)
    assert_same_sheets(excel, solved)
    assert excel.status("Results").startswith("Made on")

    excel.app.sheet("Assignments").set_value("F2", 463)
    assert "edits on Assignments" in excel.status("Results")
    edited = openpyxl.load_workbook(solved, keep_vba=True)
    edited["Assignments"]["F2"] = 463
    edited.save(solved)
    excel.click("CheckClicked")
    run("check", solved, "-o", checked)
    assert_same_sheets(excel, checked)
    assert [len(excel.pictures(title)) for title in ("Summary", "Map")] == [1, 1]

    excel.click("CompareClicked")
    run("compare", checked, "-o", compared)
    assert_same_sheets(excel, compared)

    assert excel.click("NextDayClicked", NO) == 0
    excel.click("NextDayClicked", YES)
    run("next-day", compared, "-o", tomorrow)
    assert_same_sheets(excel, tomorrow)
    (copy,) = tmp_path.glob("day=1 (Mysuru's) 2*.xlsm")
    assert swabs_xl.read(copy) == office_problem()
    assert (len(excel.commands), excel.alerts.call_count) == (4, 0)


def test_the_calls_are_few_and_do_not_grow_with_the_rows(opened):
    counts = []
    template = swabs_xl.read(ROOT / "workbook_template.xlsm")
    template = replace(template, settings=swabs_xl.Settings(method="greedy"))
    for problem in replace(small_problem(), settings=template.settings), template:
        excel = opened(problem)
        first = excel.click("SolveClicked") - com.Dispatch.calls["StatusBar"]
        assert excel.printer_calls == ["CenterFooter"] * 10
        counts.append([first, excel.click("SolveClicked") - com.Dispatch.calls["StatusBar"]])
        assert excel.status().startswith("Solved")
    assert counts[0] == counts[1]
    assert max(counts[1]) + 2 * 60 <= 1200  # with a minute of progress in the status bar


def test_a_filter_on_a_result_sheet_leaves_no_old_row(opened):
    excel = opened()
    excel.click("SolveClicked")
    excel.app.sheet("Assignments").sheet.vba_get("Range", ["A1:H6"]).vba_get(
        "AutoFilter", [2, "Mandya"]
    )
    excel.app.sheet("Districts").set_value("E2", 10)
    excel.click("SolveClicked")
    assert [row[5] for row in excel.rows("Assignments")[1:] if any(row)] == [10, 100]


def test_a_picture_that_fails_leaves_a_note_and_the_solve_stands(opened, monkeypatch):
    excel = opened()
    monkeypatch.setattr(excel.engine.Pictures, "add", None)
    excel.click("SolveClicked")
    assert excel.status().startswith("Solved")
    assert any("could not be added" in str(row[0]) for row in excel.rows("Map"))


def test_a_failure_among_the_old_sheets_is_said_on_start_until_a_solve_mends_it(
    opened, monkeypatch
):
    excel, copy_over = opened(), Sheets.copy_over
    excel.click("SolveClicked")
    with monkeypatch.context() as patch:
        patch.setattr(
            Sheets,
            "copy_over",
            lambda s, a, b, *size: copy_over(s, a, b, *size) if b != "Costs" else 1 / 0,
        )
        excel.click("SolveClicked")
    assert "partly old and partly new" in excel.status("Results")
    excel.click("NextDayClicked", YES)
    assert "partly old and partly new" in excel.status()
    excel.click("SolveClicked")
    assert excel.status("Results").startswith("Made on")
    assert "Problems" not in [sheet.name for sheet in excel.app.sheets()]


def test_a_click_leaves_no_handler_that_would_end_another_excel(opened, monkeypatch):
    excel, dropped = opened(), []
    monkeypatch.setattr(atexit, "unregister", dropped.append)
    excel.click("CheckClicked")
    assert dropped == [excel.engine.cleanup]


@pytest.mark.parametrize("own", ["", r"D:\ours\python.exe"])
def test_the_add_in_starts_our_python_without_the_workbooks_folder(opened, own):
    excel = opened()
    excel.settings.update(SWABS_XL_PYTHON=own, ADD_WORKBOOK_TO_PYTHONPATH="true")
    excel.settings["USE UDF SERVER"] = "True"
    excel.click("CheckClicked")
    assert f'"{own or excel.settings["INTERPRETER_WIN"]}" -B' in excel.commands[0]
    assert 'prepare_sys_path(\\"false' in excel.commands[0]
    assert excel.status().startswith("Not done: 1 problem")


def test_errors_and_percentages_are_seen_through_com(opened):
    excel = opened()
    excel.app.sheet("Districts").set_value("E2", "=1/0")
    excel.app.sheet("Labs").sheet.vba_get("Range", ["G3"]).vba_set("NumberFormat", "0%")
    excel.click("SolveClicked")
    first, second = (row[3] for row in excel.rows("Problems")[1:])
    assert ("#DIV/0!" in first, "percentage" in second) == (True, True)


def test_a_missing_value_from_macos_is_a_failure():
    missing_value = type("Keyword", (), {})()
    app = type("App", (), {"macro": lambda *_: lambda *_: missing_value})()
    with pytest.raises(HelperError):
        Helpers(type("Book", (), {"app": app, "name": "a"})).ask("MarkedCells")


def test_a_mark_raises_no_alarm_and_the_next_click_keeps_its_trip(opened):
    excel = opened()
    excel.click("SolveClicked")
    excel.app.sheet("Assignments").set_value("L4", "Yes")
    assert excel.status("Results").startswith("Made on")
    excel.app.sheet("Labs").set_value("I3", "No")
    excel.click("SolveClicked")
    assert [row[5::6] for row in excel.rows("Assignments")[2:4]] == [[600, "Yes"], [400, "Yes"]]
    assert excel.rows("Dispatch")[2][0].startswith("REVISION 1")


def test_take_figures_gives_the_sheets_of_the_command(opened, run, tmp_path):
    excel, lines = opened(), ["Mysuru 1400", "-Mandya 90", "Hill closed", "Kodagu 1 2"]
    typed = openpyxl.load_workbook(tmp_path / "day.xlsm", keep_vba=True)
    for row, line in enumerate(lines, 2):
        excel.app.sheet("Returns").set_value(f"A{row}", f"'{line}")
        typed["Returns"].cell(row, 1, line)
    typed.save(tmp_path / "typed.xlsm")
    excel.click("TakeClicked")
    run("take", tmp_path / "typed.xlsm", "-o", tmp_path / "taken.xlsm")
    assert_same_sheets(excel, tmp_path / "taken.xlsm")
    assert "Took 3 figures. Not taken: 1 line." in excel.status()


def struck_out_river(opened):
    excel = opened(replace(small_problem(), settings=swabs_xl.Settings(method="greedy")))
    com.Dispatch(excel.app.sheet("Labs").sheet).Range("A4:I4").Font.Strikethrough = True
    return excel


def test_a_busy_excel_is_waited_for_at_every_kind_of_call(opened, monkeypatch):
    excel, dice = struck_out_river(opened), random.Random(1)

    def refuse_now_and_then(_):
        if dice.random() < 0.1:
            raise dice.choice(com.REFUSALS)

    with monkeypatch.context() as patch:
        patch.setattr(patience, "_PAUSE_SECONDS", 0)
        patch.setattr(com.Dispatch, "before_each_call", staticmethod(refuse_now_and_then))
        excel.click("SolveClicked")
    assert excel.status().startswith("Solved on")
    assert "River" not in [row[3] for row in excel.rows("Assignments")]


def test_a_helper_that_fails_makes_no_plan(opened, monkeypatch):
    excel = struck_out_river(opened)
    run = excel.app.interpreter.run

    def fail_on_labs(name, given=(), **named):
        if name == "MarkedCells" and given[0] == "Labs":
            raise com.error(1004, "It failed")
        return run(name, given, **named)

    monkeypatch.setattr(excel.app.interpreter, "run", fail_on_labs)
    excel.click("SolveClicked")
    assert "did not carry out a step of the macro (MarkedCells)" in excel.status()
    assert "Assignments" not in [sheet.name for sheet in excel.app.sheets()]


def test_the_last_releases_macro_still_solves(opened):
    excel = opened(FIXTURES / "format-3-waits.xlsm")
    excel.click("SolveClicked")
    assert excel.status().startswith("Solved on")


@pytest.mark.parametrize("answer", [YES, NO])
def test_on_sharepoint_next_day_asks_for_a_folder_and_fills_a_hidden_column(
    opened, run, tmp_path, monkeypatch, answer
):
    problem = small_problem(sample_factor=2)
    (tmp_path / "day.xlsm").write_bytes(workbook_of(problem, macros=True))
    excel = opened(run("solve", tmp_path / "day.xlsm", "--json").json["output"], "plan.xlsm")
    for folder in "Documents", "Ministry/Other team - Documents":
        (tmp_path / folder).mkdir(parents=True)
    (theirs := tmp_path / "Ministry/Other team - Documents/plan.xlsm").touch()
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "OneDrive - Ministry"))
    monkeypatch.setattr("swabs_xl.jobs.click.user_documents_path", lambda: tmp_path / "Documents")
    url = "https://ministry.sharepoint.com/sites/Health/Shared Documents/plan.xlsm"
    monkeypatch.setattr(com.Dispatch, "FullName", url, raising=False)
    districts = com.Dispatch(excel.app.sheet("Districts").sheet)
    districts.Range("A1:H4").AutoFilter(5, ">=0")
    districts.Range("F:F").Hidden = True
    excel.alerts.return_value = answer
    excel.click("NextDayClicked", YES)
    assert list(theirs.parent.iterdir()) == [theirs]
    assert len(list((tmp_path / "Documents").iterdir())) == (answer == YES)
    assert excel.rows("Districts")[1][4:6] == ([None, 1500] if answer == YES else [1500, 0])
