"""Under auto, nothing but the inputs decides the plan. And a worker's fault loses none."""

import random
import threading
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import swabs_xl
from swabs_xl import Parameters, Settings
from swabs_xl.solver import tuning, work
from swabs_xl.solver.branch_and_price import root
from swabs_xl.solver.search import Search
from tests import invented
from tests.solver.exhaustive import optimum
from tests.support import rows_of


@pytest.fixture(autouse=True)
def _briefly(monkeypatch):
    monkeypatch.setattr(tuning, "FEWEST_SECONDS", 0.4)
    monkeypatch.setattr(tuning, "SECONDS_PER_DISTRICT", 0)


def shuffled(problem):
    def mixed(items):
        return random.Random(1).sample(list(items), len(items))

    return replace(
        problem,
        districts=tuple(mixed(problem.districts)),
        labs=tuple(mixed(problem.labs)),
        km_from_districts=dict(mixed(problem.km_from_districts.items())),
        km_between_labs=dict(mixed(problem.km_between_labs.items())),
    )


@pytest.mark.parametrize(
    "day",
    [
        replace(invented.state(4, 22, 50), parameters=Parameters(trip_pricing="route")),
        invented.with_office_rules(invented.state(5, 8, 12), 5),
        invented.tiny_fixed(3),
    ],
    ids=["a state", "a few districts", "proven"],
)
def test_neither_a_slow_worker_nor_the_order_of_rows_changes_the_plan(day, monkeypatch):
    def outcome(problem, slowed=None):
        def dawdling(search, seconds):
            if threading.current_thread().name == f"swabs-xl_{slowed}":
                time.sleep(seconds)
            spend(search, seconds)

        monkeypatch.setattr(Search, "spend", dawdling)
        result = swabs_xl.solve(problem, time_limit="auto", target_gap=0)
        assert [a.district for a in result.verdict.districts] == list(problem.districts)
        return result.plan, result.lower_bound, result.status

    spend = Search.spend
    assert outcome(day) == outcome(shuffled(day), slowed=0) == outcome(day, slowed=1)


def test_another_seed_takes_another_path():
    day = invented.state(4, 40, 120)
    assert (
        len({swabs_xl.solve(day, time_limit="auto", seed=seed).total_cost for seed in (0, 1)}) == 2
    )


@pytest.mark.parametrize("seed", range(25))
def test_workers_in_step_also_prove_a_tiny_day_optimal(seed, monkeypatch):
    monkeypatch.setattr(tuning, "FEWEST_SECONDS", 20)
    problem = invented.tiny_office(seed)
    result = swabs_xl.solve(problem, time_limit="auto", target_gap=0)
    assert (result.status, result.total_cost) == ("optimal", pytest.approx(optimum(problem)))


def test_a_pc_that_is_too_slow_for_the_ceiling_says_so(monkeypatch):
    monkeypatch.setattr(work, "of_walk", lambda moves, *_: 1e-8 * moves)
    day = replace(invented.state(4, 22, 50), settings=Settings(time_limit=0.8, auto_time=True))
    assert swabs_xl.solve(day).status == "time_limit"


@pytest.mark.parametrize("limit", ["auto", 0.4])
def test_a_worker_out_of_memory_costs_only_the_bound(run, day, monkeypatch, limit):
    def greedy_for_memory(search):
        search.prove(search.loose_bound + 1, is_tight_bound=True)
        np.empty(1 << 55)

    monkeypatch.setattr(root, "prove", greedy_for_memory)
    solved = run("solve", day, "--time-limit", limit, "--json")
    figures, (warning,) = solved.json, solved.json["problems"]
    assert (solved.code, figures["backlog"], figures["tight_bound"]) == (0, 0, None)
    assert figures["lower_bound"] == figures["loose_bound"]
    assert "ran out of memory" in rows_of(figures["output"], "Problems")[1][3]
    assert "greedy_for_memory" in Path(warning["message"].rpartition(": ")[2]).read_text("utf-8")
    with pytest.warns(RuntimeWarning, match="MemoryError"):
        assert swabs_xl.solve(swabs_xl.read(day), time_limit=limit).verdict.valid
