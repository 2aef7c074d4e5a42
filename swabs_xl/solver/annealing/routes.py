"""The length of a trip's shortest route: the compiled twin of `domain/routing.py`."""

import math
from typing import NamedTuple

import numpy as np

from swabs_xl.domain.geography import MEAN_RADIUS_KM
from swabs_xl.solver.compiling import Array, inner
from swabs_xl.solver.graph.network import Network

_REMEMBERED = 1 << 15
_ALWAYS_EXACT = 4  # stops

_PLACE = np.dtype(
    [(name, "f8") for name in "xyz"] + [(name, "i8") for name in ("code", "first", "end")]
)
_ROAD = np.dtype([("lab", "i8"), ("km", "f8")])
_MEMO = np.dtype([("code", "i8"), ("km", "f8")])


class Roads(NamedTuple):
    places: Array  # districts, then labs; `first` and `end` point into `listed`
    listed: Array  # by place, then by lab
    memo: Array  # routes lately worked out, by the sum of their places' random codes
    work: Array  # by set of stops and last stop; then a row of legs from each stop and the start
    steps: Array  # a count of the legs, and of the steps in ordering them
    first_lab: int
    factor: float


def new_roads(network: Network) -> Roads:
    places = np.zeros(len(network.roads), _PLACE)
    places["x"], places["y"], places["z"] = network.place_xyz.T
    places["code"] = np.random.default_rng(0).integers(1, 2**59, len(places))
    places["end"] = np.cumsum([len(legs) for legs in network.roads])
    places["first"][1:] = places["end"][:-1]
    most = network.rules.most_stops
    return Roads(
        places=places,
        listed=np.array([leg for legs in network.roads for leg in sorted(legs.items())], _ROAD),
        memo=np.zeros(_REMEMBERED, _MEMO),
        work=np.zeros((2**most + most + 1, most)),
        steps=np.zeros(2, np.int64),
        first_lab=len(network.districts),
        factor=float(network.rules.road_factor),
    )


@inner
def route_km(roads: Roads, district: int, stops: Array, exact: bool) -> float:
    """Unless `exact`, a long route gets a quick figure that is never too high."""
    size, code = len(stops), roads.places[district].code
    for stop in range(size):
        code += roads.places[roads.first_lab + stops[stop]].code
    memo = roads.memo[code & (_REMEMBERED - 1)]
    if memo.code != code:
        legs = roads.work[1 << size :]
        roads.steps[0] += size * size
        for start in range(size + 1):
            place = roads.first_lab + stops[start] if start < size else district
            for end in range(size):
                legs[start, end] = _leg_km(roads, place, stops[end]) if start != end else math.inf
        if size > _ALWAYS_EXACT and not exact:
            return _least_km(legs, size)
        roads.steps[1] += size * size << size
        memo.code, memo.km = code, _shortest_km(legs, size, roads.work)
    km: float = memo.km
    return km


@inner
def _leg_km(roads: Roads, place: int, lab: int) -> float:
    start, end = roads.places[place], roads.places[roads.first_lab + lab]
    low, high = start.first, start.end
    while low < high:
        middle = (low + high) >> 1
        if roads.listed[middle].lab == lab:
            km: float = roads.listed[middle].km
            return km
        low, high = (middle + 1, high) if roads.listed[middle].lab < lab else (low, middle)
    x, y, z = start.x - end.x, start.y - end.y, start.z - end.z
    square = x * x + y * y + z * z
    bend: float = square / (MEAN_RADIUS_KM * MEAN_RADIUS_KM)
    # The arcsine's series turns the chord into an arc.
    return roads.factor * math.sqrt(square) * (1 + bend * (1 / 24 + bend * (3 / 640)))


@inner
def _least_km(legs: Array, size: int) -> float:
    """One stop is entered from the start, and each other by at least its shortest leg."""
    total, first = 0.0, math.inf
    for end in range(size):
        shortest = math.inf
        for start in range(size):
            shortest = min(shortest, legs[start, end])
        total += shortest
        first = min(first, legs[size, end] - shortest)
    return total + first


@inner
def _shortest_km(legs: Array, size: int, km: Array) -> float:
    shortest = math.inf
    for visited in range(1, 1 << size):
        shortest = math.inf
        for last in range(size):
            before, best = visited ^ (1 << last), math.inf
            if before == 0:
                best = legs[size, last]
            elif before < visited:
                for previous in range(size):
                    best = min(best, km[before, previous] + legs[previous, last])
            km[visited, last] = best
            shortest = min(shortest, best)
    return shortest
