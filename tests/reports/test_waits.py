"""Waits, held against a queue of single samples that shares no code with ours."""

import datetime
import random
from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from statistics import mean

import pytest

import swabs_xl
from swabs_xl import District, Lab, Parameters, Problem
from swabs_xl.domain.days.backlog import moves, opening_backlog
from swabs_xl.domain.days.next_day import turn_over
from swabs_xl.domain.days.reconciliation import reconcile
from swabs_xl.domain.days.record import Record
from swabs_xl.domain.problem import with_date
from swabs_xl.domain.queues import shares
from swabs_xl.domain.waits import waits_of
from tests.days.desks import FileDesk
from tests.support import saved, small_book


def dealt(count, weights):
    exact = {
        key: Fraction(count * weight, sum(weights.values())) for key, weight in weights.items()
    }
    hands = [key for key in exact for _ in range(int(exact[key]))]
    return (
        hands + sorted(exact, key=lambda key: (-(exact[key] % 1), int(key)))[: count - len(hands)]
    )


def take_oldest(queue, count):
    """A sample is the day of its collection, and its district."""
    taken = []
    while len(taken) < count:
        day = min(queue)[0]
        rivals = Counter(district for collected, district in queue if collected == day)
        for district in dealt(min(count - len(taken), rivals.total()), rivals):
            queue.remove((day, district))
            taken.append((day, district))
    return taken


def single_samples(queues, held, problem, plan, today):
    """Plays a day, and gives the samples that are tested. `held` is what each lab had yesterday."""
    for lab, samples in held.items():
        queues["lab", lab.id] = samples
        done = len(samples) - problem.lab_by_id[lab.id].backlog
        take_oldest(samples, min(done, 2 * lab.capacity * lab.open))
    held.clear()
    mornings = [(("hq", d.id), d.carried_over, d.id) for d in problem.districts]
    mornings += [(("lab", lab.id), lab.backlog, lab.district_id) for lab in problem.labs]
    for place, count, home in mornings:
        take_oldest(queues[place], len(queues[place]) - count)
        queues[place] += [(today - 1, home)] * (count - len(queues[place]))
    for district in problem.districts:
        queues["hq", district.id] += [(today, district.id)] * district.samples
        loads = Counter({b: n for (a, b), n in plan.shipments.items() if a == district.id})
        sent = Counter(take_oldest(queues["hq", district.id], loads.total()))
        for sample in sorted(sent):
            for lab in dealt(sent[sample], loads):
                queues["lab", lab].append(sample)
                loads[lab] -= 1
    held.update({lab: list(queues["lab", lab.id]) for lab in problem.labs})
    return [
        sample
        for lab in problem.labs
        for queue in [queues["lab", lab.id]]
        for sample in take_oldest(queue, min(len(queue), lab.capacity * lab.open))
    ]


@pytest.mark.parametrize("seed", range(8))
def test_waits_agree_with_a_queue_of_single_samples(seed):
    dice, date, today = random.Random(seed), datetime.date(2021, 4, 19), 0
    districts = [District(str(k), f"D{k}", 12 + k / 20, 76, 0) for k in range(8, 12)]
    labs = [
        Lab(
            str(k), "", dice.choice(districts[:3]).id, False, 12.5, 76 + k / 99, dice.randint(3, 30)
        )
        for k in range(7, 13)
    ]
    problem = Problem(tuple(districts), tuple(labs), Parameters(overload_limit=9, transport_cost=1))
    record, queues, held, longest = Record(), defaultdict(list), {}, 0

    def retyped(count):
        return dice.randint(0, count + 6) if dice.random() < 0.12 else count

    left = opening_backlog(problem)
    for _ in range(25):
        problem = replace(
            with_date(problem, date + datetime.timedelta(today) if seed % 2 else None),
            districts=tuple(
                replace(
                    d, samples=dice.randint(0, 55), carried_over=retyped(left["district", d.id])
                )
                for d in problem.districts
            ),
            labs=tuple(
                replace(lab, backlog=retyped(left["lab", lab.id]), open=dice.random() < 0.85)
                for lab in problem.labs
            ),
        )
        if record.closing and +moves(problem, record.closing):  # by chance
            continue
        result = swabs_xl.solve(problem, method="greedy")
        waits = waits_of(reconcile(record, problem).problem, result.verdict)
        tested = single_samples(queues, held, problem, result.plan, today)
        for key in (district.id for district in districts):
            days = [today - day for day, home in tested if home == key]
            ages = [today - day for queue in queues.values() for day, home in queue if home == key]
            ours = waits.of(key)
            assert (ours.tested, ours.waiting) == (len(days), len(ages))
            assert ours.mean_wait == (mean(days) if days else None)
            assert ours.oldest == max(ages, default=None)
            longest = max(longest, ours.oldest or 0)
        turn = turn_over(record, problem, result.verdict, problem)
        record, left = turn.record, turn.backlog
        today += dice.choice([1, 1, 1, 3]) if seed % 2 else 1
    assert longest >= 2


