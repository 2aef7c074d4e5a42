"""The outlook, held against a flow that goes day by day."""

import datetime
import random
from dataclasses import replace

import networkx as nx
import pytest

import swabs_xl
from swabs_xl import District, Lab, Parameters, Problem, solver
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.scenario import extra_as_typed, with_extra_capacity
from swabs_xl.domain.trips import leg_km
from swabs_xl.domain.waits import waits_of
from swabs_xl.jobs.briefing import brief
from swabs_xl.workbook.schema.past_days import PastDays
from tests.days.desks import FileDesk
from tests.support import saved, small_book, small_problem


def any_day(seed):
    dice = random.Random(seed)
    districts = tuple(
        District(
            f"d{k}", f"D{k}", dice.uniform(12, 14), 76, dice.randint(0, 60), dice.randint(0, 90)
        )
        for k in range(dice.randint(1, 6))
    )
    labs = tuple(
        Lab(
            f"l{k}",
            "",
            home.id,
            False,
            *home.point,
            dice.choice([0, 9, 30, 70]),
            dice.choice([0, 5, 99]),
            dice.random() < 0.85,
        )
        for k, home in enumerate(dice.choices(districts, k=dice.randint(1, 7)))
    )
    away = [(d.id, lab.id) for d in districts for lab in labs if lab.district_id != d.id]
    blocked = frozenset(pair for pair in away if dice.random() < seed % 3 * 0.35)
    rules = Parameters(maximum_trip=dice.choice([None, 70]), clear_within=dice.randint(1, 6))
    return Problem(districts, labs, rules, blocked)


def left_day_by_day(problem, verdict, nights):
    graph, limit = nx.DiGraph(), problem.parameters.maximum_trip
    left = {a.district.id: a.backlog for a in verdict.districts}
    left |= {a.lab.id: a.backlog_tomorrow for a in verdict.labs}
    for key, count in left.items():
        graph.add_edge("in", (key, -1), capacity=count)
    for day in range(nights):
        graph.add_edges_from(((key, day - 1), (key, day)) for key in left)
        for lab in problem.labs:
            graph.add_edge((lab.id, day), "out", capacity=lab.capacity * lab.open)
        for d in problem.districts:
            graph.add_edge("in", (d.id, day), capacity=d.samples)
            graph.add_edges_from(
                ((d.id, day), (lab.id, day))
                for lab in problem.labs
                if lab.district_id == d.id
                or (
                    (d.id, lab.id) not in problem.blocked_routes
                    and leg_km(problem, d, lab) <= (limit or 1e9)
                )
            )
    return graph.out_degree("in", "capacity") - nx.maximum_flow_value(graph, "in", "out")


@pytest.mark.parametrize("seed", range(60))
def test_the_outlook_is_the_best_case_and_its_capacity_is_enough(seed):
    problem = any_day(seed)
    verdict, days = (
        swabs_xl.solve(problem, method="greedy").verdict,
        problem.parameters.clear_within,
    )
    outlook = solver.outlook(
        problem, waits_of(problem, verdict), {d.id: d.samples for d in problem.districts}
    )
    stuck = sum(outlook.at_closed_labs.values())
    for night in 1, 4, 7:
        assert outlook.nights[night - 1] == left_day_by_day(problem, verdict, night)
    if night := outlook.clears_on:
        assert left_day_by_day(problem, verdict, night) == stuck
        assert night == 1 or left_day_by_day(problem, verdict, night - 1) > stuck
    assert left_day_by_day(with_extra_capacity(problem, outlook.extra), verdict, days) == stuck
    # Each test a day clears `days` samples, but for rounding at each place.
    spare = days * sum(outlook.extra.values()) - (left_day_by_day(problem, verdict, days) - stuck)
    assert 0 <= spare <= (days - 1) * len(outlook.extra)


def briefing_for(*samples, closed=None, **rules):
    problem = small_problem(**{"date": datetime.date(2021, 4, 21), **rules})
    districts = tuple(
        replace(d, samples=n[0], carried_over=n[1])
        for d, n in zip(problem.districts, samples, strict=True)
    )
    labs = tuple(replace(lab, open=lab.name != closed) for lab in problem.labs)
    result = swabs_xl.solve(replace(problem, districts=districts, labs=labs), method="greedy")
    return brief(result, Record(), PastDays())


@pytest.mark.parametrize(
    ("mysuru", "rules", "outlook", "extra"),
    [
        ((900, 0), {}, "Nothing should wait tonight, and the labs can keep up.", ""),
        ((900, 1500), {}, "At best, nothing would be waiting by 23 Apr 2021.", ""),
        (
            (1300, 3000),
            {},
            "At best, nothing would be waiting by 11 May 2021.",
            "450 more tests a day would clear all that waits by 26 Apr 2021, in Mysuru.",
        ),
        (
            (2000, 0),
            {"date": None, "clear_within": 2},
            "At best, with 2,100 collected a day, 4,550 samples would be waiting in 7 days.",
            "900 more tests a day would clear all that waits within 2 days, in Mysuru.",
        ),
        (
            (500, 0),
            {"closed": "Palace"},
            "100 samples would wait at closed labs. Others can keep up.",
            "",
        ),
    ],
)
def test_the_outlook_in_words(mysuru, rules, outlook, extra):
    briefing = briefing_for(mysuru, (100, 0), (0, 0), **rules)
    assert (briefing.outlook_sentence(), briefing.extra_sentence()) == (outlook, extra)
    assert ("100 at Palace" in briefing.closed_labs_sentence()) == ("closed" in rules)


def test_capacity_goes_to_those_who_most_lack_their_own():
    briefing = briefing_for((1500, 0), (100, 0), (850, 0), overload_limit=0, clear_within=1)
    assert extra_as_typed(briefing.problem, briefing.outlook.extra) == "Kodagu 1150, Mysuru 750"


def test_the_outlook_goes_by_the_mean_of_the_last_seven_days(tmp_path, run):
    desk = FileDesk(
        saved(small_book(Parameters=[["Parameter", "Value"], ["Date", "1 Apr 2021"]]), tmp_path)
    )
    for samples, date in (1000, "1 Apr 2021"), (4000, "2 Apr 2021"), (2000, "8 Apr 2021"):
        if samples != 1000:
            assert desk.press("next-day")
        for row, count in enumerate((samples, 0, 0), 2):
            desk.put("Districts", row, 5, count)
        desk.put("Parameters", 2, 2, date)
        assert desk.press("solve", "--method", "greedy")
    figures = run("check", desk.path, "--json").json
    assert figures["outlook"] == [figures["waiting"] + n * (3000 - 1550) for n in range(1, 8)]
    assert figures["extra_capacity"] == {"1": 1450 + figures["waiting"] // 5}
    rows = [row[1:4] for row in desk.rows("Review")]
    assert ["Thursday, 15 Apr 2021", figures["outlook"][-1], 0] in rows
    assert [f"Mysuru {figures['extra_capacity']['1']}", None, None] in rows
