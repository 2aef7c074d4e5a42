"""Scenarios, the standing order, and why each trip is made."""

import random
from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import solver
from swabs_xl.domain.days.reasons import reasons_for
from swabs_xl.domain.plan import with_rest_as_backlog
from tests import invented
from tests.days.desks import FileDesk
from tests.solver.exhaustive import optimum
from tests.support import LAB_ROWS, rows_of, saved, small_book, small_problem

ORDER = ["From district", "To district", "Standing"]


def compared(run, tmp_path, header, *rows, **sheets):
    book = small_book(
        Scenarios=[["Scenario", *header], *([f"S{k}", *row] for k, row in enumerate(rows))],
        **sheets,
    )
    return run("compare", saved(book, tmp_path), "--time-limit", 30, "--json").json


def test_scenarios_add_capacity_and_override_parameters(run, tmp_path):
    figures = compared(
        run,
        tmp_path,
        [
            "Extra capacity",
            "Sample factor",
            "Max trip (km)",
            "Private test cost",
            "Fairness margin",
        ],
        [None, 2],
        ["Mysuru 1,000, Hill 20; lab 2: 30 tests a day", 2, None, 0, "20%"],
        ["Kodagu 40", None, 5],
    )
    assert [(s["tested"], s["waiting"]) for s in figures["scenarios"]] == [
        (1550, 1750),
        (2600, 700),
        (600, 1100),
    ]
    header, *rows = rows_of(figures["output"], "Comparison")
    assert header[:5] == [
        "Scenario",
        "Planned tests",
        "Waiting tonight",
        "Money to pay (₹)",
        "What it changes",
    ]
    assert rows[1][4] == (
        "Private test cost ₹0 a sample. Fairness margin 20 %. Sample factor 2. "
        "More tests a day: 1,000 in Mysuru, 20 at Hill and 30 at Sugar."
    )
    assert figures["problems"] == []


def test_a_name_in_extra_capacity_may_hold_figures_and_commas(run, tmp_path):
    labs = [LAB_ROWS[0], [1, "Ward 5, Palace 2", *LAB_ROWS[1][2:]]]
    figures = compared(
        run, tmp_path, ["Extra capacity"], ["Ward 5, Palace 2 300,Mandya 40"], Labs=labs
    )
    assert figures["scenarios"][0]["tested"] == 500 + 300 + 40


@pytest.mark.parametrize(
    ("header", "typed", "said"),
    [
        ("Extra capacity", "Mysooru 200", "There is no district or lab 'Mysooru'. Did you mean"),
        ("Extra capacity", "Mysuru", "cannot be read at 'Mysuru'"),
        ("Extra capacity", "Mysuru 2.5", "cannot be read"),
        ("Extra capacity", "Mysuru -200", "cannot be read"),
        ("Extra capacity", "Mysuru 2 000", "no district or lab 'Mysuru 2'"),
        ("Extra capacity", "Mysuru 20,00", "cannot be read"),
        ("Extra capacity", 500, "cannot be read"),
        ("Extra capacity", "2 500", "Type District 2 or Lab 2."),
        ("Most stops", 40, "Most stops"),
    ],
)
def test_a_faulty_scenario_names_its_cell(run, tmp_path, header, typed, said):
    (problem,) = compared(run, tmp_path, [header], [typed])["problems"]
    assert (problem["severity"], problem["cell"]) == ("error", "B2")
    assert said in problem["message"]


@pytest.mark.parametrize(("header", "typed"), [("Trip prising", "Route"), ("Overlod limit", 0)])
def test_a_misspelt_parameter_is_not_passed_over(run, tmp_path, header, typed):
    (problem,) = compared(run, tmp_path, [header], [typed])["problems"]
    assert (problem["cell"], "or a parameter's name" in problem["message"]) == ("B1", True)


def test_an_upgrade_keeps_overrides_and_the_order(run, tmp_path):
    book = small_book(
        Scenarios=[
            ["Scenario", "Maximum trip", "Extra capacity"],
            ["Far", "none", "Hill 5"],
            ["As it is"],
        ],
        Usual_trips=[ORDER, ["Mysuru", "Kodagu", "Yes"]],
    )
    assert run("new", tmp_path / "new.xlsx", "--from", saved(book, tmp_path)).err == ""
    rows = rows_of(tmp_path / "new.xlsx", "Scenarios")
    assert [row[-2:] for row in rows] == [
        ["Extra capacity", "Maximum trip"],
        ["Hill 5", "none"],
        [None, None],
    ]
    assert swabs_xl.read(tmp_path / "new.xlsx").standing_order == {("1", "3")}


