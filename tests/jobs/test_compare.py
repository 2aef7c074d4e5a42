import openpyxl
import pytest

import swabs_xl
from tests.support import rows_of, saved, small_book, small_problem

HEADER = ["Scenario", "Method", "Sample factor", "Emptied districts", "Closed labs"]


def test_each_row_is_solved_and_the_inputs_stay(run, tmp_path):
    rows = [
        ["Today"],
        ["1-2", "LOCAL"],
        ["Half", None, "50%"],
        ["None", None, None, "mysuru, 2"],
        ["Shut", "local", None, None, "Palace; 2"],
    ]
    day = saved(small_book(Scenarios=[HEADER, *rows]), tmp_path)
    compared = run("compare", day, "--json").json
    costs = [scenario["total_cost"] for scenario in compared["scenarios"]]
    assert costs == pytest.approx(
        [
            swabs_xl.solve(small_problem()).total_cost,
            600 * 800 + 100 * 5000 + 1000 * 10_000,
            swabs_xl.solve(small_problem(sample_factor=0.5)).total_cost,
            0,
            100 * 1600 + 1500 * 10_000,
        ]
    )
    header, *shown = rows_of(compared["output"], "Comparison")[:6]
    assert {"Total cost (₹)", "Backlog", "Trips", "Gap"} <= set(header)
    assert [row[9] for row in shown] == pytest.approx(costs)
    assert (shown[1][0], shown[1][4]) == ("1-2", "Method local.")
    assert shown[1][header.index("Gap")] == pytest.approx(costs[1] / costs[0] - 1, rel=1e-3)
    assert swabs_xl.read(compared["output"]) == small_problem()


def test_without_scenarios_the_usual_ones_run(run, day):
    scenarios = run("compare", day, "--json").json["scenarios"]
    assert [s["scenario"] for s in scenarios] == [
        "As entered",
        "Own labs only",
        "Greedy",
        "Surge",
        "Empty hub",
    ]


def test_a_faulty_scenario_stops_compare_but_not_solve(run, tmp_path):
    day = saved(small_book(Scenarios=[HEADER, ["Bad", "fast", -1, "Mysore", 99]]), tmp_path)
    problems = run("compare", day, "--json").json["problems"]
    assert [problem["cell"] for problem in problems] == ["B2", "C2", "D2", "E2"]
    assert run("solve", day).code == 0


def test_a_solve_keeps_the_comparison_only_while_it_is_current(run, day, tmp_path):
    solved = run("solve", run("compare", day, "--json").json["output"], "--json").json["output"]
    book = openpyxl.load_workbook(solved)
    assert "Comparison" in book.sheetnames
    book["Districts"]["E2"] = 9
    again = run("solve", saved(book, tmp_path, "changed.xlsx"), "--json").json["output"]
    assert "Comparison" not in openpyxl.load_workbook(again).sheetnames
