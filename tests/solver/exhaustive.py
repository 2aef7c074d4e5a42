"""The optimum of a tiny problem, by trying every plan. Shares no code with the solver."""

import math
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise, permutations, product

from geopy.distance import geodesic


def optimum(problem):
    rules, labs = problem.parameters, problem.labs
    limits = [_limits(problem, lab) for lab in labs]
    # By what each lab has from outside, and in all: the least cost of the districts so far.
    states = {((0, 0),) * len(labs): 0.0}
    for district in problem.districts:
        choices = list(_choices(problem, district))
        following = {}
        for (state, so_far), (counts, cost) in product(states.items(), choices):
            loads = tuple(
                (outside + count * (lab.district_id != district.id), total + count)
                for lab, count, (outside, total) in zip(labs, counts, state, strict=True)
            )
            if all(
                outside <= room and total <= most
                for (room, most), (outside, total) in zip(limits, loads, strict=True)
            ):
                following[loads] = min(following.get(loads, float("inf")), so_far + cost)
        states = following
    return min(
        cost
        + sum(
            rules.overload_penalty * max(0, total - lab.free_capacity)
            for lab, (_, total) in zip(labs, state, strict=True)
        )
        for state, cost in states.items()
    )


def _usual_limit(problem, lab):
    return max(0, lab.capacity - lab.backlog + _overload_room(problem.parameters, lab)) * lab.open


def _overload_room(rules, lab):
    if rules.overload_share is None:
        return rules.overload_limit
    return min(rules.overload_limit, lab.capacity * round(100 * rules.overload_share) // 100)


def _limits(problem, lab):
    """From outside, and in all."""
    fixed = {start: count for (start, end), count in problem.fixed.items() if end == lab.id}
    outside = sum(fixed.values()) - fixed.get(lab.district_id, 0)
    return max(lab.free_capacity, outside), max(_usual_limit(problem, lab), sum(fixed.values()))


def _counts(problem, district, has_fixed_trip, lab):
    fixed = problem.fixed.get((district.id, lab.id), 0)
    if has_fixed_trip and lab.district_id != district.id:
        return [fixed]
    return range(fixed, min(problem.samples_to_place(district), _limits(problem, lab)[1]) + 1)


def _choices(problem, district):
    rules, samples = problem.parameters, problem.samples_to_place(district)
    total = sum(map(problem.samples_to_place, problem.districts))
    room = sum(_usual_limit(problem, lab) for lab in problem.labs)
    shortage = Fraction(max(0, total - room), total or 1)
    others = [lab for lab in problem.labs if lab.district_id != district.id]
    is_fixed = any((district.id, lab.id) in problem.fixed for lab in others)
    fair = math.ceil(samples * (shortage + Fraction(round(rules.fairness_margin * 100), 100)))
    trip_costs, urgent = {}, math.floor(district.urgent * rules.sample_factor)
    for counts in product(*(_counts(problem, district, is_fixed, lab) for lab in problem.labs)):
        sent = {lab: count for lab, count in zip(problem.labs, counts, strict=True) if count}
        stops = tuple(lab for lab in sent if lab.district_id != district.id)
        if stops not in trip_costs:
            trip_costs[stops] = _trip_cost(problem, district, stops, is_fixed)
        batches = is_fixed or all(sent[lab] >= rules.minimum_batch for lab in stops)
        if sum(counts) <= samples and batches and trip_costs[stops] is not None:
            tests = sum(_price(rules, lab) * count for lab, count in sent.items())
            left = samples - sum(counts)
            waiting = rules.backlog_penalty * left + rules.fairness_penalty * max(0, left - fair)
            waiting += rules.urgent_penalty * max(0, left - (samples - urgent))
            yield counts, tests + trip_costs[stops] + waiting


def _price(rules, lab):
    of_its_type = rules.private_test_cost if lab.private else rules.government_test_cost
    return of_its_type if lab.price is None else lab.price


def _trip_cost(problem, district, stops, is_fixed):
    rules = problem.parameters
    if not stops:
        return 0
    longest = float("inf") if rules.maximum_trip is None else rules.maximum_trip
    if not is_fixed and (
        any(
            geodesic(a.point, b.point).km > rules.cluster_distance
            for a, b in combinations(stops, 2)
        )
        or any(_leg(problem, district, lab) > longest for lab in stops)
        or (rules.trip_pricing == "route" and len(stops) > rules.most_stops)
        or any((district.id, lab.id) in problem.blocked_routes for lab in stops)
    ):
        return None
    if rules.trip_pricing == "route":
        orders = ([district, *order] for order in permutations(stops))
        km = min(sum(_leg(problem, *leg) for leg in pairwise(order)) for order in orders)
    else:
        middle = [sum(lab.point[axis] for lab in stops) / len(stops) for axis in (0, 1)]
        km = geodesic(district.point, middle).km
    new = {(district.id, lab.district_id) for lab in stops} - problem.usual_trips
    return rules.transport_cost * km + (rules.change_cost * len(new) if problem.usual_trips else 0)


def _leg(problem, start, lab):
    straight = _straight(start.point, lab.point)
    if problem.parameters.trip_pricing == "centre":
        return straight
    if start in problem.districts:
        rows = [problem.km_from_districts.get((start.id, lab.id))]
    else:
        rows = [problem.km_between_labs.get(k) for k in ((start.id, lab.id), (lab.id, start.id))]
    return next((km for km in rows if km is not None), straight * problem.parameters.road_factor)


@cache
def _straight(start, end):
    return geodesic(start, end).km
