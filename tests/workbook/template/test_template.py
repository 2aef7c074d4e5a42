import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest
import pyvbaanalysis
from oletools.olevba import VBA_Parser

import swabs_xl
from swabs_xl.workbook.template import builder
from swabs_xl.workbook.template.macro import MODULES, vba_source
from tests.days.desks import FileDesk
from tests.support import (
    DISTRICT_ROWS,
    FIXTURES,
    LAB_ROWS,
    ROOT,
    small_problem,
    through_libreoffice,
    workbook_of,
)

TEMPLATE = ROOT / "workbook_template.xlsm"


def parts(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def test_the_shipped_template_is_up_to_date():
    up_to_date = parts(TEMPLATE.read_bytes()) == parts(builder.build_example(macros=True))
    assert up_to_date, "Run: python -m tests.rebuild"


def test_the_macro_is_our_source():
    modules = [code for *_, code in VBA_Parser(str(TEMPLATE)).extract_macros()]
    assert all(any(vba_source(name) in code for code in modules) for name in MODULES)


def test_the_macro_passes_the_linter():
    assert not any(pyvbaanalysis.analyze_workbook(TEMPLATE).values())


def test_the_xlsx_has_no_macro_and_no_button():
    names = parts(builder.build_example(macros=False))
    assert not [name for name in names if "vba" in name or "vml" in name]


def test_every_value_survives_the_round_trip(tmp_path):
    problem = small_problem(maximum_trip=75.5, minimum_batch=3, sample_factor=1.5)
    names = ["=1+1", "1-2", "<r>x</r>", "ಮೈಸೂರು"]
    problem = replace(
        problem,
        districts=tuple(replace(d, name="Same", carried_over=4) for d in problem.districts),
        labs=tuple(
            replace(x, name=n, open=False) for x, n in zip(problem.labs, names, strict=True)
        ),
        blocked_routes=frozenset({("1", "2")}),
        settings=swabs_xl.Settings(time_limit=5, target_gap=0.002, seed=3, confirmed="duplicates"),
    )
    (tmp_path / "day.xlsx").write_bytes(workbook_of(problem, macros=False))
    assert swabs_xl.read(tmp_path / "day.xlsx") == problem


def test_cells_have_drop_downs_and_limits():
    rules = openpyxl.load_workbook(TEMPLATE)["Labs"].data_validations.dataValidation
    formulas = {str(rule.sqref)[0]: rule.formula1 for rule in rules if rule.type}
    assert formulas["D"] == '"Government,Private"'
    assert (formulas["C"], formulas["G"]) == ("district_names", "0")


def test_the_blank_template_asks_for_rows(run, tmp_path):
    run("new", tmp_path / "blank.xlsx", "--blank")
    with pytest.raises(swabs_xl.InputError, match="Districts, cell A2: There are no districts"):
        swabs_xl.read(tmp_path / "blank.xlsx")


def test_reads_the_same_after_libreoffice_saves_it(tmp_path):
    (tmp_path / "day.xlsm").write_bytes(TEMPLATE.read_bytes())
    problem = swabs_xl.read(through_libreoffice(tmp_path / "day.xlsm", "xlsx"))
    assert problem == builder.example_problem()
    assert not problem.warnings


def test_format_1_still_opens_and_solves(run, tmp_path):
    assert swabs_xl.read(FIXTURES / "format-1.xlsm") == small_problem(minimum_batch=5)
    assert run("solve", FIXTURES / "format-1.xlsm", "-o", tmp_path / "out.xlsm").code == 0


def test_a_newer_format_is_refused(tmp_path):
    book = openpyxl.load_workbook(TEMPLATE)
    next(row for row in book["Start"].iter_rows() if row[0].value == "swabs-xl format")[
        1
    ].value = 99
    book.save(tmp_path / "future.xlsx")
    with pytest.raises(swabs_xl.InputError, match="newer swabs-xl"):
        swabs_xl.read(tmp_path / "future.xlsx")


def test_the_examples_notice_and_scenarios_go_once_it_is_replaced(tmp_path):
    (path := tmp_path / "day.xlsx").write_bytes(builder.build_example(macros=False))
    desk = FileDesk(path)
    desk.put("Scenarios", 7, 1, "Ours")
    assert desk.press("solve", "--method", "local")
    assert "invented" in str(desk.rows("Start"))
    for title, rows in ("Districts", DISTRICT_ROWS), ("Labs", LAB_ROWS):
        desk.book[title].delete_rows(2, 500)
        for row, cells in enumerate(rows[1:], 2):
            for column, value in enumerate(cells, 1):
                desk.put(title, row, column, value)
    assert desk.press("solve"), desk.said
    assert (desk.said, "invented" in str(desk.rows("Start"))) == ("", False)
    assert [row[0] for row in desk.rows("Scenarios")[1:] if any(row)] == ["Ours"]
