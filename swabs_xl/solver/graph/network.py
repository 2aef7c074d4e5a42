"""What is left to decide, as arrays: the problem less its fixed loads. Places go by position."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import chain, permutations

import numpy as np
from numpy.typing import NDArray

from swabs_xl.domain.geography import in_space, within
from swabs_xl.domain.plan import Plan, with_rest_as_backlog
from swabs_xl.domain.problem import Problem, fixed_loads
from swabs_xl.domain.segments import Segment, cost_segments, fixed_cost, unfixed_samples
from swabs_xl.domain.trips import leg_km, priced_trip
from swabs_xl.solver.graph.nearness import Nearness

Cluster = tuple[int, ...]  # labs, in rising order
Trips = Mapping[int, Cluster]  # by sending district
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Network:
    def __init__(self, problem: Problem) -> None:
        districts, labs = problem.districts, problem.labs
        self.problem = problem
        self.rules = problem.parameters
        self.districts = range(len(districts))
        self.labs = range(len(labs))
        self.district_at = {district.id: i for i, district in enumerate(districts)}
        self.lab_at = {lab.id: j for j, lab in enumerate(labs)}

        self.samples = _ints(unfixed_samples(problem, district) for district in districts)
        self.home = _ints(self.district_at[lab.district_id] for lab in labs)
        self.cost_segments = cost_segments(problem)
        # Room for other districts comes in segments: each lab's, and then each lab's at a penalty,
        # which only fixed loads bring about.
        self.shared_home = np.tile(self.home, 2)
        self.price = np.array([problem.test_cost(lab) for lab in labs], dtype=float)
        self.shared_price = np.r_[self.price, self.price + self.rules.overload_penalty]
        self.shared_room = np.zeros(2 * len(labs), np.int64)
        self.overload_room = np.zeros(len(labs), np.int64)
        for segment in chain.from_iterable(self.cost_segments):
            if segment.lab and segment.shared:
                self.shared_room[self.shared_segment_of(segment)] = segment.room
            elif segment.lab:
                self.overload_room[self.lab_at[segment.lab.id]] = segment.room
        self.free = self.free_up_to(math.inf)
        self.fixed_cost = fixed_cost(problem)
        self.fixed_senders = {self.district_at[key] for key in fixed_loads(problem).trips}
        self.most_stops = self.rules.most_stops if self.rules.by_route else len(labs)
        self.hq_points = np.array([district.point for district in districts], float).reshape(-1, 2)
        self.lab_points = np.array([lab.point for lab in labs], float).reshape(-1, 2)
        self.hq_xyz, self.lab_xyz = in_space(self.hq_points), in_space(self.lab_points)
        self.place_xyz = np.r_[self.hq_xyz, self.lab_xyz]
        self.own_labs: list[list[int]] = [[] for _ in districts]
        for lab, district in enumerate(self.home.tolist()):
            self.own_labs[district].append(lab)

    def shared_segment_of(self, shared: Segment) -> int:
        assert shared.lab is not None
        return self.lab_at[shared.lab.id] + len(self.labs) * shared.penalised

    def free_up_to(self, price: float) -> Ints:
        """By lab: the room for other districts."""
        free: Ints = (self.shared_room * (self.shared_price <= price)).reshape(2, -1).sum(axis=0)
        return free

    @cached_property
    def top_price(self) -> float:
        """At this price, every district has room for all its samples."""
        segments = chain.from_iterable(self.cost_segments)
        return max((s.price for s in segments if s.lab is None and s.room), default=0)

    @cached_property
    def can_host(self) -> Flags:
        """Labs with room for a batch from outside."""
        return self.free >= self.rules.minimum_batch

    @cached_property
    def reachable(self) -> Flags:
        """By district and lab: may the lab be on the district's trip?"""
        allowed = permitted_routes(self.problem)
        allowed &= np.outer(self.samples >= self.rules.minimum_batch, self.can_host)
        allowed[self.home, np.arange(len(self.labs))] = False
        allowed[list(self.fixed_senders)] = False
        return allowed

    @cached_property
    def roads(self) -> list[dict[int, float]]:
        """The km of the listed legs, by place and lab. Places are the districts, then the labs."""
        problem, count = self.problem, len(self.districts)
        roads: list[dict[int, float]] = [{} for _ in range(count + len(self.labs))]
        for (district_id, lab_id), km in problem.km_from_districts.items():
            roads[self.district_at[district_id]][self.lab_at[lab_id]] = km
        for pair in problem.km_between_labs:
            for start, end in permutations(self.lab_at[key] for key in pair):
                roads[count + start][end] = leg_km(problem, problem.labs[start], problem.labs[end])
        return roads

    @cached_property
    def pays_change(self) -> Flags:
        """By sending and visited district."""
        charged = bool(self.rules.change_cost and self.problem.usual_trips)
        pays = np.full((len(self.districts),) * 2, charged)
        for sender, visited in self.problem.usual_trips:
            pays[self.district_at[sender], self.district_at[visited]] = False
        return pays

    @cached_property
    def near(self) -> Nearness:
        """By lab and lab: may the two share a cluster?"""
        return Nearness(self.lab_points, self.rules.cluster_distance)

    def plan_of(self, loads: Mapping[tuple[int, int], int]) -> Plan:
        districts, labs = self.problem.districts, self.problem.labs
        shipments = Counter(loads) + self.loads_of(self.problem.fixed)
        by_id = {(districts[d].id, labs[j].id): int(n) for (d, j), n in sorted(shipments.items())}
        return with_rest_as_backlog(self.problem, by_id)

    def loads_of(self, shipments: Mapping[tuple[str, str], int]) -> Counter[tuple[int, int]]:
        """Without those to or from a place that is gone."""
        return Counter(
            {
                (self.district_at[start], self.lab_at[end]): count
                for (start, end), count in shipments.items()
                if start in self.district_at and end in self.lab_at
            }
        )

    def unfixed_loads(self, plan: Plan) -> Counter[tuple[int, int]]:
        return self.loads_of(plan.shipments) - self.loads_of(self.problem.fixed)

    def trips_of(self, plan: Plan) -> Trips:
        """Those that are not fixed."""
        stops: dict[int, list[int]] = {}
        for (district, lab), count in sorted(self.loads_of(plan.shipments).items()):
            if count and self.home[lab] != district and district not in self.fixed_senders:
                stops.setdefault(district, []).append(lab)
        return {district: tuple(sorted(labs)) for district, labs in stops.items()}

    def trip_cost(self, district: int, cluster: Cluster) -> float:
        labs = [self.problem.labs[lab] for lab in cluster]
        return priced_trip(self.problem, self.problem.districts[district], labs).cost


