"""Which labs may share a trip: one bit for each pair, worked out only among neighbours."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from swabs_xl.domain.geography import Floats, in_space, within

_PATCH = 128  # points


def patches(points: Floats) -> Iterator[NDArray[np.int64]]:
    """The points' positions, in small groups that lie together."""
    xyz, waiting = in_space(points), [np.arange(len(points))]
    while waiting:
        if len(group := waiting.pop()) > _PATCH:
            longest_side = np.ptp(xyz[group], axis=0).argmax()
            waiting += np.array_split(group[np.argsort(xyz[group, longest_side])], 2)
        elif len(group):
            yield group


class Nearness:
    """Is indexed like a square array of flags."""

    def __init__(self, points: Floats, limit_km: float) -> None:
        self._count, xyz = len(points), in_space(points)
        self.bits = np.zeros((len(points), (len(points) + 7) // 8), np.uint8)
        for patch in patches(points):
            low, high = xyz[patch].min(axis=0), xyz[patch].max(axis=0)
            around = ((xyz >= low - limit_km - 1) & (xyz <= high + limit_km + 1)).all(axis=1)
            rows = np.zeros((len(patch), len(points)), bool)
            starts, ends = ([(a, b) for a, b in points[some].tolist()] for some in (patch, around))
            rows[:, around] = within(starts, ends, limit_km)
            self.bits[patch] = np.packbits(rows, axis=1, bitorder="little")

    def __getitem__(self, key: Any) -> NDArray[np.bool_]:
        if isinstance(key, tuple):
            rows, columns = key
            pairs: NDArray[np.bool_] = (self.bits[rows, columns >> 3] >> (columns & 7) & 1) > 0
            return pairs
        return np.unpackbits(self.bits[key], -1, self._count, "little").view(bool)