def test_the_standing_order_is_the_baseline_and_outlasts_the_day(run, tmp_path):
    trips = [ORDER, ["Kodagu", "Mandya", "No"], ["Mysuru", "Kodagu", "Yes"]]
    desk = FileDesk(saved(small_book(Usual_trips=trips), tmp_path))
    assert desk.press("solve")
    assert (
        "would test 900 more today, leave 900 fewer waiting, and pay ₹11.31 lakh more."
        in desk.printed
    )
    assert ["Against the standing order", None, None, None] in desk.rows("Summary")
    order = run("check", desk.path, "--json").json["standing_order"]
    assert order == {"tested": 650, "waiting": 1050, "money_paid": pytest.approx(661_500, abs=1000)}
    assert desk.press("next-day")
    assert desk.rows("Usual trips")[1:3] == [
        ["Mysuru", "Mandya", None],
        ["Mysuru", "Kodagu", "Yes"],
    ]


def test_a_standing_row_for_a_deleted_district_is_kept_and_named(tmp_path):
    desk = FileDesk(saved(small_book(Usual_trips=[ORDER, ["Mysuru", "Kodagu", "Yes"]]), tmp_path))
    assert desk.press("solve", "--method", "local")
    desk.book["Districts"].delete_rows(4)
    desk.book["Labs"].delete_rows(5)
    assert desk.press("solve", "--method", "local")
    assert "There is no district 'Kodagu' now" in desk.said
    assert desk.press("next-day")
    assert ["Mysuru", "Kodagu", "Yes"] in desk.rows("Usual trips")


def test_without_an_order_the_baseline_is_own_labs(run, day):
    assert run("solve", day, "--json").json["standing_order"] is None
    assert "this plan would test 950 more" in run("solve", day).out


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_by_the_order_is_the_best_within_it(seed):
    problem, dice = invented.tiny(seed), random.Random(seed)
    pairs = [(a.id, b.id) for a in problem.districts for b in problem.districts if a != b]
    order = frozenset(dice.sample(pairs, (len(pairs) + 1) // 2))
    barred = {
        (d.id, lab.id)
        for d in problem.districts
        for lab in problem.labs
        if d.id != lab.district_id and (d.id, lab.district_id) not in order
    }
    today = swabs_xl.solve(problem, method="greedy").plan
    verdict = solver.plan_by_the_order(replace(problem, standing_order=order), today)
    best = optimum(replace(problem, blocked_routes=problem.blocked_routes | barred))
    assert verdict.pairs <= order
    assert verdict.total_cost == pytest.approx(best, abs=1)


def test_fixed_rows_stay_in_the_plan_by_the_order():
    problem = replace(
        small_problem(), standing_order=frozenset({("1", "3")}), fixed={("1", "2"): 7}
    )
    today = swabs_xl.solve(problem, method="local").plan
    assert solver.plan_by_the_order(problem, today).pairs >= {("1", "2")}


def why(shipments, river=None, **changes):
    """Of Mysuru's trip. River is its nearest lab in another district, and then Sugar."""
    problem = small_problem(change_cost=1)
    labs = tuple(
        replace(lab, **(river or {})) if lab.name == "River" else lab for lab in problem.labs
    )
    problem = replace(problem, labs=labs, **changes)
    verdict = swabs_xl.check(problem, with_rest_as_backlog(problem, shipments))
    assert verdict.valid
    (line,) = reasons_for(problem, verdict)["1"]
    return line


FULL, TO_SUGAR, PUBLIC = {("1", "1"): 400}, {("1", "1"): 400, ("1", "2"): 500}, {"private": False}


@pytest.mark.parametrize(
    ("shipments", "river", "changes", "nearer"),
    [
        (TO_SUGAR, {}, {}, "is private."),
        (TO_SUGAR, {"open": False}, {}, "is closed."),
        (TO_SUGAR, {"backlog": 400}, {}, "is full."),
        (TO_SUGAR, {}, {"blocked_routes": frozenset({("1", "3")})}, "is blocked."),
        (TO_SUGAR, PUBLIC, {}, "has room for only 400 more."),
        (
            {**FULL, ("1", "2"): 50},
            PUBLIC,
            {},
            "has room for 400 more, which this plan does not use.",
        ),
        (
            {**FULL, ("1", "2"): 50},
            PUBLIC,
            {"usual_trips": frozenset({("1", "3")})},
            "has room for 400 more, which this plan does not use.",
        ),
        (
            {**FULL, ("1", "2"): 50},
            PUBLIC,
            {"fixed": {("1", "2"): 50}},
            "has room for 400 more, but this trip is fixed.",
        ),
    ],
)
def test_why_says_what_is_wrong_with_the_nearer_lab(shipments, river, changes, nearer):
    assert (
        why(shipments, river, **changes)
        == f"Its own lab is full. The nearer lab, in Mandya, {nearer}"
    )


def test_why_names_a_relay_and_a_change_of_trips():
    assert why({("1", "3"): 400, ("2", "1"): 100, ("1", "1"): 300}) == (
        "Mysuru has room for only 400 of its 1,500 samples. "
        "This trip was planned to make room for the samples of Mandya too. "
        "No other district has a nearer lab."
    )
    line = why({("1", "4"): 50}, usual_trips=frozenset({("1", "3")}))
    assert line == (
        "Its own lab has room for 400 more, which this plan does not use. "
        "The 2 nearer labs, in Mandya, have room, but off its usual trips."
    )
