import numpy as np

from swabs_xl.domain.geography import within
from swabs_xl.solver.graph.nearness import Nearness


def test_patches_miss_no_pair():
    points = np.random.default_rng(0).uniform((12, 75), (15, 78), (301, 2))
    places = [tuple(point) for point in points.tolist()]
    near, expected = Nearness(points, 40), within(places, places, 40)
    some = np.array([300, 7, 8, 129])
    assert (near[np.arange(301)] == expected).all()
    assert (near[np.ix_(some, some)] == expected[np.ix_(some, some)]).all()
    assert 301 < expected.sum() < expected.size
