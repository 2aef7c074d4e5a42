"""The sheets Distances and Usual trips."""

import re

import pytest

import swabs_xl
from tests.support import rows_of, saved, small_book, small_problem
from tests.workbook.reading.test_untidy import only, outcome

DISTANCES = ["From district", "From lab", "To lab", "Distance (km)"]
USUAL = ["From district", "To district"]
ROUTE = [["Parameter", "Value"], ["Trip pricing", "route"]]


def read(folder, **sheets):
    return swabs_xl.read(saved(small_book(**{"Parameters": ROUTE, **sheets}), folder))


def test_rows_are_read_by_name_or_id(tmp_path):
    rows = [
        ["mysuru", None, "Sugar", "41.5 km"],
        [None, 2, 3, 25],
        [1, None, 2, 41.5],
        [None, 2, 2, 0],
    ]
    problem = read(tmp_path, Distances=[DISTANCES, *rows], Usual_trips=[USUAL, ["Mysuru", 2]])
    assert (problem.km_from_districts, problem.km_between_labs) == (
        {("1", "2"): 41.5},
        {("2", "3"): 25},
    )
    assert (problem.usual_trips, problem.warnings) == ({("1", "2")}, ())


@pytest.mark.parametrize(
    ("sheet", "row", "cell", "words"),
    [
        ("Distances", ["Mysore", None, 3, 15], "A3", "Did you mean 'Mysuru'"),
        ("Distances", [None, 2, "Rivers", 25], "C3", "Did you mean 'River'"),
        ("Distances", [1, None, 3, -15], "D3", "negative. Type a number"),
        ("Distances", [1, None, 3, None], "D3", "is empty"),
        ("Distances", [1, None, 2, 45], "D3", "45 km here, but 40 km in D2. Delete"),
        ("Distances", [1, 2, 3, 15], "B3", "two starts"),
        ("Distances", [None, None, 3, 15], "A3", "no start"),
        ("Distances", [None, 3, 3, 15], "C3", "where it starts"),
        ("Usual trips", ["Mysuru", "Mandia"], "B3", "Did you mean 'Mandya'"),
        ("Usual trips", ["Mysuru", None], "B3", "is empty"),
        ("Usual trips", ["Mysuru", 1], "B3", "another district"),
    ],
)
def test_a_bad_row_gets_its_cell_and_the_remedy(tmp_path, sheet, row, cell, words):
    sheets = {"Distances": [DISTANCES, [1, None, 2, 40]], "Usual trips": [USUAL, [1, 2]]}
    sheets[sheet].append(row)
    with pytest.raises(swabs_xl.InputError) as error:
        read(tmp_path, **sheets)
    (found,) = error.value.problems
    assert (found.sheet, found.cell, words in found.message) == (sheet, cell, True), found


def test_a_long_leg_earns_a_warning_but_one_that_no_road_can_be_is_refused(tmp_path):
    problem = read(tmp_path, Distances=[DISTANCES, [1, None, 1, 6], [1, None, 2, 360]])
    only(problem.warnings, "D3", "several times")
    assert problem.km_from_districts["1", "2"] == 360
    with pytest.raises(swabs_xl.InputError, match=r"D2: 3\.6 km is far below"):
        read(tmp_path, Distances=[DISTANCES, [1, None, 2, 3.6]])


def test_a_road_factor_below_1_is_refused(tmp_path):
    with pytest.raises(swabs_xl.InputError, match=r"B3: .* type 1\.3"):
        read(tmp_path, Parameters=[*ROUTE, ["Road factor", "30%"]])


def test_a_sheet_that_only_shares_the_name_is_left_alone(run, tmp_path):
    mine = {"Distances": [["Town", "Miles"], ["Hunsur", -4]], "Usual trips": [["Ask the depot"]]}
    assert read(tmp_path, Parameters=None, **mine) == small_problem()
    solved = run("solve", tmp_path / "day.xlsx", "--json").json
    assert solved["problems"] == []
    assert {title: rows_of(solved["output"], title) for title in mine} == mine


@pytest.mark.parametrize(
    ("title", "header", "words"),
    [
        ("Distances", [*DISTANCES[:3], "Distance (miles)"], "no column Distance (km)"),
        ("Roads", DISTANCES, "meant as Distances"),
    ],
)
def test_a_sheet_that_is_nearly_ours_is_named(tmp_path, title, header, words):
    with pytest.raises(swabs_xl.InputError, match=f"{title}, cell A1: .*{re.escape(words)}"):
        read(tmp_path, **{title: [header, [1, None, 2, 40]]})


@pytest.mark.parametrize(
    ("sheets", "cell", "words"),
    [
        (
            {"Distances": [["From", "To", "Km"], ["Mysuru", "Sugar", 40]]},
            "A1",
            "give it the columns",
        ),
        ({"Distances": [[*DISTANCES, "Unit"], [1, "-", 2, 30, "miles"]]}, "E2", "is not heeded"),
        ({"Usual trips": [USUAL, ["Mysuru", "Mandya", "Kodagu"]]}, "C1", "is not used"),
    ],
)
def test_what_is_meant_for_the_plan_but_not_used_is_named(tmp_path, sheets, cell, words):
    findings = outcome(saved(small_book(Parameters=ROUTE, **sheets), tmp_path))[1]
    only(findings, cell, words, "error" if "Distances" in sheets else "warning")
