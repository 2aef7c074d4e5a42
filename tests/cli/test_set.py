"""--set "PARAMETER=VALUE"."""

import pytest

import swabs_xl
from tests.support import rows_of, saved, small_book, small_problem, through_libreoffice, write_csv

CHANGES = ["--set", "backlog  PENALTY=₹9,000", "--set", "Max trip=75 km", "--set", "Method=local"]
HEADER = ["Parameter", "Value"]


def assert_changed(path):
    problem = swabs_xl.read(path)
    assert (problem.parameters.backlog_penalty, problem.parameters.maximum_trip) == (9000, 75)
    assert problem.settings.method == "local"


@pytest.mark.parametrize(
    "sheet",
    [
        None,
        [],
        [HEADER],
        [
            ["Prices"],
            [],
            [None, *HEADER[::-1]],
            [None, "much", "Backlog penalty"],
            [None, 100, "Overload limit"],
        ],
    ],
    ids=["no sheet", "empty sheet", "no rows", "faulty value"],
)
def test_the_copy_shows_what_was_used_and_is_current(run, tmp_path, sheet):
    solved = run("solve", saved(small_book(Parameters=sheet), tmp_path), *CHANGES, "--json").json
    assert (solved["backlog_cost"], solved["problems"]) == (1000 * 9000, [])
    assert_changed(solved["output"])
    assert run("next-day", solved["output"], "-o", tmp_path / "next.xlsx").code == 0


def test_new_compare_and_check_take_it(run, day, tmp_path):
    write_csv(tmp_path)
    pair = ["--districts", tmp_path / "districts.csv", "--labs", tmp_path / "labs.csv"]
    for number, command in enumerate(
        [["new"], ["new", *pair], ["solve", *pair, "-o"], ["compare", day, "--time-limit", 0, "-o"]]
    ):
        assert run(*command, tmp_path / f"{number}.xlsx", *CHANGES).code == 0
        assert_changed(tmp_path / f"{number}.xlsx")
    run("new", tmp_path / "blank.xlsx", "--blank", *CHANGES)
    assert ["Backlog penalty", 9000] in [
        row[:2] for row in rows_of(tmp_path / "blank.xlsx", "Parameters")
    ]
    before = day.read_bytes()
    for source in [day], pair:
        checked = run("check", *source, "--set", "Backlog penalty=1", "--json").json
        assert checked["loose_bound"] == 1600
    assert day.read_bytes() == before


@pytest.mark.parametrize("row", [("Time limt", "5"), ("Overload limit", "-3"), ("Method", "fast")])
def test_its_messages_are_the_sheets(run, day, tmp_path, row):
    (flagged,) = run("check", day, "--set", "=".join(row), "--json").json["problems"]
    typed = saved(small_book(Parameters=[HEADER, row]), tmp_path, "typed.xlsx")
    (on_sheet,) = run("check", typed, "--json").json["problems"]
    assert flagged == {**on_sheet, "sheet": "--set", "cell": None}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--set", "Seed"], "not PARAMETER=VALUE"),
        (["--set", "Seed="], "not PARAMETER=VALUE"),
        (["--set", "=4"], "not PARAMETER=VALUE"),
        (["--set", "Total=4"], "not PARAMETER=VALUE"),
        (["--set", "Seed=1", "--set", "seed=2"], "set twice"),
        (["--set", "Seed=1", "--seed", "2"], "by --set and by --seed"),
    ],
)
def test_what_is_unclear_is_refused(run, day, flags, words):
    failed = run("solve", day, *flags)
    assert (failed.code, words in failed.err) == (2, True)


def test_a_cell_that_showed_percent_does_not_multiply_the_value(run, tmp_path):
    book = small_book(Parameters=[HEADER, ["Target gap", 0.01]])
    book["Parameters"]["B2"].number_format = "0%"
    solved = run("solve", saved(book, tmp_path), "--set", "Target gap=0.5", "--json").json
    assert swabs_xl.read(solved["output"]).settings.target_gap == 0.005


def test_only_a_formula_on_the_changed_cell_is_named(run, tmp_path):
    rows = [["Government test cost", 800], ["Private test cost", "=2*B2"], ["Seed", 0]]
    path = through_libreoffice(saved(small_book(Parameters=[HEADER, *rows]), tmp_path), "xlsx")
    solved = run("solve", path, "--set", "Seed=1", "--json").json
    assert solved["problems"] == []
    assert swabs_xl.read(solved["output"]).parameters == small_problem().parameters
    (found,) = run("check", path, "--set", "Government test cost=9", "--json").json["problems"]
    assert (found["severity"], found["cell"]) == ("error", "B3")
    assert "only a spreadsheet can calculate it again" in found["message"]
