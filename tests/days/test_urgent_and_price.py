"""Urgent samples, and a lab's own price."""

from dataclasses import replace

import pytest

import swabs_xl
from swabs_xl import District, InputError, Lab, Parameters, Plan, Problem
from swabs_xl.domain.problem import METHODS
from swabs_xl.domain.waits import waits_of
from swabs_xl.solver import tuning
from swabs_xl.solver.graph.levels import price_levels
from swabs_xl.solver.graph.network import Network
from tests import invented
from tests.days.desks import FileDesk
from tests.days.test_calendar import next_morning, take
from tests.solver.every_trip import optimum_over_every_trip
from tests.solver.exhaustive import optimum
from tests.support import saved, small_book


@pytest.fixture
def desk(tmp_path):
    desk = FileDesk(saved(small_book(), tmp_path))
    desk.put("Districts", 1, 6, "Urgent")
    desk.put("Labs", 1, 9, "Price")
    return desk


@pytest.mark.parametrize("method", METHODS)
def test_tiny_days_with_all_three_agree_with_exhaustive_search(method):
    for seed in range(40 if method == "best" else 10):
        day = invented.tiny_with_all_three(seed)
        result, least = swabs_xl.solve(day, method=method), optimum(day)
        assert result.lower_bound - 1e-3 <= least <= result.total_cost + 1e-3
        if method == "best":
            assert result.lower_bound == pytest.approx(result.total_cost, rel=1e-4)


def test_many_prices_are_searched_in_bands_but_settled_and_proven_on_the_true_ones(monkeypatch):
    day = invented.with_own_prices(invented.state(4, districts=6, labs=12), 4)
    monkeypatch.setattr(tuning, "BANDS_FOR_PLANS", 4)
    assert len(price_levels(Network(day), 4)) == 3
    result = swabs_xl.solve(replace(day, settings=swabs_xl.Settings(target_gap=0)))
    assert result.status == "optimal"
    assert result.total_cost == pytest.approx(optimum_over_every_trip(day))


def test_a_price_holds_in_the_costs_and_in_what_is_owed(desk, run):
    desk.put("Labs", 2, 9, "Rs 650")
    desk.put("Labs", 4, 9, 0)
    assert desk.press("solve")
    prices = {"Palace": 650, "Sugar": 800, "River": 0, "Hill": 1600}
    testing = sum(prices[row[3]] * row[5] for row in desk.rows("Assignments")[1:])
    assert ["Testing", testing] in [row[:2] for row in desk.rows("Costs")]
    next_morning(desk)
    assert run("solve", desk.saved(), "--json").json["review"]["labs"]["1"]["owed"] == 500 * 650


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        (("Labs", 2, 9), -5, "Labs, cell I2: Price is -5, which is negative"),
        (("Labs", 2, 9), "$12", "Labs, cell I2: Price is in $, but the Currency is INR"),
        (("Districts", 3, 6), 101, "Districts, cell F3: Urgent is a part of Samples"),
    ],
)
def test_bad_input_names_the_cell(desk, cell, value, words):
    desk.put(*cell, value)
    assert not desk.press("solve")
    assert words in desk.said.replace("'", "")


def test_a_program_gets_the_same_refusals():
    with pytest.raises(InputError, match="price must be"):
        Lab("1", "", "1", False, 12, 76, 10, price=-1)
    with pytest.raises(InputError, match="urgent is a part"):
        District("1", "", 12, 76, 10, urgent=11)


def test_urgent_samples_are_tested_first_and_named_on_each_load(desk, run):
    desk.put("Districts", 2, 5, 4000)
    take(desk, "Kodagu 400, urgent 40")
    figures = run("solve", desk.saved(), "--json").json
    assert (figures["urgent_waiting"], figures["tested"]) == (0, 1550)
    assert desk.press("solve")
    header, *rows = desk.rows("Assignments")
    assert sum(row[header.index("Urgent")] or 0 for row in rows if row[1] == "Kodagu") == 40
    assert "of them URGENT" in str(desk.rows("Dispatch"))
    assert str(desk.rows("Messages")).count("of them URGENT") >= 2


def test_those_that_must_wait_are_named_first_and_stay_urgent(desk):
    desk.put("Districts", 2, 5, 4000)
    desk.put("Districts", 2, 6, 3000)
    assert desk.press("solve")
    first = next(row[0] for row in desk.rows("Summary")[2:] if row[0])
    assert first.startswith("1,500 urgent samples would wait tonight")
    next_morning(desk)
    assert desk.rows("Districts")[1][5] is None
    assert desk.press("solve")
    header, *rows = desk.rows("Assignments")
    assert sum(row[header.index("Urgent")] or 0 for row in rows) >= 1000
    assert swabs_xl.read(desk.path).districts[0].urgent_carried_over == 1500
    assert desk.press("next-day"), desk.said


@pytest.mark.parametrize(
    ("urgent", "rows"),
    [
        (10, {"a": 10}),
        (25, {"b": 25}),
        (45, {"c": 45}),
        (60, {"a": 10, "c": 50}),
        (95, {"a": 10, "b": 35, "c": 50}),
    ],
)
def test_they_go_to_as_few_rows_as_can_test_them_today_the_nearest_first(urgent, rows):
    labs = [
        Lab(k, "", "1", False, 12 + n / 1000, 76, n)
        for k, n in zip("abc", (10, 30, 50), strict=True)
    ]
    day = Problem((District("1", "", 12, 76, 100, urgent=urgent),), tuple(labs), Parameters())
    plan = Plan({("1", "a"): 10, ("1", "b"): 40, ("1", "c"): 50}, {})
    waits = waits_of(day, swabs_xl.check(day, plan))
    assert {lab: count for (_, lab), count in waits.urgent_loads.items()} == rows
    assert waits.total.urgent_waiting == max(0, urgent - 90)
