"""Sheets and CSV files as offices lay them out."""

import openpyxl
import pytest

import swabs_xl
from tests.support import (
    CONFIRMED,
    DISTRICT_ROWS,
    FIXTURES,
    LAB_ROWS,
    rows_of,
    saved,
    small_book,
    small_problem,
    write_csv,
)

LAYOUTS = {
    "titles": lambda rows: [["Daily return"], ["District", "wise"], [], *rows],
    "blank rows and margins": lambda rows: [r for row in rows for r in ([], [None, None, *row])],
    "reordered": lambda rows: [row[::-1] for row in rows],
    "extra columns": lambda rows: [
        ["Sl no", *rows[0], "Remarks"],
        *([9, *r, "ok"] for r in rows[1:]),
    ],
    "a total row": lambda rows: [*rows, ["TOTAL", *[None] * (len(rows[0]) - 2), 1600]],
    "shouted headers": lambda rows: [
        [f" {h.upper()}\xa0".replace(" I", "  I") for h in rows[0]],
        *rows[1:],
    ],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_reads_as_the_clean_one(name, tmp_path):
    layout = LAYOUTS[name]
    book = small_book(Districts=layout(DISTRICT_ROWS), Labs=layout(LAB_ROWS))
    if name == "titles":
        book["Labs"].merge_cells("A1:H1")
    for path in saved(book, tmp_path), write_csv(tmp_path, layout):
        problem = swabs_xl.read(path)
        assert (problem, problem.warnings) == (small_problem(), ())


def test_sheet_and_parameter_names_in_any_case_and_spacing(tmp_path):
    book = small_book(PARAMETERS=[["parameter", "value"], [" BACKLOG\xa0 penalty", 9000]])
    book["Labs"].title, book["Districts"].title = " labs ", "DISTRICTS\xa0"
    assert swabs_xl.read(saved(book, tmp_path)) == small_problem(backlog_penalty=9000)


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_csv_in_any_encoding_and_with_any_separator(tmp_path, separator, encoding):
    def with_accent(rows):
        return [["Café" if value == "Hill" else value for value in row] for row in rows]

    problem = swabs_xl.read(write_csv(tmp_path, with_accent, separator, encoding))
    assert (problem.labs[:3], problem.labs[3].name) == (small_problem().labs[:3], "Café")
    assert ["'Café'" in warning.message for warning in problem.warnings] == [True] * (
        encoding == "cp1252"
    )


def test_an_unquoted_comma_in_a_csv_number_is_refused(tmp_path):
    write_csv(tmp_path, lambda rows: [["1,500" if v == 1500 else v for v in row] for row in rows])
    with pytest.raises(swabs_xl.InputError, match="cell F2: This row has more values"):
        swabs_xl.read(tmp_path)


def test_names_stay_text_in_every_sheet_csv_and_picture(run, tmp_path):
    names = {
        "Mysuru": "ಮೈಸೂರು",
        "Mandya": '=HYPERLINK("x","$\\bad{$")',
        "Kodagu": "कोडगु",
        "Sugar": "1-2",
    }
    book = small_book()
    book["Labs"]["A3"] = "=A1"
    for cell in (cell for sheet in book for row in sheet for cell in row):
        if isinstance(cell.value, str):
            cell.value = names.get(cell.value, cell.value)
            cell.data_type = "s"
    plan = tmp_path / "plan.csv"
    output = run("solve", saved(book, tmp_path), "--plan-csv", plan, "--json").json["output"]
    cells = [cell for sheet in openpyxl.load_workbook(output) for row in sheet for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert all(text.startswith(("=IF(IFERROR(", "=SUMPRODUCT(")) for text in formulas)
    assert rows_of(output, "Assignments")[2][1:5] == ["ಮೈಸೂರು", "=A1", "1-2", names["Mandya"]]
    assert "0,1,'=A1,600" in plan.read_text()
    assert run("check", output, "--plan", plan).code == 0


def test_confirmed_input_is_solved_with_warnings_on_problems_and_summary(run, tmp_path):
    book = small_book(Parameters=[["Parameter", "Value"], CONFIRMED])
    labs = book["Labs"]
    labs["E5"], labs["F5"], labs["H2"], labs.row_dimensions[3].hidden = 75.73, 12.43, 501, True
    output = run("solve", saved(book, tmp_path), "--json").json["output"]
    messages = {row[2]: row[3] for row in rows_of(output, "Problems")[1:]}
    for cell, words in ("E5", "look swapped"), ("H2", "above the capacity"), ("A3", "still count"):
        assert words in messages[cell]
        assert f"Labs, cell {cell}: {messages[cell][:30]}" in str(rows_of(output, "Summary"))
    assert any(row[3] == "Sugar" for row in rows_of(output, "Assignments"))


def test_an_untidy_file_that_libreoffice_saved():
    assert swabs_xl.read(FIXTURES / "libreoffice-untidy.xlsx") == small_problem(
        backlog_penalty=9000
    )


def test_an_optional_sheet_or_column_under_another_name_is_refused(tmp_path):
    book = small_book(Prices=[["Parameter", "Value"], ["Backlog penalty", 2000]], Notes=[["Value"]])
    book["Districts"]["F1"], book["Labs"]["I1"] = "Carried over (yesterday)", "Open today"
    with pytest.raises(swabs_xl.InputError) as refused:
        swabs_xl.read(saved(book, tmp_path))
    places = {(f.sheet, f.cell) for f in refused.value.problems if f.severity == "error"}
    assert places == {("Prices", "A1"), ("Districts", "F1"), ("Labs", "I1")}
