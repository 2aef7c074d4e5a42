"""What the result sheets say of routes, new trips and fair backlogs."""

from dataclasses import replace

import openpyxl
import pytest

from tests.support import office_problem, reasons_in, rows_of, saved, workbook_of


@pytest.fixture
def solve(run, tmp_path):
    def solved(problem):
        (tmp_path / "day.xlsx").write_bytes(workbook_of(problem, macros=False))
        return run("solve", tmp_path / "day.xlsx", "--set", "Target gap=0", "--json").json

    return solved


def test_stops_are_listed_in_driving_order_with_their_legs(solve):
    solved = solve(replace(office_problem(), km_from_districts={("1", "2"): 40, ("1", "3"): 15}))
    header, *rows = rows_of(solved["output"], "Assignments")
    assert header[-3:] == ["Stop", "Leg (km)", "Fixed"]
    assert [(row[3], *row[-4:-1]) for row in rows[:3]] == [
        ("Palace", None, None, None),
        ("River", 45, 1, 15),
        ("Sugar", 45, 2, 30),
    ]
    assert solved["trip_km"] == pytest.approx(sum(row[-2] or 0 for row in rows))
    dispatch = [row[:4] for row in rows_of(solved["output"], "Dispatch")]
    first = dispatch.index(["Stop 1", "River (lab 3)", 400, 15])
    assert dispatch[first + 1] == ["Stop 2", "Sugar (lab 2)", 600, 30]


def test_a_new_trip_is_marked_and_counted(solve):
    solved = solve(office_problem())
    marks = [row[1] for row in rows_of(solved["output"], "Dispatch") if row[0] == "NEW trip"]
    assert marks == ["Mysuru does not usually send to Mandya."]
    assert "1 new trip to arrange, from Mysuru." in str(rows_of(solved["output"], "Summary"))
    assert solved["change_cost"] == 50_000


def test_backlog_shows_the_share_beside_the_fair_backlog(solve):
    solved = solve(office_problem(sample_factor=2, fairness_margin=0, cluster_distance=0))
    header, mysuru, *_ = rows_of(solved["output"], "Backlog")
    assert header[7:10] == ["Share left waiting", "Fair backlog", "Above fair"]
    assert mysuru[6:10] == [1900, pytest.approx(1900 / 3000), 1266, 634]
    assert solved["fairness_cost"] == 634 * 2000


def test_the_order_is_never_read_back(solve, run, tmp_path):
    solved = solve(office_problem())
    book = openpyxl.load_workbook(solved["output"])
    sheet = book["Assignments"]
    sheet.append([*(cell.value for cell in sheet[3][:9]), "last", -1])
    sheet.delete_rows(3)
    checked = run("check", saved(book, tmp_path, "edited.xlsx"), "--json").json
    assert (checked["total_cost"], checked["problems"]) == (solved["total_cost"], [])


def test_scenarios_keep_the_rules(run, tmp_path):
    (tmp_path / "day.xlsx").write_bytes(workbook_of(office_problem(), macros=False))
    entered, own_labs, *_ = run("compare", tmp_path / "day.xlsx", "--json").json["scenarios"]
    assert (entered["change_cost"], own_labs["fairness_cost"]) == (50_000, (1000 - 150) * 2000)


def test_a_small_stop_is_explained(solve):
    day = office_problem(overload_limit=0, cluster_distance=25)
    mysuru, mandya, kodagu = day.districts
    solved = solve(
        replace(day, districts=(replace(mysuru, samples=1009), replace(mandya, samples=0), kodagu))
    )
    rows = rows_of(solved["output"], "Dispatch")
    assert ["Stop 2", "River (lab 3)", 9] in [row[:3] for row in rows]
    assert ["Stop 2 is small on purpose" in reason for reason in reasons_in(rows)] == [True]
