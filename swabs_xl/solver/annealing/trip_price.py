"""The compiled twin of `domain/trips.py`. Its distances are within a metre up to 400 km."""

import math

from swabs_xl.domain.geography import ECCENTRICITY_SQUARED, EQUATOR_RADIUS_KM, MEAN_RADIUS_KM
from swabs_xl.solver.annealing.state import Fleet
from swabs_xl.solver.compiling import inner


@inner
def trip_price(fleet: Fleet, slot: int) -> float:
    """With the handicap and the surcharge of its batches."""
    size, start = fleet.slots[slot].size, fleet.districts[slot >> 1]
    if size == 0:
        return 0.0
    latitude = longitude = surcharge = 0.0
    handicap = math.inf
    for stop in range(size):
        lab = fleet.labs[fleet.stops[slot, stop]]
        handicap = min(handicap, fleet.handicap[slot >> 1, lab.home])
        latitude += lab.latitude
        longitude += lab.longitude
        surcharge += lab.surcharge
    sine, longitude = math.sin(latitude / size), longitude / size
    radius = EQUATOR_RADIUS_KM / math.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine)
    ring = radius * math.sqrt(1 - sine * sine)
    x, y = ring * math.cos(longitude) - start.x, ring * math.sin(longitude) - start.y
    z = radius * (1 - ECCENTRICITY_SQUARED) * sine - start.z
    half_chord = min(1.0, math.sqrt(x * x + y * y + z * z) / (2 * MEAN_RADIUS_KM))
    km = 2 * MEAN_RADIUS_KM * math.asin(half_chord)
    price: float = fleet.scalars[0].transport_cost * km + surcharge + handicap
    return price
