"""What the user has put into the workbook outlasts Solve and Next day, by command and by click."""

import datetime
import io
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import PIL.Image
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

from swabs_xl import Settings
from swabs_xl.workbook.books.file.file_book import FileBook
from swabs_xl.workbook.books.page import Formula, Page, Picture
from swabs_xl.workbook.books.references import reads_cells, with_rows_moved
from swabs_xl.workbook.results.pictures import charts
from tests.button import com
from tests.days.desks import ClickDesk, FileDesk
from tests.support import parameter_cell, small_problem, through_libreoffice, workbook_of

PROBLEM = replace(
    small_problem(date=datetime.date(2021, 4, 19)), settings=Settings(method="greedy")
)


def png(pixels):
    PIL.Image.new("1", (pixels, pixels)).save(content := io.BytesIO(), "png")
    return content.getvalue()


@pytest.fixture(scope="module")
def add_in(tmp_path_factory):
    return list(com.add_in_modules(tmp_path_factory.mktemp("add-in")))


@pytest.fixture(params=["command", "click"])
def desk_for(request, monkeypatch, add_in):
    if request.param == "command":
        return FileDesk
    return lambda path: ClickDesk(path, monkeypatch, add_in)


def workbook(folder, **sheets):
    """Each keyword is a sheet's cells. Formulas keep the values that they are given."""
    book = FileBook(workbook_of(PROBLEM, macros=True), "day.xlsm")
    book.add_sheet(Page("Intake", [9, 9], [[1400, 100]]))
    for title, cells in sheets.items():
        book.write_cells(title, cells)
    (folder / "day.xlsm").write_bytes(book.to_bytes())
    return folder / "day.xlsm"


def solved(run, path):
    return Path(run("solve", path, "--json").json["output"])


def edited(path, edit):
    book = openpyxl.load_workbook(path, keep_vba=True)
    edit(book)
    book.save(path)
    return path


def holds(path, text):
    with zipfile.ZipFile(path) as parts:
        return any(text.encode() in parts.read(name) for name in parts.namelist())


def test_notes_on_assignments_follow_their_rows_or_are_kept(run, tmp_path, desk_for):
    def annotate(book):
        sheet = book["Assignments"]
        rows = {(row[1].value, row[3].value): row[0].row for row in sheet.iter_rows(min_row=2)}
        sheet["M1"], sheet["N1"], sheet["A12"] = "Remarks", "Boxes", "Note: ask for ice"
        sheet.cell(rows["Mysuru", "Palace"], 13, "Palace has a new gate")
        sheet.cell(last := rows["Mandya", "Sugar"], 13, "=ring first").data_type = "s"
        sheet.cell(last, 14, f"=F{last}/10")
        sheet.cell(last, 6).comment = Comment("Counted twice", "Desk")
        book["Labs"]["I2"] = "No"

    desk = desk_for(edited(solved(run, workbook(tmp_path)), annotate))
    assert desk.press("solve")
    header, *rows = desk.rows("Assignments")
    ((number, row),) = [(n, row) for n, row in enumerate(rows, 2) if any(row[12:])]
    assert header[12:] == ["Remarks", "Boxes", "Comments"]
    assert (row[1], row[3], row[12], row[14]) == ("Mandya", "Sugar", "=ring first", "Counted twice")
    assert desk.formula("Assignments", number, 14) == f"=F{number}/10"
    assert desk.rows("Kept notes")[1:] == [
        ["19 Apr 2021", "Mysuru", "Palace", "Remarks: Palace has a new gate"],
        ["19 Apr 2021", None, None, "Comments: Note: ask for ice"],
    ]
    assert "2 notes moved here" in desk.said
    assert desk.press("next-day")
    assert "Comments: Counted twice" in [row[3] for row in desk.rows("Kept notes")]


def test_every_other_result_sheet_is_protected_without_a_password(run, tmp_path):
    book = openpyxl.load_workbook(solved(run, workbook(tmp_path)))
    protected = [sheet for sheet in book if sheet.protection.sheet]
    assert {sheet.title for sheet in protected} >= {"Summary", "Dispatch", "Messages", "Costs"}
    assert not any(sheet.protection.password for sheet in protected)
    assert not book["Assignments"].protection.sheet


def test_next_day_keeps_formulas_and_only_empties_a_sheet_that_they_read(run, tmp_path, desk_for):
    samples = {(2, 5): Formula("=Intake!A1+Intake!B1", 1500), (3, 5): Formula("=60+40", 100)}
    date = {
        parameter_cell("Date")[1:]: Formula('=TEXT(44305+0*Intake!A1,"yyyy-mm-dd")', "2021-04-19")
    }
    path = solved(run, workbook(tmp_path, Districts=samples, Parameters=date))
    book = FileBook(path.read_bytes(), path.name)
    book.write_cells("Intake", {(2, 1): Formula("=SUM(Assignments!F:F,'Lab load'!F:F)", 1)})
    path.write_bytes(book.to_bytes())
    desk = desk_for(path)
    assert desk.press("next-day")
    assert "cell E2: Samples is a formula, so it stays" in desk.said
    assert desk.formula("Districts", 2, 5) == "=Intake!A1+Intake!B1"
    assert not desk.formula("Districts", 3, 5)
    assert desk.formula(*parameter_cell("Date")).startswith("=TEXT")
    assert {"Assignments", "Lab load", "Costs"} & {*desk.titles()} == {"Assignments", "Lab load"}
    assert desk.rows("Assignments") == desk.rows("Lab load") == []
    if isinstance(desk, ClickDesk):  # a copy's formulas need a spreadsheet first
        for row in 3, 4:
            desk.put("Districts", row, 5, 0)
        assert desk.press("solve")
        assert "Day record" not in desk.said
        assert desk.rows("Intake")[1][0] > 1000


