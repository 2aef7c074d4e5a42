"""The compiled twin of `domain/trips.py`. Its straight lines are within a metre up to 400 km."""

import math

from swabs_xl.domain.geography import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM, MEAN_RADIUS_KM
from swabs_xl.solver.annealing.routes import route_km
from swabs_xl.solver.annealing.state import Solution
from swabs_xl.solver.compiling import inner


@inner
def trip_price(solution: Solution, slot: int, exact: bool) -> float:
    """With guiding penalty and surcharges. Unless `exact`, a route may get too low a price."""
    size, district, scalars = solution.slots[slot].size, slot >> 1, solution.scalars[0]
    if size == 0:
        return 0.0
    price, guiding_penalty = 0.0, math.inf
    scalars.priced += size
    for stop in range(size):
        lab = solution.labs[solution.stops[slot, stop]]
        guiding_penalty = min(guiding_penalty, solution.guiding_penalty[district, lab.home])
        price += lab.surcharge
        if scalars.change_cost and solution.pays_change[district, lab.home]:
            first = 0
            while solution.labs[solution.stops[slot, first]].home != lab.home:
                first += 1
            price += scalars.change_cost * (first == stop)
    if scalars.by_route:
        km = route_km(solution.roads, district, solution.stops[slot, :size], exact)
    else:
        km = _centre_km(solution, slot)
    total: float = price + scalars.transport_cost * km + guiding_penalty
    return total


@inner
def _centre_km(solution: Solution, slot: int) -> float:
    size, start = solution.slots[slot].size, solution.districts[slot >> 1]
    latitude = longitude = 0.0
    for stop in range(size):
        lab = solution.labs[solution.stops[slot, stop]]
        latitude += lab.latitude
        longitude += lab.longitude
    sine, longitude = math.sin(latitude / size), longitude / size
    radius = EQUATOR_RADIUS_KM / math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine)
    ring = radius * math.sqrt(1 - sine * sine)
    x, y = ring * math.cos(longitude) - start.x, ring * math.sin(longitude) - start.y
    z = radius * (1 - ECCENTRICITY_SQUARED) * sine - start.z
    half_chord = min(1.0, math.sqrt(x * x + y * y + z * z) / (2 * MEAN_RADIUS_KM))
    return 2 * MEAN_RADIUS_KM * math.asin(half_chord)