def test_a_tie_goes_to_the_lower_id():
    assert shares(2, {"10": 1, "b": 1, "9": 1, "a": 1}) == {"9": 1, "10": 1, "a": 0, "b": 0}


@pytest.fixture
def surge(tmp_path):
    """Mysuru collects 2,500 a day, of which the labs can test 1,450."""
    rows = [["Parameter", "Value"], ["Date", "21 Apr 2021"], ["Shelf life", 2]]
    desk = FileDesk(saved(small_book(Parameters=rows), tmp_path))
    desk.put("Districts", 2, 5, 2500)
    assert desk.press("solve")
    return desk


def next_day(desk, *samples):
    assert desk.press("next-day"), desk.said
    for row, count in enumerate(samples, 2):
        desk.put("Districts", row, 5, count)


def by_header(desk, title):
    header, *rows = desk.rows(title)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_ages_reach_every_sheet_and_program(surge, run):
    next_day(surge, 2500, 100, 0)
    assert surge.press("solve")
    mysuru, mandya, *_ = by_header(surge, "Backlog")
    figures = run("check", surge.path, "--json").json
    assert (figures["tested"], figures["waiting"], figures["oldest_wait"]) == (1550, 2200, 0)
    assert figures["mean_wait"] == 1150 / 1550
    assert (mysuru["District"], mandya["District"]) == ("Mysuru", "Mandya")
    assert mysuru["Expected tests"] + mandya["Expected tests"] == 1550
    assert surge.rows("Summary")[2:5] == [
        ["Collected today", "Expected tests", "Expected to wait", "Money to pay"],
        [2600, 1550, 2200, pytest.approx(figures["testing_cost"] + figures["transport_cost"])],
        [
            *("2,600 yesterday", "1,550 yesterday", "tonight;\n1,150 yesterday"),
            "₹17.93 lakh yesterday",
        ],
    ]
    next_day(surge, 0, 0, 0)
    assert [day["Mean wait (days)"] for day in by_header(surge, "Past days")[:2]] == [
        pytest.approx(100 / 1550),
        pytest.approx(1150 / 1550),
    ]
    surge.put("Parameters", 2, 2, "25 Apr 2021")
    table = swabs_xl.solve(swabs_xl.read(surge.saved()), method="local").tables()["Backlog"]
    assert table["Oldest (days)"][0] == 3


def test_samples_that_will_pass_their_shelf_life_earn_a_warning(surge):
    next_day(surge, 0, 0, 0)
    surge.put("Labs", 1, 9, "Open")
    for row in range(2, 6):
        surge.put("Labs", row, 9, "No")
    assert surge.press("solve")
    assert "Shelf life" not in surge.said
    next_day(surge, 7, 0, 0)
    warning = (
        "1,150 waiting samples would be past the Shelf life of 2 days tomorrow: 1,000 at the "
        "headquarters of Mysuru, 100 at Palace and 50 at"
    )
    for action in "solve", "check", "compare":
        assert surge.press(action)
        assert surge.said.count(warning) == 1


def test_ages_follow_a_district_that_is_renumbered(surge):
    next_day(surge, 0, 0, 0)
    surge.put("Districts", 2, 1, 3)
    surge.put("Districts", 4, 1, 1)
    surge.put("Parameters", 2, 2, "24 Apr 2021")
    assert surge.press("solve")
    worst = by_header(surge, "Backlog")[0]
    assert (worst["District"], worst["Mean wait (days)"]) == ("Mysuru", 3)


def test_a_draft_of_the_same_day_ages_nothing(surge, run):
    for row, count in enumerate((2600, 120, 9), 2):
        surge.put("Districts", row, 5, count)
    assert surge.press("solve")
    assert run("check", surge.path, "--json").json["mean_wait"] == 100 / 1550


def test_where_the_waits_are_shown_alike_the_district_with_most_waiting_is_worst():
    districts = (
        District("1", "Pune", 18.52, 73.86, 2600, 50),
        District("2", "Satara", 17.68, 74.00, 450),
    )
    labs = (
        Lab("1", "Sassoon", "1", False, 18.53, 73.87, 1500, 100),
        Lab("2", "Krishna", "2", False, 17.69, 74.01, 400, 50),
    )
    problem = Problem(districts, labs, Parameters(maximum_trip=0))
    waits = waits_of(problem, swabs_xl.solve(problem, method="greedy").verdict)
    pune, satara = waits.of("1"), waits.of("2")
    assert (pune.oldest, pune.mean_wait, pune.waiting) == (0, 0.1, 1250)
    assert (satara.oldest, satara.mean_wait, satara.waiting) == (0, 0.125, 100)
    assert waits.worst_first("21") == ["1", "2"]
