"""Seeded days of our own making."""

import datetime
import math
import random
from dataclasses import replace
from pathlib import Path

from swabs_xl import District, Lab, Parameters, Problem, read
from swabs_xl.domain.calendar import CalendarRow
from swabs_xl.domain.problem import with_date


def example_day(seed):
    """An invented state's labs, with other backlogs, and about as many samples as room."""
    dice, example = random.Random(seed), read(Path(__file__).parent / "fixtures" / "busy-state")
    labs = [replace(lab, backlog=dice.randint(0, lab.capacity // 2)) for lab in example.labs]
    weights = [district.samples * dice.uniform(0.6, 1.4) for district in example.districts]
    return _with_samples(example.districts, labs, weights, dice.uniform(0.97, 1.12))


def state(seed, districts=36, labs=120, spacing_km=70):
    """Three cities hold half of the labs. Clusters overlap, and some districts have no lab."""
    dice, side = random.Random(seed), math.sqrt(districts) * spacing_km / 111
    places = [
        District(str(k), f"District {k}", 18 + dice.uniform(0, side), 74 + dice.uniform(0, side), 0)
        for k in range(districts)
    ]
    sites = []
    for k in range(labs):
        home = dice.choice(places[:3] if k % 2 else places)
        point = [degrees + dice.gauss(0, 0.12) for degrees in home.point]
        capacity = round(dice.lognormvariate(6.6, 0.6))
        backlog = dice.randint(0, capacity // 2)
        sites.append(Lab(str(k), "", home.id, dice.random() < 0.45, *point, capacity, backlog))
    weights = [dice.lognormvariate(0, 0.5) * (6 if k < 3 else 1) for k in range(districts)]
    return _with_samples(places, sites, weights, dice.uniform(0.92, 1.15))


def country(seed, districts=5000, labs=15_000, districts_a_city=30):
    """As large as a workbook may be. The cities have a third of the labs."""
    dice, side = random.Random(seed), math.sqrt(districts) * 55 / 111
    places = [
        District(str(k), f"District {k}", dice.uniform(0, side), 60 + dice.uniform(0, side), 0)
        for k in range(districts)
    ]
    cities, sites = places[: districts // districts_a_city], []
    for k in range(labs):
        home = dice.choice(places if k % 3 else cities)
        point = [degrees + dice.gauss(0, 0.1) for degrees in home.point]
        capacity = round(dice.lognormvariate(6.6, 0.6))
        backlog = dice.randint(0, capacity // 2)
        sites.append(Lab(str(k), "", home.id, dice.random() < 0.45, *point, capacity, backlog))
    weights = [
        dice.lognormvariate(0, 0.5) * (6 if k < len(cities) else 1) for k in range(districts)
    ]
    return _with_samples(places, sites, weights, dice.uniform(0.95, 1.1))


def tiny(seed):
    """Small enough to try every plan, with any prices and office rules."""
    dice = random.Random(seed)

    def point():
        return 12 + dice.uniform(0, 0.6), 76 + dice.uniform(0, 0.6)

    def price():
        return dice.choice([0, *(dice.randint(1, 12) * 500 for _ in range(7))])

    districts = [
        District(str(k), f"District {k}", *point(), dice.randint(0, 5), dice.randint(0, 1))
        for k in range(3)
    ]
    spots = [point() for _ in range(5)]
    labs = [
        Lab(
            *(str(k), "", dice.choice(districts).id, dice.random() < 0.5, *dice.choice(spots)),
            *(dice.randint(0, 6), dice.choice([0, 0, 1, 3]), dice.random() < 0.9),
        )
        for k in range(4)
    ]
    parameters = Parameters(
        government_test_cost=price(),
        private_test_cost=price(),
        overload_penalty=price(),
        backlog_penalty=price() * dice.choice([1, 4, 4]),
        transport_cost=dice.choice([0, 10, 40, 100, 200]),
        overload_limit=dice.randint(0, 2),
        cluster_distance=dice.choice([0, 25, 40, 100]),
        minimum_batch=dice.choice([1, 1, 2, 3]),
        maximum_trip=dice.choice([None, None, 45]),
        sample_factor=dice.choice([1, 1, 0.7, 1.3]),
    )
    routes = [(d.id, lab.id) for d in districts for lab in labs if lab.district_id != d.id]
    blocked = frozenset(route for route in routes if dice.random() < 0.1)
    return Problem(tuple(districts), tuple(labs), parameters, blocked)


def with_office_rules(problem, seed):
    """Any mix of routes, usual trips and fairness. Distances are partial, one-way and erratic."""
    dice, districts, labs = random.Random(f"rules {seed}"), problem.districts, problem.labs

    def distances(starts):
        pairs = [(start.id, lab.id) for start in starts for lab in labs if start is not lab]
        return {
            pair: dice.choice([0, 2, 10, 30, 60, 150]) for pair in pairs if dice.random() < share
        }

    share = dice.choice([0, 0.3, 0.7])
    parameters = replace(
        problem.parameters,
        trip_pricing=dice.choice(["route", "route", "route", "centre"]),
        most_stops=dice.choice([1, 2, 3, 7, 10]),
        road_factor=dice.choice([0.5, 1, 1, 1.4]),
        change_cost=dice.choice([0, 500, 3000, 20_000]),
        fairness_penalty=dice.choice([0, 500, 2000, 8000]),
        fairness_margin=dice.choice([0, 0.1, 0.25]),
        overload_share=random.Random(f"share {seed}").choice([None, None, 0.2, 0.5]),
    )
    pairs = [(a.id, b.id) for a in districts for b in districts if a is not b]
    return replace(
        problem,
        parameters=parameters,
        km_from_districts=distances(districts),
        km_between_labs=distances(labs),
        usual_trips=frozenset(pair for pair in pairs if dice.random() < 0.3),
    )


def tiny_office(seed):
    """A tiny day under those rules. In half of them, one district needs several outside labs."""
    day = tiny(seed)
    if seed % 2:
        needy, *others = day.districts
        districts = (
            replace(needy, samples=7),
            *(replace(d, samples=d.samples % 3) for d in others),
        )
        labs = [
            replace(j, district_id=others[k % 2].id, capacity=1 + j.capacity % 3, backlog=0)
            for k, j in enumerate(day.labs)
        ]
        rules = replace(
            day.parameters, backlog_penalty=15_000, cluster_distance=100, minimum_batch=1
        )
        day = Problem(districts, tuple(labs), rules)
    return with_office_rules(day, seed)


def with_fixed_rows(problem, seed):
    """To any labs at all: own, closed, full, blocked or far apart."""
    dice, fixed = random.Random(f"fixed {seed}"), {}
    for district in problem.districts:
        left = problem.samples_to_place(district)
        for lab in problem.labs:
            if dice.random() < (0.6 if lab.district_id == district.id else 0.12):
                fixed[district.id, lab.id] = count = dice.randint(min(1, left), left)
                left -= count
    return replace(problem, fixed=fixed)


def with_own_rows_fixed(problem, seed):
    """Districts have filled some of their own labs, so a trip there would cause overload."""
    dice, fixed = random.Random(seed), {}
    left = {d.id: problem.samples_to_place(d) for d in problem.districts}
    for lab in problem.labs:
        count = min(left[lab.district_id], lab.free_capacity * dice.choice([0, 1, 2]) // 2)
        fixed[lab.district_id, lab.id] = count
        left[lab.district_id] -= count
    return replace(problem, fixed=fixed, parameters=replace(problem.parameters, overload_limit=400))


def tiny_fixed(seed):
    """In half of them, overload is cheap and ample, so that trips push fixed samples into it."""
    day = (tiny_office if seed % 4 < 2 else tiny)(seed // 2)
    if seed % 2:
        rules = {"overload_limit": 3, "overload_penalty": 500, "backlog_penalty": 20_000}
        day = replace(day, parameters=replace(day.parameters, **rules))
    return with_fixed_rows(day, seed)


def with_own_prices(problem, seed, choices=range(400, 2400)):
    dice = random.Random(f"prices {seed}")
    return replace(
        problem, labs=tuple(replace(j, price=dice.choice(choices)) for j in problem.labs)
    )


def tiny_with_all_three(seed):
    """A calendar, labs' own prices and urgent samples, on top of the other rules."""
    dice = random.Random(f"urgent {seed}")
    day = with_own_prices(
        (tiny_office, tiny_fixed)[seed % 2](seed // 2), seed, [None, 0, 950, 1300.5, 2100, 12_000]
    )
    day = replace(
        day,
        districts=tuple(replace(d, urgent=dice.randint(0, d.samples)) for d in day.districts),
        parameters=replace(day.parameters, urgent_penalty=dice.choice([0, 3000, 40_000])),
        calendar=tuple(
            CalendarRow(j.id, dice.randrange(4)) for j in day.labs if dice.random() < 0.4
        ),
    )
    return with_date(day, datetime.date(2021, 4, 20))


def _with_samples(districts, labs, weights, pressure):
    scale = pressure * sum(lab.free_capacity for lab in labs) / sum(weights)
    counts = zip(districts, weights, strict=True)
    return Problem(tuple(replace(d, samples=round(w * scale)) for d, w in counts), tuple(labs))
