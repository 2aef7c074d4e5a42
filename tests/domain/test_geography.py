import random

import pytest
from geopy.distance import geodesic

from swabs_xl.domain.geography import within


@pytest.mark.parametrize("limit", [0, 40, 900, 19_000])
def test_screening_agrees_with_geopy_even_at_the_limit(limit):
    rng = random.Random(limit)
    for _ in range(40):
        start = rng.uniform(-85, 85), rng.uniform(-180, 180)
        offsets = (-1, -1e-5, 0, 1e-5, 1)
        ends = [
            tuple(geodesic(kilometers=abs(limit + off)).destination(start, rng.uniform(0, 360)))[:2]
            for off in offsets
        ]
        expected = [geodesic(start, end).km <= limit for end in ends]
        assert within([start], ends, limit)[0].tolist() == expected
