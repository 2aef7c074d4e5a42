"""The legs that a trip could use on some day, whatever today's counts are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import chords_km, in_space, within
from swabs_xl.domain.problem import District, Lab, Problem


class Leg(NamedTuple):
    start: District | Lab
    end: Lab


def missing_legs(problem: Problem, room: int) -> tuple[list[Leg], bool]:
    """The nearest that fit into so many rows, and whether those are all."""
    legs: list[Leg] = []
    for leg in _nearest_first(problem):
        both = [leg, Leg(leg.end, leg.start)] if isinstance(leg.start, Lab) else [leg]
        if len(legs) + len(both) > room:
            return legs, False
        legs += both
    return legs, True


def _nearest_first(problem: Problem) -> Iterator[Leg]:
    rules, districts = problem.parameters, problem.districts
    labs = [lab for lab in problem.labs if lab.open and lab.capacity]
    points, headquarters = [lab.point for lab in labs], [district.point for district in districts]
    allowed = np.array([[lab.district_id != d.id for d in districts] for lab in labs], bool)
    allowed = allowed.reshape(len(labs), len(districts))
    lab_at = {lab.id: k for k, lab in enumerate(labs)}
    district_at = {district.id: k for k, district in enumerate(districts)}
    for district_id, lab_id in problem.blocked_routes:
        if lab_id in lab_at:
            allowed[lab_at[lab_id], district_at[district_id]] = False
    if rules.maximum_trip is not None:  # no road is shorter than the straight line
        allowed &= within(points, headquarters, rules.maximum_trip)
    near = np.triu(within(points, points, rules.cluster_distance), 1) & (rules.most_stops > 1)
    xyz = in_space(points)
    starts: list[District | Lab] = [*districts, *labs]
    (ends, senders), (firsts, seconds) = np.nonzero(allowed), np.nonzero(near)
    km = np.r_[
        chords_km(xyz, in_space(headquarters))[allowed],
        np.linalg.norm(xyz[firsts] - xyz[seconds], axis=1),
    ]
    sources, targets = np.r_[senders, firsts + len(districts)], np.r_[ends, seconds]
    for at in np.argsort(km, kind="stable"):
        start, end = starts[sources[at]], labs[targets[at]]
        if isinstance(start, District):
            if (start.id, end.id) not in problem.km_from_districts:
                yield Leg(start, end)
        elif (allowed[lab_at[start.id]] & allowed[targets[at]]).any() and not any(
            pair in problem.km_between_labs for pair in ((start.id, end.id), (end.id, start.id))
        ):
            yield Leg(start, end)
