"""What a trip costs. `solver/annealing/trip_price.py` is the compiled twin."""

from collections.abc import Sequence
from dataclasses import dataclass

from swabs_xl.domain.geography import centroid, distance_km
from swabs_xl.domain.problem import District, Lab, Problem


@dataclass(frozen=True)
class Trip:
    km: float
    cost: float


def priced_trip(problem: Problem, district: District, labs: Sequence[Lab]) -> Trip:
    """`labs` are the outside labs that get any of the district's samples."""
    km = distance_km(district.point, centroid([lab.point for lab in labs])) if labs else 0.0
    return Trip(km, problem.parameters.transport_cost * km)