def permitted_routes(problem: Problem) -> Flags:
    """By district and lab: its own, and those that Blocked routes and Maximum trip allow."""
    districts = {district.id: k for k, district in enumerate(problem.districts)}
    labs, limit = {lab.id: k for k, lab in enumerate(problem.labs)}, problem.parameters.maximum_trip
    if limit is None:
        permitted = np.ones((len(districts), len(labs)), bool)
    else:
        permitted = _within_reach(problem, limit)
    for district_id, lab_id in problem.blocked_routes:
        permitted[districts[district_id], labs[lab_id]] = False
    for lab in problem.labs:
        permitted[districts[lab.district_id], labs[lab.id]] = True
    return permitted


def _within_reach(problem: Problem, limit: float) -> Flags:
    rules, districts, labs = problem.parameters, problem.districts, problem.labs
    starts, ends = [district.point for district in districts], [lab.point for lab in labs]
    if not rules.by_route:
        return within(starts, ends, limit)
    straight = limit / rules.road_factor if rules.road_factor else math.inf
    near = within(starts, ends, straight * (1 - 1e-9))
    close_calls = np.argwhere(within(starts, ends, straight * (1 + 1e-9)) & ~near).tolist()
    rows = {district.id: k for k, district in enumerate(districts)}
    columns = {lab.id: k for k, lab in enumerate(labs)}
    listed = [(rows[start], columns[end]) for start, end in problem.km_from_districts]
    for district, lab in [*close_calls, *listed]:
        near[district, lab] = leg_km(problem, districts[district], labs[lab]) <= limit
    return near


def shared_segments_of(lab: int, room: Ints) -> list[int]:
    """Those with any room, which is by segment."""
    return [segment for segment in (lab, lab + len(room) // 2) if room[segment]]


def _ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)
