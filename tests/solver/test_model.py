"""The day's model, and its file."""

from dataclasses import replace

import highspy
import openpyxl
import pytest

import swabs_xl
from swabs_xl import solver
from swabs_xl.solver.relaxation import families
from tests import invented
from tests.solver.every_trip import optimum_over_every_trip
from tests.solver.exhaustive import optimum
from tests.support import rows_of, saved, small_book


def by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize(
    "day", [invented.tiny, invented.tiny_office, invented.tiny_fixed, invented.tiny_with_all_three]
)
def test_over_every_trip_it_agrees_with_exhaustive_search(day):
    for seed in range(25):
        assert optimum_over_every_trip(day(seed)) == pytest.approx(optimum(day(seed)), abs=1e-3)


@pytest.mark.parametrize("ending", ["lp", "MPS"])
def test_another_solver_gets_our_cost_from_the_file_fixed_rows_included(run, tmp_path, ending):
    book = small_book()
    book["Labs"]["B4"], book["Labs"]["B5"] = "ನದಿ", "St John's (1-2)"
    first = run("solve", saved(book, tmp_path), "--json").json["output"]
    book = openpyxl.load_workbook(first)
    book["Assignments"]["L2"] = "Yes"
    model = tmp_path / f"day.{ending}"
    figures = run("solve", saved(book, tmp_path, "again.xlsx"), "--model", model, "--json").json
    assert by_highs(model.rename(model.with_suffix(model.suffix.lower()))) == pytest.approx(
        figures["total_cost"], rel=1e-9
    )
    assert "sent_Mysuru_1_to_Sugar_2" in model.with_suffix(model.suffix.lower()).read_text()
    assert ["SCIP's status", "optimal"] in [row[:2] for row in rows_of(figures["output"], "Bounds")]


def test_any_other_ending_is_refused(run, day, tmp_path):
    refused = run("solve", day, "--model", tmp_path / "day.txt")
    assert (refused.code, ".lp or .mps" in refused.err) == (2, True)


def test_scip_finds_a_mix_of_trips_that_changes_fewer_rows():
    """After a closure, against the cheapest plan that the search finds."""
    day = invented.state(3, districts=10, labs=24)
    day = replace(day, parameters=replace(day.parameters, change_cost=200_000))
    issued = swabs_xl.solve(day, time_limit=0.3).plan
    busiest = max(issued.shipments, key=issued.shipments.get)[1]
    day = replace(day, labs=tuple(replace(lab, open=lab.id != busiest) for lab in day.labs))
    day = replace(day, settings=swabs_xl.Settings(time_limit=0.3))
    near, free = solver.solve(day, issued=issued), solver.solve(day)
    rows = [len(r.plan.shipments.items() ^ issued.shipments.items()) for r in (near, free)]
    assert rows[0] < rows[1]
    assert near.kept_trips_cost <= max(200_000, 0.005 * near.lower_bound)


def test_tiny_prices_make_no_dear_plan_optimal():
    day = invented.state(1, districts=6, labs=12)
    prices = {k: v * 1e-12 for k, v in vars(day.parameters).items() if "cost" in k or "penal" in k}
    day = replace(day, parameters=replace(day.parameters, **prices))
    assert swabs_xl.solve(day, method="local").status != "optimal"


def test_a_false_bound_is_dropped_and_named_and_the_search_goes_on(monkeypatch):
    day = invented.state(2, districts=8, labs=16)
    right = swabs_xl.solve(day, time_limit=1)
    prices = families.least_prices
    monkeypatch.setattr(families, "least_prices", lambda *given: 3 * prices(*given))
    result = solver.solve(replace(day, settings=swabs_xl.Settings(time_limit=1)))
    assert (bool(result.faults), result.lower_bound) == (True, result.loose_bound)
    assert result.total_cost <= right.total_cost * 1.001
