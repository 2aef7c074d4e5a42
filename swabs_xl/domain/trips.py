"""What a trip costs. `solver/annealing/trip_price.py` is the compiled twin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from swabs_xl.domain.geography import centroid, distance_km
from swabs_xl.domain.problem import District, Lab, Problem
from swabs_xl.domain.routing import shortest_order


class Stop(NamedTuple):
    lab: Lab
    leg_km: float  # from the stop before, or from the headquarters


@dataclass(frozen=True)
class Trip:
    """`route` is in driving order, and empty under Centre. `cost` includes `change_cost`."""

    km: float
    route: tuple[Stop, ...]
    new_districts: tuple[str, ...]  # IDs of those visited that are not usual for the sender
    change_cost: float
    cost: float


def priced_trip(problem: Problem, district: District, labs: Sequence[Lab]) -> Trip:
    """`labs` are the outside labs that get any of the district's samples."""
    rules = problem.parameters
    route = _shortest_route(problem, district, labs) if rules.by_route else ()
    if labs and not route:
        km = distance_km(district.point, centroid([lab.point for lab in labs]))
    else:
        km = math.fsum(stop.leg_km for stop in route)
    visited = dict.fromkeys(lab.district_id for lab in [stop.lab for stop in route] or labs)
    new = tuple(key for key in visited if is_new(problem, district.id, key))
    change_cost = rules.change_cost * len(new)
    return Trip(km, route, new, change_cost, rules.transport_cost * km + change_cost)


def is_new(problem: Problem, sender_id: str, visited_id: str) -> bool:
    return bool(problem.usual_trips) and (sender_id, visited_id) not in problem.usual_trips


def leg_km(problem: Problem, start: District | Lab, end: Lab) -> float:
    """Under Centre, the straight line."""
    rules = problem.parameters
    if not rules.by_route:
        return distance_km(start.point, end.point)
    if isinstance(start, District):
        km = problem.km_from_districts.get((start.id, end.id))
    else:
        between = problem.km_between_labs
        km = between.get((start.id, end.id), between.get((end.id, start.id)))
    return rules.road_factor * distance_km(*sorted((start.point, end.point))) if km is None else km


def _shortest_route(problem: Problem, district: District, labs: Sequence[Lab]) -> tuple[Stop, ...]:
    labs = sorted(labs, key=lambda lab: lab.id)  # so that a tie falls the same way for any plan
    first_legs = [leg_km(problem, district, lab) for lab in labs]
    legs = tuple(tuple(0.0 if a is b else leg_km(problem, a, b) for b in labs) for a in labs)
    stops, onward = [], tuple(first_legs)
    for position in shortest_order(first_legs, legs):
        stops.append(Stop(labs[position], onward[position]))
        onward = legs[position]
    return tuple(stops)
