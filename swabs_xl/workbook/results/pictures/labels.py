"""Put each label where it hides nothing. Positions are in points, from the panel's corner."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import NDArray

from swabs_xl.domain.geography import Floats
from swabs_xl.workbook.results.pictures import canvas

Rectangle = tuple[float, float, float, float]  # left, bottom, right, top

_SIZE, _LINE, _PAD = 8, 10, 1.5
_DIRECTIONS = ((1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1), (0, 1), (0, -1))
_BESIDE, _FARTHER = 6, (11, 20, 32)  # the farther ones get a line


class Labeller:
    def __init__(self, axes: Any, size: Floats) -> None:
        self._axes, self._size = axes, size
        self._taken, self._marks = np.zeros((0, 4)), np.zeros((0, 4))

    def reserve(self, area: Rectangle) -> None:
        self._taken = np.r_[self._taken, [area]]

    def avoid(self, centres: Floats, radius: float) -> None:
        """If there is a choice."""
        self._marks = np.r_[self._marks, np.c_[centres - radius, centres + radius]]

    def place(self, lines: Sequence[str], spot: Sequence[float], **look: Any) -> bool:
        font = FontProperties(size=_SIZE, weight=look.get("fontweight", "normal"))
        widths = (text_to_path.get_text_width_height_descent(t, font, False)[0] for t in lines)
        extent = 1.05 * max(widths) + 2 * _PAD, _LINE * len(lines) + _PAD
        places = [(area, gap) for area, gap in _areas(spot, *extent) if self._is_inside(area)]
        areas = np.array([area for area, _ in places]).reshape(-1, 4)
        free = np.flatnonzero(~_meet(areas, self._taken))
        if not len(free):
            return False
        area, gap = places[free[_meet(areas[free], self._marks).argmin()]]
        self.reserve(area)
        left, bottom, right, top = area
        place = {"transform": self._axes.transAxes, "zorder": 6}
        if gap > _BESIDE:
            end = np.clip(spot, (left, bottom), (right, top))
            self._axes.plot(
                *(np.array([spot, end]) / self._size).T, lw=0.4, color=canvas.INK, **place
            )
        self._axes.text(
            *np.array([left + right, bottom + top]) / 2 / self._size,
            "\n".join(lines),
            ha="center",
            va="center",
            fontsize=_SIZE,
            bbox={"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 0.4},
            **place,
            **canvas.AS_TEXT,
            **look,
        )
        return True

    def _is_inside(self, area: Rectangle) -> bool:
        width, height = self._size - 1
        return bool(min(area[:2]) > 1 and area[2] < width and area[3] < height)


def _areas(spot: Sequence[float], width: float, height: float) -> Iterator[tuple[Rectangle, float]]:
    for gap in _BESIDE, *_FARTHER:
        for across, up in _DIRECTIONS:
            step = gap / np.hypot(across, up)
            left = spot[0] + across * (step + width / 2) - width / 2
            bottom = spot[1] + up * (step + height / 2) - height / 2
            yield (left, bottom, left + width, bottom + height), gap


def _meet(areas: Floats, others: Floats) -> NDArray[np.bool_]:
    """Whether each area overlaps any of the others."""
    left, bottom, right, top = areas.T[:, :, None]
    is_close = (others[:, 0] < right.max(initial=0)) & (others[:, 2] > left.min(initial=np.inf))
    others = others[is_close]
    across = (others[:, 0] < right) & (others[:, 2] > left)
    return np.asarray((across & (others[:, 1] < top) & (others[:, 3] > bottom)).any(axis=1))
