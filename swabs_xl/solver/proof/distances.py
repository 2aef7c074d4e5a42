"""How near a district the centroid of some of a set of labs can be."""

import numpy as np

from swabs_xl.domain.geography import Floats
from swabs_xl.solver.graph.network import Cluster, Flags, Ints, Network

# No second derivative of a point on the ellipsoid, by latitude or longitude, is longer.
_WIDEST_RADIUS_KM = 6400.0
_DIRECTIONS_TRIED = 4


def least_km(
    network: Network, districts: Ints, labs: Cluster, allowed: Flags, required: Cluster = ()
) -> Floats:
    """For each district, at most the trip to any of its allowed labs that include the required.

    A geodesic is no shorter than its shadow on a straight line, and the shadow of a mean is the
    mean of the shadows. So any direction gives a bound; the loop only looks for a good one.
    """
    offsets = network.lab_xyz[list(labs)] - network.hq_xyz[districts, None]
    forced = np.isin(labs, required)
    aim = _mean(offsets, allowed)
    best = np.zeros(len(districts))
    for _ in range(_DIRECTIONS_TRIED if len(labs) > 1 else 1):
        direction = aim / np.maximum(np.linalg.norm(aim, axis=1, keepdims=True), 1e-9)
        shadows = np.where(allowed, np.einsum("dlx,dx->dl", offsets, direction), np.inf)
        nearest = _mean(offsets, _least_mean(shadows, forced))
        best = np.maximum(best, (nearest * direction).sum(axis=1))
        way = nearest - aim
        share = -(aim * way).sum(axis=1) / np.maximum((way * way).sum(axis=1), 1e-9)
        aim += np.clip(share, 0, 1)[:, None] * way
    # The rules average latitudes and longitudes, which is not quite the mean in space.
    spread = np.ptp(np.radians(network.lab_points[list(labs)]), axis=0).sum() / 2
    least: Floats = np.maximum(0, best - _WIDEST_RADIUS_KM * spread**2 / 2 - 1e-9)
    return least


def _least_mean(shadows: Floats, forced: Flags) -> Flags:
    """In each row, the entries with the least mean: the forced ones, then the smallest."""
    if not forced.any():
        smallest: Flags = shadows == shadows.min(axis=1, keepdims=True)
        return smallest
    order = np.argsort(np.where(forced, -np.inf, shadows), axis=1)
    means = np.take_along_axis(shadows, order, 1).cumsum(axis=1) / np.arange(1, len(forced) + 1)
    means[:, : forced.sum() - 1] = np.inf
    chosen: Flags = order.argsort(axis=1) <= means.argmin(axis=1)[:, None]
    return chosen


def _mean(offsets: Floats, chosen: Flags) -> Floats:
    mean: Floats = np.einsum("dlx,dl->dx", offsets, chosen / chosen.sum(axis=1, keepdims=True))
    return mean
