"""Put each label where it hides nothing. Positions are in points, from the panel's corner."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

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
        free = [(area, gap) for area, gap in _areas(spot, *extent) if self._is_free(area)]
        if not free:
            return False
        area, gap = next((place for place in free if not _meets(place[0], self._marks)), free[0])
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

    def _is_free(self, area: Rectangle) -> bool:
        inside = min(area[:2]) > 1 and area[2] < self._size[0] - 1 and area[3] < self._size[1] - 1
        return bool(inside) and not _meets(area, self._taken)


def _areas(spot: Sequence[float], width: float, height: float) -> Iterator[tuple[Rectangle, float]]:
    for gap in _BESIDE, *_FARTHER:
        for across, up in _DIRECTIONS:
            step = gap / np.hypot(across, up)
            left = spot[0] + across * (step + width / 2) - width / 2
            bottom = spot[1] + up * (step + height / 2) - height / 2
            yield (left, bottom, left + width, bottom + height), gap


def _meets(area: Rectangle, others: Floats) -> bool:
    return bool(((others[:, :2] < area[2:]) & (others[:, 2:] > area[:2])).all(axis=1).any())