def test_a_formula_that_still_gives_yesterdays_samples_is_named(run, tmp_path):
    path = solved(run, workbook(tmp_path, Districts={(2, 5): Formula("=Intake!A1+0", 1500)}))
    run("next-day", path, "-o", tomorrow := tmp_path / "next.xlsm")
    book = FileBook(tomorrow.read_bytes(), tomorrow.name)
    book.write_cells("Districts", {(3, 5): 100, (4, 5): 7})
    tomorrow.write_bytes(book.to_bytes())
    assert run("solve", tomorrow).err.count("cell E2: This formula still gives the last day's") == 1


def test_a_sheet_that_only_a_chart_reads_is_emptied_too(run, tmp_path):
    def draw(book):
        chart = BarChart()
        chart.add_data(Reference(book["Costs"], min_col=3, min_row=1, max_row=4))
        book["Intake"].add_chart(chart)

    desk = FileDesk(edited(solved(run, workbook(tmp_path)), draw))
    assert (desk.press("next-day"), "Costs" in desk.titles()) == (True, True)


def test_a_formula_under_backlog_is_named_before_anything_changes(run, tmp_path, desk_for):
    desk = desk_for(solved(run, workbook(tmp_path, Labs={(2, 8): Formula("=Intake!B1", 100)})))
    before = desk.rows("Districts"), desk.titles()
    assert not desk.press("next-day")
    assert "Labs, cell H2: Backlog is a formula" in desk.said
    assert (desk.rows("Districts"), desk.titles()) == before


def test_a_return_does_not_replace_a_formula(tmp_path):
    cells = {"Districts": {(2, 5): Formula("=Intake!A1", 1400)}, "Returns": {(2, 1): "Mysuru 900"}}
    desk = FileDesk(workbook(tmp_path, **cells))
    assert not desk.press("solve")
    assert "cell E2: This is a formula, but a return says Mysuru: Samples 900" in desk.said


def test_pictures_and_a_row_of_sums_outlast_the_days(run, tmp_path, desk_for, monkeypatch):
    monkeypatch.setattr(charts, "trend_chart", lambda *_: Picture(png(9), 2, 1))
    (crest := tmp_path / "crest.png").write_bytes(png(33))
    desk = desk_for(solved(run, workbook(tmp_path)))
    assert desk.press("next-day")
    for row in 2, 3, 4:
        desk.put("Districts", row, 5, 70)
    assert desk.press("solve")
    desk.put("Past days", 3, 1, "Total")
    desk.put_formula("Past days", 3, 2, "=SUM(B2:B2)")
    for title in "Past days", "Assignments":
        desk.add_picture(title, crest)
    assert (desk.press("solve"), desk.press("next-day")) == (True, True)
    assert (desk.picture_count("Past days"), desk.picture_count("Assignments")) == (2, 1)
    assert desk.rows("Past days")[3][0] == "Total"
    assert desk.formula("Past days", 4, 2) == "=SUM(B2:B3)"


def test_solve_first_takes_what_is_pasted_and_the_same_words_again_are_a_new_line(
    tmp_path, desk_for
):
    lines = {(2, 1): "River closed", (3, 1): "River reopened", (4, 1): "River closed"}
    desk = desk_for(workbook(tmp_path, Returns=lines))
    assert desk.press("solve")
    assert (desk.rows("Labs")[3][8], desk.rows("Returns")[3][1][:19]) == (
        "No",
        "Took River: Open No",
    )
    assert "River" not in [row[3] for row in desk.rows("Assignments")]


def test_a_solve_that_takes_returns_names_a_silent_district_once(tmp_path):
    desk = FileDesk(workbook(tmp_path))
    assert (desk.press("solve"), desk.press("next-day")) == (True, True)
    desk.put("Returns", 2, 1, "Mysuru 900, Kodagu 0")
    assert desk.press("solve")
    (warning,) = [row[3] for row in desk.rows("Problems") if "Mandya" in str(row[3])]
    assert warning.startswith("Mandya has not reported")


def test_a_cleared_chat_leaves_the_file(tmp_path):
    chat = {(2, 1): "Mysuru 900", (3, 1): "Bed 4, surname Invented, is positive"}
    desk = FileDesk(through_libreoffice(workbook(tmp_path, Returns=chat), "xlsx"))
    assert (desk.press("solve"), holds(desk.path, "surname Invented")) == (True, True)
    desk = FileDesk(through_libreoffice(desk.path, "xlsx").rename(tmp_path / "saved.xlsx"))
    assert desk.press("next-day"), desk.said
    assert not holds(desk.path, "surname Invented")
    assert desk.rows("Districts")[1][1] == "Mysuru"


@pytest.mark.parametrize(
    ("formula", "reads"),
    [("280+20", False), ('SUM(1.5E3,2)&"A1"', False), ("B2", True), ("Intake[Swabs]", True)],
)
def test_a_sum_of_figures_reads_no_cell(formula, reads):
    assert reads_cells(formula) == reads


def test_only_rows_of_the_formulas_own_sheet_move():
    moved = with_rows_moved(
        "LOG10(F2)+SUM($F$2:F3)+Vans!A2+'A 2'!B2:B3&\"F2\"", lambda row: row + 1
    )
    assert moved == "LOG10(F3)+SUM($F$3:F4)+Vans!A2+'A 2'!B2:B3&\"F2\""
